namespace Lmn;

/// <summary>Finds the columns that give the time, by their cells, their headings or their place.</summary>
internal static class TimeColumns
{
    private static readonly string[][] Compositions =
        [["year", "month", "day", "hour", "minute"], ["year", "doy", "hour"], ["year", "week"], ["year", "quarter"]];

    /// <summary>The part of a time that a heading names, "time" for a whole one, or "count" for a word that a node may also have.</summary>
    public static string? Role(string? key) => key switch
    {
        "year" or "yr" or "yyyy" or "jahr" or "année" or "annee" or "año" or "ano" => "year",
        "quarter" or "qtr" or "quartal" => "quarter",
        "month" or "mo" or "monat" or "mois" or "mes" => "month",
        "week" or "wk" or "isoweek" or "woche" or "kalenderwoche" or "semaine" or "semana" => "week",
        "day" or "dy" or "tag" or "jour" or "dia" or "día" => "day",
        "doy" or "dayofyear" => "doy",
        "hour" or "stunde" or "heure" or "hora" => "hour",
        "minute" => "minute",
        "time" or "date" or "datetime" or "timestamp" or "datum" or "zeit" or "uhrzeit" or "fecha" => "time",
        "t" or "step" or "timestep" or "period" or "index" or "obs" or "row" or "" or "unnamed0" => "count",
        _ => null,
    };

    /// <summary>The time columns, largest unit first. There are none when the rows carry no time.</summary>
    public static int[] Find(DataColumns data) => Evident(data) is [_, ..] evident ? evident : ByPlace(data) ?? [];

    /// <summary>The time columns that their cells or headings leave in no doubt.</summary>
    public static int[] Evident(DataColumns data) => ByDates(data) ?? ByParts(data) ?? ByHeading(data) ?? [];

    /// <summary>Whether a column that was not chosen as the time still only restates it.</summary>
    public static bool Restates(DataColumns data, int column) => Role(data.Key(column)) switch
    {
        null => false,
        "time" => Counts(data, column),
        "count" => IsWhole(data, column) && Counts(data, column),
        _ => IsWhole(data, column),
    };

    private static int[]? ByDates(DataColumns data)
    {
        int[] dates = [.. data.All.Where(column => data.Kind(column) == CellKind.Date)];
        if (dates.Length == 0)
        {
            return null;
        }

        // 18.05.00 reads as a date too, but after a column of dates it is a clock.
        bool IsClock(int column) => data.Kind(column) == CellKind.Clock
            || (dates is [_, var second, ..] && second == column && data.Rows.TrueForAll(row => TimeText.IsClock(row[column])));
        int[] clocks = [.. data.All.Where(IsClock)];
        int date = dates.Length == 1 ? dates[0] : dates.Except(clocks).MaxBy(column => data.Rows.DistinctBy(row => row[column]).Count());
        bool hasClock = data.Rows[^1][date].Contains(':');
        return hasClock ? [date] : [date, .. clocks.Length > 0 ? clocks[..1] : Leading(data, "hour", "minute")];
    }

    private static int[]? ByParts(DataColumns data) =>
        Compositions.Select(roles => Leading(data, roles))
            .Where(parts => parts.Length > 1)
            .MaxBy(parts => parts.Length);

    /// <summary>The columns with these roles, as far as the first role that is absent.</summary>
    private static int[] Leading(DataColumns data, params string[] roles) =>
        [.. roles.Select(role => data.Header?.Find(key => Role(key) == role)).TakeWhile(column => column is not null).OfType<int>()];

    private static int[]? ByHeading(DataColumns data)
    {
        int[] named = [.. data.All.Where(column => data.Kind(column) != CellKind.Missing && Role(data.Key(column)) is not null)];
        bool IsSure(int column) => Role(data.Key(column)) is "time" or "year" || data.Name(column) == "t";
        bool IsLikely(int column) => IsWhole(data, column) && (column == 0 || Counts(data, column));

        // A column with no heading is a row number, which any named time outranks.
        int[] found =
            [.. named.Where(column => IsSure(column) || IsLikely(column)).OrderBy(column => data.Key(column) is "" or "unnamed0")];
        if (found.Length == 0 || data.Width == 1)
        {
            return null;
        }

        int[] clock = [.. data.All.Where(column => column != found[0] && data.Kind(column) == CellKind.Clock).Take(1)];
        return [found[0], .. clock];
    }

    /// <summary>With no telling heading, the time is the first column, or the first few as year, month, day and hour.</summary>
    private static int[]? ByPlace(DataColumns data)
    {
        int[] used = [.. data.All.Where(column => data.Kind(column) != CellKind.Missing)];
        if (used.Length < 2 || data.Kind(used[0]) != CellKind.Number)
        {
            return null;
        }

        int[]? found = IsWhole(data, used[0]) && Counts(data, used[0]) && IsEven(Wholes(data, used[0])) ? used[..1] : null;
        for (int count = 2; found is null && count <= 4 && count < used.Length; count++)
        {
            found = AreDateParts(data, used[..count]) ? used[..count] : null;
        }

        if (found is not null)
        {
            data.Table.Note($"Took {data.Describe(found)} as the time; {RemedyKind.Time} chooses otherwise.");
        }
        else if (data.Rows.Count > 5 && IsWhole(data, used[0]) && Counts(data, used[0]))
        {
            throw data.Table.Error(
                null,
                $"The whole numbers in {data.Describe(used[0])} could be times, or a node's values.",
                $"Say which with {Remedy.Listing(RemedyKind.Time, $"{used[0] + 1}")} or {Remedy.Listing(RemedyKind.Time, "none")}.");
        }

        return found;
    }

    private static bool AreDateParts(DataColumns data, int[] columns)
    {
        var times = data.Rows.Select(row => TimeReader.FromParts(row, columns, null)?.Time).OfType<long>().ToList();
        bool sameYear =
            data.Rows.Zip(data.Rows.Skip(1)).Count(pair => pair.First[columns[0]] == pair.Second[columns[0]]) * 2 > data.Rows.Count;
        return sameYear && times.Count >= 0.9 * data.Rows.Count && RunsOneWay(times.ConvertAll(time => (double)time));
    }

    /// <summary>Whether nearly every number in a column is above the one before it, or nearly every one below.</summary>
    private static bool Counts(DataColumns data, int column)
    {
        var values = data.Rows.Select(row => NumberText.Loose(row[column])).OfType<double>().ToList();
        return values.Count >= 0.9 * data.Rows.Count && RunsOneWay(values);
    }

    private static bool RunsOneWay(List<double> values)
    {
        int up = 0, down = 0;
        for (int i = 1; i < values.Count; i++)
        {
            (up, down) = (up + (values[i] > values[i - 1] ? 1 : 0), down + (values[i] < values[i - 1] ? 1 : 0));
        }

        return values.Count > 1 && Math.Max(up, down) >= 0.9 * (values.Count - 1);
    }

    private static bool IsEven(List<long> values) =>
        values.Count > 2
            && 4 * values.Zip(values.Skip(1), (a, b) => b - a).CountBy(gap => gap).Max(gap => gap.Value) >= 3 * (values.Count - 1);

    private static bool IsWhole(DataColumns data, int column) => Wholes(data, column).Count >= 0.9 * data.Rows.Count;

    private static List<long> Wholes(DataColumns data, int column) =>
        [.. data.Rows.Select(row => TimeText.Whole(row.Span(column))).OfType<long>()];
}
