namespace Lmn;

/// <summary>Finds the calendar behind increasing times.</summary>
internal static class StepFinder
{
    private const long Day = TimeSpan.TicksPerDay;

    /// <summary>The step between rows, and the step to continue by. They differ only for irregular times.</summary>
    public static (TimeStep Step, TimeStep Onward) Find(long[] times, TimeForm form)
    {
        var onward = times.Length < 2 ? Default(form) : Usual(times, form);
        if (onward == new TimeStep(TimeUnit.Day) && SkipsWeekends(times))
        {
            onward = new(TimeUnit.Weekday);
        }

        return (IsRegular(times, onward) ? onward : new(TimeUnit.Irregular), onward);
    }

    private static TimeStep Default(TimeForm form) => form switch
    {
        TimeForm.Number => new(TimeUnit.Number),
        TimeForm.IsoWeek => new(TimeUnit.Week),
        TimeForm.Month => new(TimeUnit.Month),
        TimeForm.Quarter => new(TimeUnit.Month, 3),
        _ => new(TimeUnit.Day),
    };

    /// <summary>The median spacing, in the largest unit that measures it.</summary>
    private static TimeStep Usual(long[] times, TimeForm form)
    {
        long gap = MedianGap(times, new(TimeUnit.Number));
        if (form == TimeForm.Number)
        {
            return new(TimeUnit.Number, gap);
        }

        if (gap >= 28 * Day)
        {
            long months = Math.Max(1, MedianGap(times, new(TimeUnit.Month)));
            bool atEnd = Array.TrueForAll(times, time => new DateTime(time) == TimeStep.EndOfMonth(new DateTime(time)));
            var monthly = new TimeStep(atEnd ? TimeUnit.MonthEnd : TimeUnit.Month, months);
            if (IsRegular(times, monthly) || !IsRegular(times, Fixed(gap)))
            {
                return monthly;
            }
        }

        return Fixed(gap);
    }

    private static TimeStep Fixed(long ticks)
    {
        foreach (var unit in (ReadOnlySpan<TimeUnit>)[TimeUnit.Week, TimeUnit.Day, TimeUnit.Hour, TimeUnit.Minute])
        {
            long length = new TimeStep(unit).Length;
            if (ticks % length == 0)
            {
                return new(unit, ticks / length);
            }
        }

        return new(TimeUnit.Second, Math.Max(1, ticks / TimeSpan.TicksPerSecond));
    }

    private static long MedianGap(long[] times, TimeStep unit)
    {
        var gaps = new long[times.Length - 1];
        for (int i = 0; i < gaps.Length; i++)
        {
            gaps[i] = unit.Position(times[i + 1]) - unit.Position(times[i]);
        }

        Array.Sort(gaps);
        return gaps[(gaps.Length - 1) / 2];
    }

    /// <summary>Whether every time lies on the step's grid, with no gaps that are closing times rather than lost rows.</summary>
    private static bool IsRegular(long[] times, TimeStep step)
    {
        long last = 0;
        for (int i = 1; i < times.Length; i++)
        {
            if (step.Between(times[0], times[i]) is not { } position)
            {
                return false;
            }

            last = position;
        }

        return last == times.Length - 1 || step.Unit switch
        {
            TimeUnit.Weekday => false,
            TimeUnit.Day => step.Size > 1 || !SkipsADayEachWeek(times),
            TimeUnit.Second or TimeUnit.Minute or TimeUnit.Hour => !ClosesEachNight(times, step) && !SkipsADayEachWeek(times),
            _ => true,
        };
    }

    private static bool SkipsWeekends(long[] times)
    {
        // A long outage says nothing about weekends.
        var weekday = new TimeStep(TimeUnit.Weekday);
        long weekendDays = 0;
        for (int i = 1; i < times.Length; i++)
        {
            long days = times[i] / Day - times[i - 1] / Day;
            weekendDays += days < 7 ? days - (weekday.Position(times[i]) - weekday.Position(times[i - 1])) : 0;
        }

        var counts = CountByDayOfWeek(times);
        int present = counts[5] + counts[6];
        return weekendDays >= 2 && 4 * present < weekendDays && 10 * present < times.Length;
    }

    private static bool SkipsADayEachWeek(long[] times)
    {
        var counts = CountByDayOfWeek(times);
        return times[^1] - times[0] >= 21 * Day && counts.Max() >= 3 && 10 * counts.Min() < counts.Max();
    }

    private static int[] CountByDayOfWeek(long[] times)
    {
        var counts = new int[7];
        foreach (long time in times)
        {
            counts[time / Day % 7]++;
        }

        return counts;
    }

    private static bool ClosesEachNight(long[] times, TimeStep step)
    {
        int nights = 0;
        for (int i = 1; i < times.Length; i++)
        {
            if (times[i] / Day != times[i - 1] / Day)
            {
                if (step.Between(times[i - 1], times[i]) == 1)
                {
                    return false;
                }

                nights++;
            }
        }

        return nights >= 2;
    }
}
