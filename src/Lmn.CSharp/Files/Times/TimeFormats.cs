using System.Globalization;
using System.Text.RegularExpressions;

namespace Lmn;

/// <summary>A way to read each of some times, with how likely it is before they are read.</summary>
/// <param name="Words">What it takes them for.</param>
/// <param name="Format">The setting that asks for it, unless it reads times that are written out.</param>
/// <param name="Prior">Its weight, of which a lead of 0.1 is clear.</param>
/// <param name="Read">The time at a place, or null.</param>
internal sealed record TimeSpelling(string Words, TimeFormat? Format, double Prior, Func<int, Moment?> Read)
{
    public DateOrder? Order { get; init; }

    /// <summary>Whether it needs no note when it has no rival.</summary>
    public bool IsPlain { get; init; }
}

/// <summary>A recogniser for each way of writing times. <see cref="TimeReader"/> weighs what they offer.</summary>
internal static partial class TimeFormats
{
    // A heading that names the unit outweighs any number of absent rows.
    private const double Named = 1.5, Usual = 0.5, Possible = 0.25, Unlikely = -0.1;

    public static IEnumerable<TimeSpelling> Offered(TimeCells cells, PanelOptions options) =>
    [
        .. Written(cells, options.DateOrder), .. ShortMonths(cells, options.TimeFormat), .. Parts(cells), .. Numbers(cells), .. PackedDates(cells),
        .. Months(cells), .. Quarters(cells), .. Weeks(cells), .. DaysOfYear(cells), .. Serials(cells), .. Unix(cells), .. Fractions(cells),
    ];

    private static IEnumerable<TimeSpelling> Written(TimeCells cells, DateOrder? given)
    {
        TimeSpelling In(DateOrder? order) => new(order switch { DateOrder.Dmy => "day first", DateOrder.Mdy => "month first", _ => "year first" },
            null, Usual, i => cells.WithClock(TimeText.Calendar(cells.Lead[i], order), i, 1))
        { Order = order, IsPlain = true };

        // Nobody writes the month first with points.
        return !cells.Sample.Any(i => TimeText.IsCalendar(cells.Lead[i])) ? []
            : given is not null || cells.Sample.Any(i => TimeText.Calendar(cells.Lead[i], null) is not null) ? [In(given)]
            : cells.Lead[0].Split(' ')[0].AsSpan().Count('.') >= 2 ? [In(DateOrder.Dmy), In(DateOrder.Ymd)]
            : Enum.GetValues<DateOrder>().Select(order => In(order));
    }

    /// <summary>Jan-05 could be a day with no year. Then the month would seldom change from one row to the next.</summary>
    private static IEnumerable<TimeSpelling> ShortMonths(TimeCells cells, TimeFormat? given)
    {
        Moment? Read(int i) => cells.Parts.Length == 1 ? TimeText.ShortMonth(cells.Lead[i]) : null;
        if (cells.Sample.Any(i => Read(i) is not null))
        {
            int[] months = [.. cells.Lead.Distinct().Select(TimeText.ShortMonth).OfType<Moment>().Select(month => new DateTime(month.Time).Month)];
            int changes = months.Zip(months.Skip(1)).Count(pair => pair.First != pair.Second);
            if (given == TimeFormat.Month || (changes > 0 && 4 * changes >= 3 * (months.Length - 1)))
            {
                yield return new("months with years of two digits", TimeFormat.Month, Usual, Read);
            }
        }
    }

    /// <summary>A year, and then a quarter, a day of the year, or a month and perhaps a day and a clock.</summary>
    public static IEnumerable<TimeSpelling> Parts(TimeCells cells)
    {
        string? role = cells.Parts.Length > 1 ? Headings.Role(cells.Keys[1]) : "week";
        Moment? Read(int i) => YearAndPart(cells, i) is not var (year, part) ? null : (role, cells.Parts.Length) switch
        {
            ("quarter", 2) => Moment.OfQuarter(year, part),
            ("doy", _) => cells.WithClock(Moment.OfDayOfYear(year, part), i, 2),
            (_, 2) => Moment.OfDate(year, part, 1, TimeForm.Month),
            _ => cells.WithClock(Moment.OfDate(year, part, TimeText.Whole(cells.Parts[2][i]) ?? 0), i, 3),
        };
        return role == "week" ? [] : [new("parts of a date, with years of two digits in 1950 to 2049", null, Usual, Read) { IsPlain = cells.Lead[0].Length > 2 }];
    }

    private static IEnumerable<TimeSpelling> Numbers(TimeCells cells)
    {
        static long? Whole(string cell) => TimeText.Whole(cell) ?? (NumberText.Loose(cell) is { } value && value % 1 == 0 && Math.Abs(value) < Moment.Largest ? (long)value : null);
        double prior = cells.Role == "count" && cells.Keys[0] is not ("" or "unnamed0" or "period") ? Possible + 0.12 : 0.1;
        yield return new("plain numbers", TimeFormat.Number, prior, i => cells.Parts.Length == 1 && Whole(cells.Lead[i]) is { } number ? Moment.OfNumber(number) : null) { IsPlain = true };
    }

    private static IEnumerable<TimeSpelling> PackedDates(TimeCells cells)
    {
        yield return new("dates without punctuation", TimeFormat.Date, Usual, i => cells.WithClock(TimeText.Packed(cells.Lead[i]), i, 1)) { IsPlain = true };
    }

    /// <summary>A spreadsheet cuts 2000.10 to 2000.1, which other programs write for January.</summary>
    private static IEnumerable<TimeSpelling> Months(TimeCells cells)
    {
        bool padded = cells.Lead.Any(cell => cell is [_, _, _, _, '.' or ',', '0', _]) || !cells.Lead.Any(cell => cell is [_, _, _, _, '.' or ',', >= '2' and <= '9']);
        double prior = cells.Role == "month" ? Named : padded ? Usual : Possible - 0.12;
        yield return new("years and months", TimeFormat.Month, prior, i =>
            (Packed(cells, i, 2) ?? Dotted(cells, i, padded)) is var (year, month) ? Moment.OfDate(year, month, 1, TimeForm.Month) : null);
    }

    private static IEnumerable<TimeSpelling> Quarters(TimeCells cells)
    {
        Moment? Of((long Year, long Quarter)? parts) => parts is var (year, quarter) ? Moment.OfQuarter(year, quarter) : null;
        bool named = cells.Role == "quarter";
        yield return new("years and quarters", TimeFormat.Quarter, named ? Named : Possible, i => Of(Packed(cells, i, 1)));
        yield return new("years and quarters", TimeFormat.Quarter, named ? Named : 0, i => Of(Packed(cells, i, 2) ?? Dotted(cells, i, false)));
    }

    /// <summary>The two calendars differ in which years have a week 53. Failing that evidence and a telling heading, weeks are ISO's.</summary>
    private static IEnumerable<TimeSpelling> Weeks(TimeCells cells)
    {
        bool named = cells.Parts.Length <= 2 && Headings.Role(cells.Keys[^1]) == "week";
        (long Year, long Week)? Split(int i) => cells.Parts.Length > 1
            ? named ? YearAndPart(cells, i) : null
            : Packed(cells, i, 2) ?? Dotted(cells, i, true) ?? (WeekText().Match(cells.Lead[i]) is { Success: true } found && (named || found.Groups[2].Length > 0)
                ? (TimeText.Whole(found.Groups[1].Value)!.Value, TimeText.Whole(found.Groups[3].Value)!.Value)
                : null);
        if (cells.Sample.All(i => Split(i) is null))
        {
            yield break;
        }

        var weeks = Enumerable.Range(0, cells.Count).Select(Split).OfType<(long Year, long Week)>().ToHashSet();
        int Lacks(Func<long, long, Moment?> week) => weeks.Count(last =>
            last.Week == 52 && weeks.Contains((last.Year + 1, 1)) && !weeks.Contains((last.Year, 53)) && week(last.Year, 53) is not null);
        bool marked = cells.Lead[cells.Sample[0]].AsSpan().ContainsAny('W', 'w') && cells.Parts.Length == 1;
        bool isCdc = Headings.IsEpidemic(cells.Keys[^1]) || (!marked && Lacks(Moment.OfCdcWeek) < Lacks(Moment.OfWeek));
        double prior = named || marked ? Named : cells.Lead[cells.Sample[0]].AsSpan().ContainsAny('.', ',') ? 0 : Possible;
        yield return new("ISO weeks", TimeFormat.IsoWeek, prior - (isCdc ? 0.12 : 0), i => Split(i) is var (year, week) ? Moment.OfWeek(year, week) : null) { IsPlain = marked };
        yield return new("weeks of the US CDC", TimeFormat.CdcWeek, prior - (isCdc ? 0 : 0.12), i => Split(i) is var (year, week) ? Moment.OfCdcWeek(year, week) : null);
    }

    private static IEnumerable<TimeSpelling> DaysOfYear(TimeCells cells)
    {
        yield return new("years and their days", TimeFormat.DayOfYear, cells.Role == "doy" ? Named : Possible, i =>
            cells.Lead[i].Length >= 7 && Year(TimeText.Whole(cells.Lead[i]) / 1000) is { } year
                ? cells.WithClock(Moment.OfDayOfYear(year, TimeText.Whole(cells.Lead[i])!.Value % 1000), i, 1)
                : null);
    }

    private static IEnumerable<TimeSpelling> Serials(TimeCells cells)
    {
        static Moment? Read(double? days) => days is >= 10_000 and < 80_000
            ? TimeText.After(Moment.OfDate(1899, 12, 30), (long)Math.Round(days.Value * TimeSpan.SecondsPerDay) * TimeSpan.TicksPerSecond)
            : null;
        Moment? At(int i) => Read(NumberText.Loose(cells.Lead[i])) is { } time && cells.Parts.Length > 1
            ? cells.WithClock(time.Time % TimeSpan.TicksPerDay == 0 ? time with { Form = TimeForm.Date } : null, i, 1)
            : Read(NumberText.Loose(cells.Lead[i]));
        yield return new("a spreadsheet's dates", TimeFormat.Serial, cells.Keys[0] is "date" or "datetime" or "datum" or "fecha" ? Usual : Unlikely, At);
    }

    /// <summary>Each unit is tried where it gives times from 1973 to 2100. Whole minutes between the rows speak for it.</summary>
    private static IEnumerable<TimeSpelling> Unix(TimeCells cells)
    {
        static decimal? Value(string cell) => decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value) ? value : null;
        decimal[] values = [.. cells.Sample.Select(i => Value(cells.Lead[i])).OfType<decimal>()];
        decimal largest = values.Select(Math.Abs).DefaultIfEmpty().Max();
        foreach (var (unit, size) in (IEnumerable<(string, decimal)>)[("seconds", 1), ("milliseconds", 1e3m), ("microseconds", 1e6m), ("nanoseconds", 1e9m)])
        {
            if (cells.Parts.Length == 1 && largest >= 1e8m * size && largest < 41e8m * size)
            {
                bool round = values.Distinct().Skip(1).Any() && values.All(value => value % (60 * size) == 0);
                yield return new($"Unix {unit}", TimeFormat.Unix, round ? Usual : cells.Role == "time" ? Possible : Unlikely, i =>
                    Value(cells.Lead[i]) / size is { } seconds and > -1e10m and < 1e10m
                        ? new(DateTime.UnixEpoch.Ticks + (long)(seconds * TimeSpan.TicksPerSecond), TimeForm.Utc)
                        : null);
            }
        }
    }

    /// <summary>Times such as 1990.083, if they are evenly spaced.</summary>
    private static IEnumerable<TimeSpelling> Fractions(TimeCells cells)
    {
        if (cells.Parts.Length > 1 || cells.Sample.Any(i => NumberText.Loose(cells.Lead[i]) is null) || cells.Lead.All(cell => TimeText.Whole(cell) is not null))
        {
            yield break;
        }

        double[] values = [.. cells.Lead.Select(cell => NumberText.Loose(cell) ?? double.NaN)], distinct = [.. values.Distinct().Order()];
        double[] gaps = [.. distinct.Zip(distinct.Skip(1), (a, b) => b - a)];
        double usual = gaps.Length == 0 ? 1 : gaps.Order().ElementAt((gaps.Length - 1) / 2);
        if (values.Any(value => value % 1 != 0) && Array.TrueForAll(gaps, gap => gap / usual is >= 0.8 and <= Core.Limits.Rows && Math.Abs(gap / usual - Math.Round(gap / usual)) <= 0.2))
        {
            long number = 1;
            long[] numbers = [1, .. gaps.Select(gap => number += (long)Math.Round(gap / usual))];
            yield return new("evenly spaced fractions, numbered from 1", TimeFormat.Fraction, Possible, i => Moment.OfNumber(numbers[Array.BinarySearch(distinct, values[i])]));
        }
    }

    private static long? Year(long? number) => number is >= 1600 and < 2200 ? number : null;

    private static (long, long)? Packed(TimeCells cells, int i, int digits) =>
        cells.Parts.Length == 1 && TimeText.Whole(cells.Lead[i]) is { } number && Math.DivRem(number, digits == 1 ? 10 : 100) is var (year, part) && Year(year) is not null
            ? (year, part)
            : null;

    private static (long, long)? Dotted(TimeCells cells, int i, bool padded) =>
        cells.Parts.Length == 1 && cells.Lead[i] is [_, _, _, _, '.' or ',', .. { Length: 1 or 2 } part] cell
        && Year(TimeText.Whole(cell.AsSpan(0, 4))) is { } year && TimeText.Whole(padded ? part.PadRight(2, '0') : part) is { } number
            ? (year, number)
            : null;

    private static (long, long)? YearAndPart(TimeCells cells, int i) =>
        TimeText.Whole(cells.Lead[i]) is >= 0 and var year && TimeText.Month(cells.Parts[1][i].TrimStart('Q', 'W')) is { } part
            ? (year + (cells.Lead[i].Length > 2 ? 0 : year < 50 ? 2000 : 1900), part)
            : null;

    [GeneratedRegex("^([0-9]{4})(?:[-_/ ]?([Ww])|[-_/ ])([0-9]{1,2})$")]
    private static partial Regex WeekText();
}
