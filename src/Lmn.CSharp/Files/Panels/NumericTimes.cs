namespace Lmn;

/// <summary>Reads a time column of numbers: plain counts, dates without punctuation, spreadsheet serials or fractions.</summary>
internal static class NumericTimes
{
    public static Moment?[] Read(DataColumns data, int column)
    {
        var wholes = data.Rows.ConvertAll(row => TimeText.Whole(row.Span(column)));
        string? role = TimeColumns.Role(data.Key(column));
        if (role != "count" && wholes.TrueForAll(number => number is >= 1800_00 and < 2200_00_00))
        {
            Moment?[] packed = [.. wholes.Select(number => Unpack(number!.Value, role))];
            if (Array.TrueForAll(packed, moment => moment is not null))
            {
                return packed;
            }
        }

        bool serial = data.Key(column) is "date" or "datetime" or "datum" or "fecha";
        if (!serial && !wholes.Contains(null))
        {
            return [.. wholes.Select(number => Moment.OfNumber(number!.Value))];
        }

        var values = data.Rows.ConvertAll(row => NumberText.Loose(row[column]));
        if (serial && values.TrueForAll(value => value is null or (>= 10_000 and < 80_000)))
        {
            data.Table.Notes.Add($"Read the numbers in {data.Describe(column)} as a spreadsheet's dates.");
            return [.. values.Select(value => value is { } days ? FromSerial(days) : null)];
        }

        return values.TrueForAll(value => Math.Abs(value ?? double.NaN) < Moment.Largest)
            && values.Exists(value => value % 1 != 0) && Steps(values.ConvertAll(value => value!.Value)) is { } steps
            ? Numbered(data, column, steps)
            : [.. values.Select((value, i) => (wholes[i] ?? (value % 1 == 0 ? (long?)value : null)) is { } number ? Moment.OfNumber(number) : null)];
    }

    private static Moment? FromSerial(double days) =>
        TimeText.After(Moment.OfDate(1899, 12, 30), (long)Math.Round(days * TimeSpan.SecondsPerDay) * TimeSpan.TicksPerSecond);

    private static Moment? Unpack(long number, string? role) => number switch
    {
        >= 1800_00_00 => Moment.OfDate(number / 10_000, number / 100 % 100, number % 100),
        >= 2200_00 => null,
        _ when role == "week" => Moment.OfWeek(number / 100, number % 100),
        _ => Moment.OfDate(number / 100, number % 100, 1, TimeForm.Month),
    };

    /// <summary>The step number of each fractional time, such as 1990.083, or null when they are not evenly spaced.</summary>
    private static long[]? Steps(List<double> values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        double[] gaps = [.. distinct.Zip(distinct.Skip(1), (a, b) => b - a)];
        double usual = gaps.Length == 0 ? 1 : gaps.Order().ElementAt((gaps.Length - 1) / 2);
        var numbers = new long[distinct.Length];
        numbers[0] = 1;
        for (int i = 0; i < gaps.Length; i++)
        {
            double steps = Math.Round(gaps[i] / usual);
            if (steps is < 1 or > Core.Limits.Rows || Math.Abs(gaps[i] / usual - steps) > 0.2)
            {
                return null;
            }

            numbers[i + 1] = numbers[i] + (long)steps;
        }

        return [.. values.Select(value => numbers[Array.BinarySearch(distinct, value)])];
    }

    private static Moment?[] Numbered(DataColumns data, int column, long[] steps)
    {
        data.Table.Notes.Add($"The times in {data.Describe(column)} are evenly spaced fractions, so the steps are numbered from 1.");
        return [.. steps.Select(Moment.OfNumber)];
    }
}
