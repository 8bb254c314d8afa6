namespace Lmn;

/// <summary>A panel with its missing cells filled, in the data's own units.</summary>
/// <param name="Values">The data, with each missing cell at its conditional mean given all that was observed.</param>
/// <param name="StandardDeviation">The conditional standard deviation, which is zero where a value was observed.</param>
public sealed record Imputation(Panel Values, Panel StandardDeviation);
