namespace Lmn.Cli;

/// <summary>The words of the choices that several commands share.</summary>
internal static class Words
{
    public static (string, Family)[] Families =>
        [("fignar", Family.Fignar), ("gnarfi", Family.Gnarfi), ("gnar", Family.Gnar), ("fivar", Family.Fivar), ("varfi", Family.Varfi)];

    public static (string, Sharing)[] Sharings => [("global", Sharing.Global), ("individual", Sharing.Individual)];

    public static (string, Sharing)[] Poolings => [.. Sharings, ("pooled", Sharing.Pooled)];

    public static (string, VarianceForm)[] Variances =>
        [("global", VarianceForm.Global), ("individual", VarianceForm.Individual), ("full", VarianceForm.Full)];

    public static (string, LikelihoodMethod)[] Methods => [("exact", LikelihoodMethod.Exact), ("conditional", LikelihoodMethod.Conditional)];

    public static (string, ForecastMethod)[] Forecasts =>
        [("ef", ForecastMethod.Expectation), ("dlf", ForecastMethod.DurbinLevinson), ("rf", ForecastMethod.Recursive)];

    public static (string, Transform)[] Transforms => [("none", Transform.Identity), ("log", Transform.Log), ("sqrt", Transform.Sqrt)];

    public static (string, MissingCells)[] Missing => [("exact", MissingCells.Exact), ("interpolate", MissingCells.Interpolate)];

    /// <summary>A stage for each lag, or "none" for no lags.</summary>
    public static int[] Stages(string text) => text.Trim() is "none" or "" ? [] : [.. text.Split(',').Select(Verb.ToInteger)];
}
