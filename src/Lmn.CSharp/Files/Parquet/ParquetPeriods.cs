using System.Globalization;

namespace Lmn;

/// <summary>Parquet has no type for a month, quarter or week. Lmn stores the first day, and names the period in the column's metadata.</summary>
internal static class ParquetPeriods
{
    public const string Key = "lmn.period", Month = "month", Quarter = "quarter", Week = "week";

    public static string Spell(DateTime start, string? period) => period switch
    {
        Month => start.ToString("yyyy-MM", CultureInfo.InvariantCulture),
        Quarter => $"{start.Year:D4}-Q{(start.Month + 2) / 3}",
        Week => $"{ISOWeek.GetYear(start):D4}-W{ISOWeek.GetWeekOfYear(start):D2}",
        _ => CellText.Of(start),
    };

    /// <summary>The period that gives a timeline's labels back, if its dates alone do not.</summary>
    public static string? Of(Timeline time) => time.Dates is [var start, ..]
        ? Array.Find([Month, Quarter, Week], period => Spell(start, period) == time.Labels[0]
            && (period != Week || start.DayOfWeek == DayOfWeek.Monday))
        : null;
}
