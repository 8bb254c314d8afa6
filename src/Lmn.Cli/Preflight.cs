using Microsoft.FSharp.Core;

namespace Lmn.Cli;

/// <summary>Checks the limits of a command's later steps before its first. Each step checks its own as it starts.</summary>
internal static class Preflight
{
    /// <summary>Refuses if each of these models is too large even in its least form, and so on any graph.</summary>
    public static void Fits(IEnumerable<ModelSpec> specs, Panel panel)
    {
        var limits = specs.Select(spec => Limit(Core.Feasibility.ofFit(Least(spec), spec.Regressors.AttachTo(panel)))).ToList();
        if (limits is [{ } first, ..] && !limits.Contains(null))
        {
            throw first;
        }
    }

    /// <summary>The same for a backtest's first fit and its forecasts.</summary>
    public static void Backtest(ModelSpec spec, Panel panel, BacktestOptions options)
    {
        if (Limit(Core.BacktestModule.check(options.ToCore(), Least(spec), spec.Regressors.AttachTo(panel))) is { } limit)
        {
            throw limit;
        }
    }

    public static void Covariance(ModelSpec spec, Panel panel) => Core.Feasibility.ofCovariance(spec.ToCore(), spec.Regressors.AttachTo(panel)).OrThrow();

    /// <summary>For impulse responses and filters, to each lag that was asked for.</summary>
    public static void Coefficients(Model model, params IEnumerable<int?> lags)
    {
        foreach (int lag in lags.OfType<int>())
        {
            Core.Feasibility.ofCoefficients(lag, model.Inner).OrThrow();
        }
    }

    private static Core.Spec Least(ModelSpec spec)
    {
        ModelSpec plain = spec is NetworkSpec network ? network with { Stages = [], Common = false, Links = default } : (VectorSpec)spec with { Lags = 0 };
        return (plain with { Variance = VarianceForm.Individual, Fixed = new Dictionary<string, double>() }).ToCore();
    }

    // Any other fault may be one of the least form alone.
    private static LmnException? Limit(FSharpResult<Unit, Core.LmnError> outcome) =>
        outcome is { IsError: true, ErrorValue.Kind.IsSize: true } ? outcome.ErrorValue.ToException() : null;
}
