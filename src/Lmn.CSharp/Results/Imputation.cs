namespace Lmn;

/// <summary>A panel with its missing cells filled, in the data's own units.</summary>
public sealed record Imputation(Panel Values, Panel StandardDeviation)
{
    /// <summary>The data, with each missing cell at its conditional mean given all that was observed.</summary>
    public Panel Values { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Values);

    /// <summary>The conditional standard deviation, which is zero where a value was observed.</summary>
    public Panel StandardDeviation { get; init => field = Guard.NotNull(value); } = Guard.NotNull(StandardDeviation);

    /// <summary>What to know before trusting the deviations.</summary>
    public IReadOnlyList<string> Warnings { get; init => field = Guard.List(value); } = ValueList.Of<string>();
}
