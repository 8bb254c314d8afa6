"""Writes these files with pyarrow and pandas. Run it in this folder."""
from datetime import date, datetime, time
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

stamps = [datetime(1969, 12, 31, 23, 59, 59, 500000), None, datetime(2024, 2, 29, 6)]
amounts = [Decimal("-1.25"), None, Decimal("1234.50")]
types = pa.table(
    {
        "day": pa.array([date(1850, 6, 1), None, date(2024, 2, 29)]),
        "ms": pa.array(stamps, pa.timestamp("ms")),
        "ns": pa.array(stamps, pa.timestamp("ns")),
        "utc": pa.array(stamps, pa.timestamp("us", "UTC")),
        "clock": pa.array([time(0), None, time(18, 30)], pa.time32("ms")),
        "short": pa.array(amounts, pa.decimal128(7, 2)),
        "long": pa.array(amounts, pa.decimal128(38, 30)),
        "flag": pa.array([True, None, False]),
        "name": pa.array(["Köln", None, "Köln"]).dictionary_encode(),
        "u32": pa.array([4000000000, None, 1], pa.uint32()),
        "i8": pa.array([-3, None, 1], pa.int8()),
        "f16": pa.array(np.array([0.5, 0, -2], "float16"), mask=np.array([False, True, False])),
        "f32": pa.array([0.1, None, 2], pa.float32()),
        "a.b": pa.array([0.1 + 0.2, 7, float("nan")]),
        "list": pa.array([[1], [], None]),
    }
)
small = {"store_schema": False, "write_statistics": False}
pq.write_table(types, "types.parquet", row_group_size=2, store_schema=False)
pq.write_table(
    types,
    "types-v2.parquet",
    data_page_version="2.0",
    compression="zstd",
    use_dictionary=False,
    store_decimal_as_integer=True,
    column_encoding={"day": "DELTA_BINARY_PACKED", "ns": "DELTA_BINARY_PACKED", "short": "DELTA_BINARY_PACKED", "a.b": "BYTE_STREAM_SPLIT"},
    **small,
)
pq.write_table(types.select(["ns", "a.b"]), "int96.parquet", use_deprecated_int96_timestamps=True, compression="gzip", **small)

for name, index in {
    "berlin": pd.date_range("2024-03-30", periods=3, tz="Europe/Berlin"),
    "months": pd.period_range("2023-12", periods=3, freq="M", name="month"),
    "weeks": pd.period_range("2024-01-01", periods=3, freq="W"),
    "years": pd.RangeIndex(1990, 1993, name="year"),
}.items():
    pd.DataFrame({101: [1, 2, 3], 102: [4, None, 6]}, index).rename(columns=str).to_parquet(f"pandas-{name}.parquet")

pq.write_table(pa.table({"from": ["A", "B"], "to": ["B", "C"], "distance": [2, 0.25]}), "edges.parquet", **small)
pq.write_table(pa.table({"x": pa.nulls(21_000_000, pa.float64())}), "too-long.parquet", row_group_size=21_000_000, compression="zstd", data_page_size=1 << 30, max_rows_per_page=1 << 30, **small)
text = pa.repeat("x" * 1_000_000, 501)
pq.write_table(pa.table({"x": text}), "too-large.parquet", compression="brotli", use_dictionary=False, **small)
