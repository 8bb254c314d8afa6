namespace Lmn;

/// <summary>One node's observed values, as the paper's appendix describes them.</summary>
/// <param name="Node">The node's name.</param>
/// <param name="Mean">The sample mean.</param>
/// <param name="StandardDeviation">With n − 1.</param>
/// <param name="Skewness">Zero for a symmetric distribution.</param>
/// <param name="Kurtosis">3 for the normal distribution.</param>
/// <param name="Autocorrelation">At lag 1. Null when no two rows in succession were observed.</param>
/// <param name="PercentMissing">From 0 to 100.</param>
public sealed record NodeSummary(
    string Node, double Mean, double StandardDeviation, double Skewness, double Kurtosis, double? Autocorrelation, double PercentMissing);
