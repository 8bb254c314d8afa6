using System.Globalization;

namespace Lmn;

/// <summary>How a time is written.</summary>
internal enum TimeForm
{
    Number,
    Date,
    DateTime,
    Utc,
    IsoWeek,
    Month,
    Quarter,
}

/// <summary>A whole number, or the ticks at which a period starts on a clock that is Offset ahead of UTC.</summary>
internal readonly record struct Moment(long Time, TimeForm Form, long Offset = 0)
{
    /// <summary>Differences of larger whole numbers would overflow.</summary>
    public const long Largest = 4_000_000_000_000_000_000;

    /// <summary>The last tick of the period.</summary>
    public long End => Form switch
    {
        TimeForm.Date => Time + TimeSpan.TicksPerDay - 1,
        TimeForm.IsoWeek => Time + 7 * TimeSpan.TicksPerDay - 1,
        TimeForm.Month => TimeStep.EndOfMonth(new DateTime(Time)).Ticks + TimeSpan.TicksPerDay - 1,
        TimeForm.Quarter => new Moment(new DateTime(Time).AddMonths(2).Ticks, TimeForm.Month).End,
        _ => Time,
    };

    public static Moment? OfNumber(long number) => number is >= -Largest and <= Largest ? new(number, TimeForm.Number) : null;

    public static Moment? OfDate(long year, long month, long day, TimeForm form = TimeForm.Date) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? new(new DateTime((int)year, (int)month, (int)day).Ticks, form)
            : null;

    public static Moment? OfQuarter(long year, long quarter) =>
        quarter is >= 1 and <= 4 ? OfDate(year, 3 * quarter - 2, 1, TimeForm.Quarter) : null;

    public static Moment? OfWeek(long year, long week) =>
        year is >= 1 and <= 9998 && week >= 1 && week <= ISOWeek.GetWeeksInYear((int)year)
            ? new(ISOWeek.ToDateTime((int)year, (int)week, DayOfWeek.Monday).Ticks, TimeForm.IsoWeek)
            : null;

    /// <summary>The ISO 8601 label.</summary>
    public override string ToString()
    {
        var culture = CultureInfo.InvariantCulture;
        if (Form == TimeForm.Number)
        {
            return Time.ToString(culture);
        }

        var time = new DateTime(Time);
        return Form switch
        {
            TimeForm.Date => time.ToString("yyyy-MM-dd", culture),
            TimeForm.Month => time.ToString("yyyy-MM", culture),
            TimeForm.Quarter => $"{time.Year:D4}-Q{(time.Month + 2) / 3}",
            TimeForm.IsoWeek => $"{ISOWeek.GetYear(time):D4}-W{ISOWeek.GetWeekOfYear(time):D2}",
            _ => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", culture) + (Form == TimeForm.Utc ? "Z" : ""),
        };
    }
}
