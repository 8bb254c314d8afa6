"""Writes these workbooks with openpyxl, XlsxWriter and LibreOffice. Run it in this folder."""
import os
import subprocess
from datetime import date, datetime, time, timedelta

import openpyxl
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

EARLY = [date(1850, 6, 1), date(1899, 12, 29), date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1), date(1900, 2, 28), date(1900, 3, 1)]


def add(book, name, rows, formats=(), merges=()):
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
    for column, code in zip(sheet.columns, formats):
        for cell in column[1:] if code else ():
            cell.number_format = code
    for block in merges:
        sheet.merge_cells(block)


def write(path, mac=False, iso=False):
    book = openpyxl.Workbook(iso_dates=iso)
    book.remove(book.active)
    if mac:
        book.epoch = CALENDAR_MAC_1904
    days = [date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1), date(2024, 3, 2)]
    clocks = [time(0), time(6, 30), time(12, 0, 1), time(23, 59, 59)]
    lapses = [timedelta(minutes=m) for m in (90, 1560, 15, 0)]
    add(
        book,
        "kinds",
        [["day", "japan", "era", "stamp", "clock", "lapse", "flag", "text", "metres"]]
        + [[d, d, d, datetime.combine(d, c), c, s, d.day > 2, f"{d.day}.5", d.day / 4] for d, c, s in zip(days, clocks, lapses)],
        ["d-mmm-yy", 'yyyy"年"m"月"d"日"', '[$-411]ggge"年"m"月"d"日"', None, "h:mm AM/PM", "[h]:mm", None, "@", '0.00" m/s";[Red]-0.00'],
    )
    add(book, "early", [["day", "x"]] + [[day, 1] for day in EARLY])
    add(book, "formulas", [["t", "x", "twice"], [1, 0, "=2*B2"], [2, 1.5, "=2*B3"]])
    add(
        book,
        "merged",
        [["Weather at two stations"], ["date", "Bonn", None, "Kiel"], [None, "wind", "rain", "wind", "rain"], [days[0], 1.5, 2, 3, 4]],
        merges=["A1:E1", "A2:A3", "B2:C2", "D2:E2"],
    )
    book.save(path)


def resave(path, target):
    kind = target.split(".")[-1]
    subprocess.run(["soffice", "--headless", "--convert-to", kind, "--outdir", "saved", path], check=True)
    os.replace(f"saved/{path.split('.')[0]}.{kind}", target)
    os.rmdir("saved")


write("openpyxl.xlsx")
write("openpyxl-1904.xlsx", mac=True)
write("openpyxl-iso.xlsx", iso=True)
resave("openpyxl-iso.xlsx", "libreoffice.xlsx")
resave("openpyxl-1904.xlsx", "libreoffice-1904.xlsx")
resave("openpyxl-1904.xlsx", "libreoffice-1904.xls")

with xlsxwriter.Workbook("xlsxwriter.xlsx", {"default_date_format": "yyyy-mm-dd"}) as book:
    for name, rows in [("early", [["day", "x"]] + [[day, 1] for day in EARLY]), ("formulas", [["t", "x", "twice"], [1, 0, "=2*B2"], [2, 1.5, "=2*B3"]])]:
        sheet = book.add_worksheet(name)
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
