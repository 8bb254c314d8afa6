using System.Globalization;

namespace Lmn;

/// <summary>The order of the parts of a date such as 01/02/03.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year.</summary>
    Dmy,

    /// <summary>Month, day, year.</summary>
    Mdy,

    /// <summary>Year, month, day.</summary>
    Ymd,
}

/// <summary>Reads one written time. Years of two digits lie in 1950 to 2049.</summary>
internal static class TimeText
{
    // The patterns apply once every run of punctuation has become one hyphen.
    private static readonly string[] Dates =
        ["yyyy-M-d", "d-MMM-yyyy", "d-MMMM-yyyy", "MMM-d-yyyy", "MMMM-d-yyyy", "yyyy-MMM-d", "ddMMMyyyy"];

    private static readonly string[] Months = ["yyyy-M", "M-yyyy", "MMM-yyyy", "MMMM-yyyy", "yyyy-MMM", "yyyy-MMMM", "yyyy'M'M"];

    private static readonly string[][] DatesByOrder =
        [["d-M-yyyy", "d-M-yy", "d-MMM-yy"], ["M-d-yyyy", "M-d-yy"], ["yy-M-d"]];

    private static readonly char[] Punctuation = ['-', '/', '.', ',', ' ', '\u00A0', '\u2010', '\u2011', '\u2013'];

    public static long? Whole(ReadOnlySpan<char> text) =>
        long.TryParse(text, NumberStyles.Integer | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out long number)
            ? number
            : null;

    /// <summary>A whole number, or a date that can be read in only one way.</summary>
    public static Moment? Label(string text) => Whole(text) is { } number ? Moment.OfNumber(number) : Calendar(text, null);

    /// <summary>Whether the text is a date in some order. A plain number never is.</summary>
    public static bool IsCalendar(string text) =>
        text.Length is >= 6 and <= 50
        && !double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out _)
        && (Calendar(text, DateOrder.Dmy) ?? Calendar(text, DateOrder.Mdy) ?? Calendar(text, DateOrder.Ymd)) is not null;

    /// <summary>A date with or without a time of day, or a week, month or quarter.</summary>
    public static Moment? Calendar(string text, DateOrder? order)
    {
        int colon = text.IndexOf(':');
        if (colon < 0)
        {
            return Period(text, order);
        }

        int split = text.AsSpan(0, colon).LastIndexOfAny(' ', 'T');
        return split > 0 ? At(Period(text[..split], order), text[(split + 1)..]) : null;
    }

    /// <summary>A day at a time such as 18:00, 18.00.00, 6:00 PM or 18:00:00+01:00.</summary>
    public static Moment? At(Moment? day, string clock)
    {
        if (day is not { Form: TimeForm.Date, Time: var midnight })
        {
            return null;
        }

        clock = clock.Contains(':') ? clock.Replace(" UTC", "Z", StringComparison.Ordinal) : clock.Replace('.', ':');
        if (clock is "24:00" or "24:00:00")
        {
            return After(day, TimeSpan.TicksPerDay);
        }

        if (clock.IndexOf(':') is not (1 or 2)
            || !DateTimeOffset.TryParse("2000-01-02 " + clock, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
        {
            return null;
        }

        long ticks = midnight + time.TimeOfDay.Ticks;
        var form = clock.AsSpan().ContainsAny("Zz+-") ? TimeForm.Utc : TimeForm.DateTime;
        return InRange(ticks - time.Offset.Ticks) ? new(ticks, form, time.Offset.Ticks) : null;
    }

    public static bool IsClock(string text) =>
        (text.Contains(':') || text.AsSpan().Count('.') == 2) && At(Moment.OfDate(2000, 1, 1), text) is not null;

    /// <summary>The time this many ticks into a day.</summary>
    public static Moment? After(Moment? day, long ticks) =>
        day is { Form: TimeForm.Date, Time: var midnight } && InRange(midnight + ticks) ? new(midnight + ticks, TimeForm.DateTime) : null;

    /// <summary>The number of a month given as a number or by its English name.</summary>
    public static long? Month(string text) => Whole(text) ?? Exact(text, ["MMM", "MMMM"])?.Month;

    private static bool InRange(long ticks) => ticks >= 0 && ticks <= DateTime.MaxValue.Ticks;

    private static Moment? Period(string text, DateOrder? order)
    {
        text = string.Join('-', text.Split(Punctuation, StringSplitOptions.RemoveEmptyEntries));
        if ((Exact(text, Dates) ?? (order is { } known ? Exact(text, DatesByOrder[(int)known]) : null)) is { } date)
        {
            return new(date.Ticks, TimeForm.Date);
        }

        return Exact(text, Months) is { } month ? new(month.Ticks, TimeForm.Month) : WeekOrQuarter(text.ToUpperInvariant());
    }

    private static Moment? WeekOrQuarter(string text)
    {
        if (text is ['Q', _, '-', _, _, _, _])
        {
            text = text[3..] + text[..2];
        }

        if (text.Length < 6 || Whole(text.AsSpan(0, 4)) is not { } year)
        {
            return null;
        }

        return text[4..].TrimStart('-') switch
        {
            ['W', .. var digits] when Whole(digits) is { } week => Moment.OfWeek(year, week),
            ['Q', .. var digits] when Whole(digits) is { } quarter => Moment.OfQuarter(year, quarter),
            _ => null,
        };
    }

    private static DateTime? Exact(string text, string[] patterns) =>
        DateTime.TryParseExact(text, patterns, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time) ? time : null;
}
