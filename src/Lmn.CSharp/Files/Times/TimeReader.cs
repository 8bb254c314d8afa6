namespace Lmn;

/// <summary>Reads a run of times in each spelling that fits them, and keeps the one with the best evidence.</summary>
internal sealed class TimeReader(TimeCells cells, PanelOptions options, Table table)
{
    private Attempt[] Attempts => field ??=
    [
        .. TimeFormats.Offered(cells, options)
            .Where(spelling => options.TimeFormat is null || spelling.Format is null || spelling.Format == options.TimeFormat)
            .Where(spelling => 2 * cells.Sample.Count(i => spelling.Read(i) is not null) >= cells.Sample.Length)
            .Select(spelling => new Attempt(spelling, InOneCentury(ReadAll(spelling)))),
    ];

    /// <summary>Whether the cells are times on a calendar, in order and with few absent, and so could hardly be a node's values.</summary>
    public bool FitsACalendar => Attempts.Any(attempt => attempt.IsPlausible && attempt.Spelling is { Prior: >= 0, Format: not (TimeFormat.Number or TimeFormat.Fraction) }
        && attempt.Distinct >= 3 && 2 * attempt.Invented < attempt.Distinct && (attempt.IsSorted || attempt.Distinct >= 8));

    /// <summary>The times, all in one form, and what to say of how they were read. Those with an offset keep it, but are in UTC.</summary>
    /// <param name="seriesOf">The series that each time belongs to, if they repeat.</param>
    public (Moment[] Times, Advice? Note) Read(Func<int, string>? seriesOf = null)
    {
        Attempt[] plausible = [.. Attempts.Where(attempt => attempt.IsPlausible)];
        var winner = plausible.Length > 1 ? Weigh(plausible) : plausible.FirstOrDefault() ?? Attempts.MaxBy(attempt => attempt.Valid);
        var times = Require(winner?.Times ?? new Moment?[1]);
        bool hadRival = plausible.Any(other => other.Spelling.Order != winner!.Spelling.Order && other.Valid == cells.Count && !other.Agrees(winner));
        var (spelling, unified) = (winner!.Spelling, Unified(InZone(times, seriesOf ?? (_ => ""))));
        var setting = spelling.Order is null ? spelling.Format is null ? RemedyKind.Time : RemedyKind.TimeFormat : RemedyKind.DateOrder;
        return (unified, (spelling.IsPlain && !hadRival) || (spelling.Format is not null && spelling.Format == options.TimeFormat)
            ? (Advice?)null
            : Advice.Of($"Read the times in {cells.Name} as {spelling.Words}: {cells.Written(0)} is {unified[0]}. {setting} chooses otherwise."));
    }

    private static bool IsMidnight(Moment moment) => moment.Form is TimeForm.Date or TimeForm.DateTime or TimeForm.Utc && moment.Time % TimeSpan.TicksPerDay == 0;

    /// <summary>
    /// To its prior a spelling adds 2 if the times then run one way. It loses ¼ if it cannot read them all, and up to 1 for the rows
    /// that it has to invent beyond those of its rivals.
    /// </summary>
    private Attempt Weigh(Attempt[] attempts)
    {
        long fewest = attempts.Min(attempt => attempt.Invented);
        var readings = attempts.Select(attempt => new Reading<Attempt>(
            attempt,
            attempt.Spelling.Words,
            attempt.Spelling.Order is { } order ? new(RemedyKind.DateOrder, order) : new(RemedyKind.TimeFormat, attempt.Spelling.Format),
            attempt.Spelling.Prior + (attempt.IsSorted ? 2 : 0) - (attempt.Valid < cells.Count ? 0.25 : 0)
                - Math.Clamp(4.0 * (attempt.Invented - fewest - 2) / attempt.Distinct, 0, 1)
                + (attempt.Spelling.Format is not null && attempt.Spelling.Format == options.TimeFormat ? 10 : 0)));
        var first = cells.Locate(0).Row;
        return Evidence.Weigh(readings, (a, b) => a.Agrees(b), table, first, $"The times in {cells.Name}, such as {cells.Written(0)} on line {first.Line},").Value;
    }

    // A long table gives each time once for every node.
    private Moment?[] ReadAll(TimeSpelling spelling)
    {
        var times = new Moment?[cells.Count];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = i > 0 && cells.Parts is [var only] && only[i] == only[i - 1] ? times[i - 1] : spelling.Read(i);
        }

        return times;
    }

    /// <summary>Years of two digits that run from 49 to 50 do not go back a century.</summary>
    private Moment?[] InOneCentury(Moment?[] times)
    {
        static int Year(Moment? time) => time is { Form: not TimeForm.Number } known ? new DateTime(known.Time).Year : 0;
        int last = Array.FindIndex(times, time => Year(time) == 2049);
        if (last < 0 || cells.Lead[last].Contains("2049", StringComparison.Ordinal) || !Array.Exists(times, time => Year(time) == 1950))
        {
            return times;
        }

        var years = times.Select(Year).ToHashSet();
        int first = Enumerable.Range(2001, 49).Reverse().TakeWhile(years.Contains).Last();
        return Array.ConvertAll(times, time => Year(time) >= first ? time!.Value with { Time = new DateTime(time.Value.Time).AddYears(-100).Ticks } : time);
    }

    private Moment[] Require(Moment?[] times) => Array.IndexOf(times, null) is >= 0 and var bad
        ? throw Error(
            bad,
            TimeText.ShortMonth(cells.Lead[bad]) is null ? "is not a time that can be read" : "could be a month and its year, or a day with no year",
            $"Correct it, leave it out with {RemedyKind.Rows}, pass over titles with {RemedyKind.Skip}, "
                + $"or set {RemedyKind.Time}, {RemedyKind.TimeFormat} or {RemedyKind.DateOrder}.")
        : Array.ConvertAll(times, time => time!.Value);

    private Moment[] InZone(Moment[] times, Func<int, string> seriesOf)
    {
        if (options.TimeZone is not { } zone || !Array.Exists(times, time => time.Form == TimeForm.Utc || (time.Form == TimeForm.DateTime && !IsMidnight(time))))
        {
            return times;
        }

        var placed = LocalClock.InZone(times, zone, seriesOf);
        return Array.IndexOf(placed, null) is >= 0 and var bad
            ? throw Error(bad, $"is a time that clocks in {zone.Id} skipped", $"Correct it or {RemedyKind.TimeZone}, or leave that out if the clock has no daylight saving.")
            : Array.ConvertAll(placed, time => time!.Value);
    }

    /// <summary>Times at midnight are dates, and other times with an offset are moved to UTC.</summary>
    private Moment[] Unified(Moment[] times)
    {
        if (Array.TrueForAll(times, IsMidnight))
        {
            return Array.ConvertAll(times, time => new Moment(time.Time, TimeForm.Date));
        }

        return Array.FindIndex(times, time => Moment.Kind(time.Form) != Moment.Kind(times[0].Form)) is >= 0 and var odd
            ? throw Error(odd, $"is not of the same kind as {cells.Written(0)}", "Write all the times in one way.")
            : Array.ConvertAll(times, time => new Moment(time.Time - time.Offset, Moment.Kind(time.Form), time.Offset));
    }

    private LmnException Error(int i, string problem, Advice fix)
    {
        var (row, columns) = cells.Locate(i);
        return table.Error(row, $"Line {row.Line}, {columns}: {cells.Written(i)} {problem}.", fix);
    }

    /// <summary>What came of one spelling.</summary>
    private sealed record Attempt(TimeSpelling Spelling, Moment?[] Times)
    {
        private readonly long[] read = [.. Times.Where(time => time is not null).Select(time => time!.Value.Time - time.Value.Offset)];

        public int Valid => read.Length;

        /// <summary>A few bad cells are then reported, and do not hand the column to a spelling that reads anything.</summary>
        public bool IsPlausible => 10 * Valid >= 9 * Times.Length;

        public bool IsSorted => read.Zip(read.Skip(1), (a, b) => b.CompareTo(a)).Where(sign => sign != 0).Distinct().Count() <= 1;

        public int Distinct => Placed.Times.Length;

        public long Invented => Math.Min(Placed.Invented, Distinct);

        private Placing Placed => field ??= CalendarFinder.Find([.. read.Distinct().Order()], Times.First(time => time is not null)!.Value.Form);

        public bool Agrees(Attempt other) => Times.SequenceEqual(other.Times);
    }
}
