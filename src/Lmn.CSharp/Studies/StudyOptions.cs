namespace Lmn;

/// <summary>One of several parts of a study or a backtest, which together hold each replicate or block once.</summary>
/// <param name="Number">Which part, from 1.</param>
/// <param name="Count">How many parts there are.</param>
public sealed record StudyShard(int Number, int Count)
{
    internal void Require()
    {
        if (Number < 1 || Number > Count)
        {
            throw new LmnException(ErrorKind.Setting, $"There is no shard {Number} of {Count}.", "Shards run from 1/N to N/N.");
        }
    }

    /// <summary>Items, counted from 0, are dealt to the parts in turn.</summary>
    internal bool Has(int item) => item % Count == Number - 1;
}

/// <summary>How to run a <see cref="Study"/>.</summary>
public sealed record StudyOptions
{
    /// <summary>How many replicates of each case. By default the study's own number, or its file's when it resumes.</summary>
    public int? Replicates { get; init; }

    /// <summary>With a case's name and a replicate's number, it fixes that replicate's data. By default 1.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The study file. Each replicate is added as it finishes, and those already there are not run again.</summary>
    public string? Path { get; init; }

    /// <summary>The part to run. By default all of it.</summary>
    public StudyShard Shard { get; init => field = Guard.NotNull(value); } = new(1, 1);
}
