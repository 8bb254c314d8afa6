namespace Lmn;

/// <summary>The time of each row of a panel or forecast, and the step between rows.</summary>
public sealed class Timeline
{
    private readonly long[] times;
    private readonly TimeForm form;
    private readonly TimeStep onward;

    private Timeline(long[] times, TimeForm form, (TimeStep Step, TimeStep Onward) steps)
    {
        this.times = times;
        this.form = form;
        (Step, onward) = steps;
    }

    /// <summary>The number of rows.</summary>
    public int Count => times.Length;

    /// <summary>The time from one row to the next.</summary>
    public TimeStep Step { get; }

    /// <summary>Each row's time: 17, 2024-01-31, 2024-01-31T18:00:00, 2024-W05, 2024-01 or 2024-Q1.</summary>
    public IReadOnlyList<string> Labels => field ??= Array.AsReadOnly(Array.ConvertAll(times, Label));

    /// <summary>The moment at which each row's period starts, or null when the times are plain numbers.</summary>
    public IReadOnlyList<DateTime>? Dates => form == TimeForm.Number
        ? null
        : field ??= Array.AsReadOnly(Array.ConvertAll(times, time => new DateTime(time, form == TimeForm.Utc ? DateTimeKind.Utc : default)));

    /// <summary>The times 1 to <paramref name="rows"/>.</summary>
    public static Timeline Counting(int rows) =>
        new Timeline([0], TimeForm.Number, (new(TimeUnit.Number), new(TimeUnit.Number))).Continue(rows);

    /// <summary>A timeline of increasing whole numbers.</summary>
    public static Timeline FromNumbers(IEnumerable<long> numbers) => Of([.. Guard.NotNull(numbers)], TimeForm.Number);

    /// <inheritdoc cref="FromNumbers(IEnumerable{long})"/>
    public static Timeline FromNumbers(IEnumerable<int> numbers) => FromNumbers(Guard.NotNull(numbers).Select(number => (long)number));

    /// <summary>A timeline of increasing dates.</summary>
    public static Timeline FromDates(IEnumerable<DateOnly> dates) => FromDates(Guard.NotNull(dates).Select(date => date.ToDateTime(default)));

    /// <summary>A timeline of increasing times. They are labelled as dates when all fall at midnight.</summary>
    public static Timeline FromDates(IEnumerable<DateTime> dates)
    {
        DateTime[] all = [.. Guard.NotNull(dates)];
        var form = all.All(date => date == date.Date) ? TimeForm.Date
            : all.All(date => date.Kind == DateTimeKind.Utc) ? TimeForm.Utc
            : TimeForm.DateTime;
        return Of(Array.ConvertAll(all, date => date.Ticks), form);
    }

    /// <summary>The times of the next rows. Irregular times go on by their usual step: weekdays, in a trading calendar.</summary>
    public Timeline Continue(int count)
    {
        RequireCount(count);
        try
        {
            // A 30th that February cut short is regained by counting from the first row.
            var (origin, done) = Step.Between(times[0], times[^1]) is { } steps ? (times[0], steps) : (times[^1], 0);
            var next = new long[count];
            for (int i = 0; i < count; i++)
            {
                next[i] = onward.Advance(origin, done + i + 1);
            }

            ArgumentOutOfRangeException.ThrowIfGreaterThan(next[^1], form == TimeForm.Number ? Moment.Largest : DateTime.MaxValue.Ticks);
            return new(next, form, (Step, onward));
        }
        catch (Exception error) when (error is OverflowException or ArgumentOutOfRangeException)
        {
            throw new LmnException(
                ErrorKind.Setting, $"{count} steps after {Label(times[^1])} is past the end of the calendar.", "Ask for fewer.", error);
        }
    }

    /// <summary>A run of rows, counted from 0.</summary>
    public Timeline Slice(int first, int count) => first >= 0 && count >= 1 && count <= Count - first
        ? new(times[first..(first + count)], form, (Step, onward))
        : throw new LmnException(
            ErrorKind.Setting, $"{count} rows from index {first} do not lie within the {Count} times.", "Choose at least one row, inside the data.");

    /// <summary>How many steps the first row lies after a time: negative if before, and null if the calendar cannot tell.</summary>
    /// <param name="isoLabel">A time, written as in <see cref="Labels"/>.</param>
    /// <param name="step">The step to count in, when it is better known than these rows show. By default, <see cref="Step"/>.</param>
    public int? StepsFrom(string isoLabel, TimeStep? step = null)
    {
        if (TimeText.Label(Guard.NotNull(isoLabel)) is not { } moment || (moment.Form == TimeForm.Number) != (form == TimeForm.Number))
        {
            return null;
        }

        long time = moment.Time - moment.Offset;
        var unit = step ?? Step;
        if (unit.Unit == TimeUnit.Irregular)
        {
            return Array.BinarySearch(times, time) is >= 0 and var row ? -row : null;
        }

        bool fits = (unit.Unit == TimeUnit.Number) == (form == TimeForm.Number);
        return fits && unit.Between(time, times[0]) is >= int.MinValue and <= int.MaxValue and var steps ? (int)steps : null;
    }

    /// <summary>The first and last times, and the step.</summary>
    public override string ToString() => $"{Label(times[0])} to {Label(times[^1])}, {Step}";

    /// <summary>This many times from a label on. An irregular calendar goes on by ones: numbers, or weekdays.</summary>
    internal static Timeline Starting(string label, TimeStep step, int count)
    {
        if (TimeText.Label(label) is not { } first || (
            step.Unit != TimeUnit.Irregular && (step.Unit == TimeUnit.Number) != (first.Form == TimeForm.Number)))
        {
            throw new LmnException(
                ErrorKind.Model, $"{Wording.Quote(label)} is not a time on a calendar that is {step}.", "Correct the model's origin.");
        }

        var onward = step.Unit != TimeUnit.Irregular ? step : new(first.Form == TimeForm.Number ? TimeUnit.Number : TimeUnit.Weekday);
        var start = new Timeline([first.Time - first.Offset], first.Form, (onward, onward));
        return count == 1 ? start : new([.. start.times, .. start.Continue(count - 1).times], first.Form, (onward, onward));
    }

    /// <summary>Takes over an array of increasing times.</summary>
    internal static Timeline Of(long[] times, TimeForm form)
    {
        RequireCount(times.Length);
        for (int i = 0; i < times.Length; i++)
        {
            string? problem = Moment.OfNumber(times[i]) is null ? "is too large"
                : i > 0 && times[i] <= times[i - 1] ? "is not after the one before it"
                : null;
            if (problem is not null)
            {
                string cause = $"The time {new Moment(times[i], form)} in row {i + 1} {problem}.";
                throw new LmnException(ErrorKind.Data, cause, "Give increasing times, each once.") { Row = i + 1 };
            }
        }

        return new(times, form, StepFinder.Find(times, form));
    }

    /// <summary>The timeline with its absent times put in, and the row that each present time has in it.</summary>
    internal (Timeline Whole, int[] Rows) Fill(List<string> notes)
    {
        if (Step.Unit == TimeUnit.Irregular)
        {
            notes.Add("The times are not evenly spaced, as in a trading calendar. The rows are taken as consecutive steps.");
        }

        var rows = new int[Count];
        long total = (Step.Between(times[0], times[^1]) ?? Count - 1) + 1;
        RequireMostlyPresent(total);
        for (int i = 0; i < Count; i++)
        {
            rows[i] = total == Count ? i : (int)Step.Between(times[0], times[i])!;
        }

        if (total == Count)
        {
            return (this, rows);
        }

        long[] whole = [times[0], .. Slice(0, 1).Continue((int)total - 1).times];
        string first = Label(whole[Enumerable.Range(0, Count).First(i => rows[i] != i)]);
        notes.Add($"Added {Wording.Count(total - Count, "missing row")} for times absent from the calendar ({Step}), first at {first}.");
        return (new(whole, form, (Step, onward)), rows);
    }

    // One mistyped year would otherwise bury the data in missing rows.
    private void RequireMostlyPresent(long total)
    {
        if (total > Math.Min(Core.Limits.Rows, 10L * Count + 100))
        {
            int after = Enumerable.Range(1, Count - 1).MaxBy(i => times[i] - times[i - 1]);
            throw new LmnException(
                ErrorKind.Data,
                $"The times jump from {Label(times[after - 1])} to {Label(times[after])}, and only {Count} of {total} rows ({Step}) are present.",
                $"Correct the time, choose one stretch with {RemedyKind.Rows}, "
                    + $"or take the rows as consecutive with {Remedy.Listing(RemedyKind.Time, "none")}.");
        }
    }

    private static void RequireCount(int count)
    {
        if (count is < 1 or > Core.Limits.Rows)
        {
            throw new LmnException(
                count < 1 ? ErrorKind.Setting : ErrorKind.Size, $"A timeline cannot have {count} rows.", $"Use 1 to {Core.Limits.Rows}.");
        }
    }

    private string Label(long time) => new Moment(time, form).ToString();
}
