namespace Lmn;

/// <summary>Reads the time of each row from a table's time columns.</summary>
internal sealed class TimeReader(DataColumns data, int[] columns, DateOrder? order)
{
    private readonly List<Row> rows = data.Rows;
    private readonly int first = columns[0];

    /// <summary>A time from a year and then month, day, hour and minute, unless the second role is week, quarter or doy.</summary>
    public static Moment? FromParts(Row row, int[] columns, string? secondRole)
    {
        if (TimeText.Whole(row.Span(columns[0])) is not (>= 0 and var year)
            || TimeText.Month(row[columns[1]].TrimStart('Q', 'W')) is not { } second)
        {
            return null;
        }

        year += row.Span(columns[0]).Length > 2 ? 0 : year < 50 ? 2000 : 1900;
        return (secondRole, columns.Length) switch
        {
            ("week", 2) => Moment.OfWeek(year, second),
            ("quarter", 2) => Moment.OfQuarter(year, second),
            ("doy", _) => WithClock(DayOfYear(year, second), row, columns.AsSpan(2)),
            (_, 2) => Moment.OfDate(year, second, 1, TimeForm.Month),
            _ => WithClock(Moment.OfDate(year, second, TimeText.Whole(row.Span(columns[2])) ?? 0), row, columns.AsSpan(3)),
        };
    }

    /// <summary>A time for each row, all in one form.</summary>
    public Moment[] Read()
    {
        var moments = data.Kind(first) == CellKind.Date ? Dates()
            : columns.Length == 1 || data.Kind(columns[1]) == CellKind.Clock ? Numbers()
            : Parts();
        return Unified(moments);
    }

    private static Moment? DayOfYear(long year, long day) =>
        Moment.OfDate(year, 1, 1) is { } start && day >= 1 && day <= (DateTime.IsLeapYear((int)year) ? 366 : 365)
            ? start with { Time = start.Time + (day - 1) * TimeSpan.TicksPerDay }
            : null;

    private static Moment? WithClock(Moment? day, Row row, ReadOnlySpan<int> clock)
    {
        if (clock.IsEmpty)
        {
            return day;
        }

        if (TimeText.Whole(row.Span(clock[0])) is not { } hour)
        {
            return clock.Length == 1 ? TimeText.At(day, row[clock[0]]) : null;
        }

        long? minute = clock.Length == 1 ? 0 : clock.Length == 2 ? TimeText.Whole(row.Span(clock[1])) : null;
        return hour is >= 0 and <= 24 && minute is >= 0 and < 60
            ? TimeText.After(day, hour * TimeSpan.TicksPerHour + minute.Value * TimeSpan.TicksPerMinute)
            : null;
    }

    private Moment[] Parts()
    {
        string? role = TimeColumns.Role(data.Key(columns[1]));
        if (rows[0].Span(first).Length <= 2)
        {
            data.Table.Notes.Add("Years of two digits are taken to lie in 1950 to 2049.");
        }

        return Require(Each(row => FromParts(row, columns, role)));
    }

    private Moment[] Dates()
    {
        Moment?[] InOrder(DateOrder? candidate) => Each(row => WithClock(TimeText.Calendar(row[first], candidate), row, columns.AsSpan(1)));
        if (order is not null || DataColumns.Sample(rows).Exists(row => TimeText.Calendar(row[first], null) is not null))
        {
            return Require(InOrder(order));
        }

        // Nobody writes the month first with points.
        string example = rows[0][first];
        DateOrder[] orders = example.Split(' ')[0].AsSpan().Count('.') >= 2 ? [DateOrder.Dmy, DateOrder.Ymd] : Enum.GetValues<DateOrder>();
        var readings = orders.Select(candidate => InOrder(candidate)).ToList();
        var valid = readings.Where(reading => !reading.Contains(null)).ToList();
        var sorted = valid.Where(IsSorted).ToList();
        var left = sorted.Count > 0 ? sorted : valid;
        if (sorted is [var only] && valid.Count > 1)
        {
            var order = new Remedy(RemedyKind.DateOrder, orders[readings.IndexOf(only)]);
            data.Table.Note($"Read the dates as with {order}, the only order in which they run one way.");
        }

        return left.TrueForAll(reading => reading.SequenceEqual(left[0]))
            ? Require(left.FirstOrDefault() ?? readings.MaxBy(reading => reading.Count(moment => moment is not null))!)
            : throw data.Table.Error(
                rows[0],
                $"The dates in {data.Describe(first)}, such as {Wording.Quote(example)} on line {rows[0].Line}, can be read in more than one order.",
                $"Say which with {Remedy.OneOf(RemedyKind.DateOrder, Enum.GetValues<DateOrder>())}.");
    }

    private static bool IsSorted(Moment?[] reading) =>
        reading.Zip(reading.Skip(1), (a, b) => b!.Value.Time.CompareTo(a!.Value.Time)).Where(sign => sign != 0).Distinct().Count() <= 1;

    private Moment[] Numbers()
    {
        var days = NumericTimes.Read(data, first);
        return Require([.. days.Select((day, i) => WithClock(day, rows[i], columns.AsSpan(1)))]);
    }

    private Moment?[] Each(Func<Row, Moment?> read) => [.. rows.Select(read)];

    private Moment[] Require(Moment?[] moments)
    {
        int bad = Array.FindIndex(moments, moment => moment is null);
        return bad < 0
            ? Array.ConvertAll(moments, moment => moment!.Value)
            : throw data.Table.Error(
                rows[bad],
                $"Line {rows[bad].Line}, {data.Describe(columns)}: {Written(bad)} is not a time that can be read.",
                $"Correct it, leave out a row of units or totals with {RemedyKind.Rows}, "
                    + $"pass over titles with {RemedyKind.Skip}, or set {RemedyKind.Time} or {RemedyKind.DateOrder}.");
    }

    /// <summary>Times at midnight are dates, and other times with an offset are moved to UTC.</summary>
    private Moment[] Unified(Moment[] moments)
    {
        static bool IsClocked(Moment moment) => moment.Form is TimeForm.Date or TimeForm.DateTime or TimeForm.Utc;
        if (Array.TrueForAll(moments, moment => IsClocked(moment) && moment.Time % TimeSpan.TicksPerDay == 0))
        {
            return Array.ConvertAll(moments, moment => new Moment(moment.Time, TimeForm.Date));
        }

        static TimeForm FormOf(Moment moment) => moment.Form == TimeForm.Date ? TimeForm.DateTime : moment.Form;
        int odd = Array.FindIndex(moments, moment => FormOf(moment) != FormOf(moments[0]));
        return odd < 0
            ? Array.ConvertAll(moments, moment => new Moment(moment.Time - moment.Offset, FormOf(moment)))
            : throw data.Table.Error(
                rows[odd],
                $"The time {Written(odd)} on line {rows[odd].Line} is not of the same kind as {Written(0)}.",
                "Write all the times in one way.");
    }

    private string Written(int row) => Wording.Quote(string.Join(' ', columns.Select(column => rows[row][column])));
}
