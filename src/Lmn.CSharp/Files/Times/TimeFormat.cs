namespace Lmn;

/// <summary>What the numbers or short dates in a time column stand for.</summary>
public enum TimeFormat
{
    /// <summary>Whole numbers with no calendar.</summary>
    Number,

    /// <summary>A day, perhaps with its hour, minute and second: 20240131 or 2024013118.</summary>
    Date,

    /// <summary>A year and a month: 202401, 2024.01 or Jan-24.</summary>
    Month,

    /// <summary>A year and a quarter: 20241 or 2024.1.</summary>
    Quarter,

    /// <summary>A year and its ISO week, which starts on Monday: 202405.</summary>
    IsoWeek,

    /// <summary>A year and its week in the US CDC's calendar, which starts on Sunday: 202405.</summary>
    CdcWeek,

    /// <summary>A year and its day: 2024031.</summary>
    DayOfYear,

    /// <summary>A spreadsheet's days since 1899: 45322.</summary>
    Serial,

    /// <summary>Seconds since 1970 in UTC, or milliseconds, microseconds or nanoseconds, as their size shows.</summary>
    Unix,

    /// <summary>Evenly spaced fractions such as 1990.083, whose steps are numbered from 1.</summary>
    Fraction,
}
