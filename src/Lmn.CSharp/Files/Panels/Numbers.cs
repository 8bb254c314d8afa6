namespace Lmn;

/// <summary>What the numbers down a column look like. Each test allows for a few damaged cells.</summary>
internal sealed class Numbers(double?[] cells)
{
    private readonly double[] values = [.. cells.OfType<double>()];

    public Numbers(DataColumns data, int column)
        : this([.. data.Rows.Select(row => NumberText.Loose(row[column]))])
    {
    }

    public bool AreWhole => Mostly(value => value % 1 == 0);

    /// <summary>Whether nearly every one is above the one before it, or nearly every one below.</summary>
    public bool RunOneWay => Mostly(_ => true) && values.Length > 1 && Math.Max(Gaps.Count(gap => gap > 0), Gaps.Count(gap => gap < 0)) >= 0.9 * Gaps.Length;

    /// <summary>As the times of a long table do, which repeat and start again.</summary>
    public bool RunInOrder => Math.Min(Gaps.Count(gap => gap > 0), Gaps.Count(gap => gap < 0)) <= 0.2 * Gaps.Count(gap => gap != 0);

    public bool AreEven => values.Length > 2 && 4 * Commonest(Gaps) >= 3 * Gaps.Length;

    public bool AreDistinct => values.Distinct().Count() == values.Length;

    public bool AreRowNumbers => values is [0 or 1, ..] && Array.TrueForAll(Gaps, gap => gap == 1);

    /// <summary>Whether, in any order, they are evenly spaced and each comes about as often.</summary>
    public bool FillAGrid => values.CountBy(value => value).ToArray() is var counts
        && 2 * counts.Max(count => count.Value) * counts.Length <= 3 * values.Length
        && (counts.Length <= 2 || new Numbers([.. counts.Select(count => (double?)count.Key).Order()]).AreEven);

    /// <summary>Whether they mostly stand still or move by one amount, as a part of a date does.</summary>
    public bool AreCounter => Gaps.Count(gap => gap == 0) + Commonest([.. Gaps.Where(gap => gap != 0)]) >= 0.7 * Gaps.Length && values.Length > 5;

    private double[] Gaps => field ??= [.. values.Zip(values.Skip(1), (a, b) => b - a)];

    /// <summary>Whether they are whole, and in the range of that part of a date.</summary>
    public bool AreWithin(string role)
    {
        var (least, most) = role switch
        {
            "quarter" => (1, 4),
            "month" => (1, 12),
            "week" => (0, 53),
            "day" => (1, 31),
            "doy" => (1, 366),
            "hour" => (0, Mostly(value => value % 100 < 60 && value % 5 == 0) ? 2400 : 24),
            "minute" => (0, 59),
            _ => (0, 9999),
        };
        return Mostly(value => value % 1 == 0 && value >= least && value <= most);
    }

    private static int Commonest(double[] gaps) => gaps.CountBy(gap => gap).Select(gap => gap.Value).DefaultIfEmpty().Max();

    private bool Mostly(Func<double, bool> test) => values.Length > 0 && values.Count(test) >= 0.9 * cells.Length;
}
