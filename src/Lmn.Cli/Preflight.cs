namespace Lmn.Cli;

/// <summary>Checks the limits of a command's later steps before its first. Each step checks its own as it starts.</summary>
internal static class Preflight
{
    /// <summary>Refuses to look for a graph if every one of these models is too large even with no graph and no lags.</summary>
    public static void AnyGraph(IEnumerable<ModelSpec> specs, Panel panel)
    {
        Core.LmnError? limit = null;
        foreach (var spec in specs)
        {
            var least = spec is NetworkSpec network ? network with { Stages = [], Common = false, Links = default } : spec;
            var outcome = Core.Feasibility.ofFit((least with { Fixed = new Dictionary<string, double>() }).ToCore(), spec.Regressors.AttachTo(panel));
            if (outcome.IsOk || !outcome.ErrorValue.Kind.IsSize)
            {
                return;
            }

            limit ??= outcome.ErrorValue;
        }

        if (limit is not null)
        {
            throw limit.ToException();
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
}
