namespace Lmn;

/// <summary>What goes into the <see cref="Report"/> of a fit.</summary>
public sealed record ReportOptions
{
    /// <summary>The heading. By default, the model's name.</summary>
    public string? Title { get; init; }

    /// <summary>Where the nodes are. Without them, the network is laid out by its edges.</summary>
    public Coordinates? Coordinates { get; init; }

    /// <summary>The number of steps to forecast.</summary>
    public int Horizon { get; init; } = 14;

    /// <summary>The coverage of the estimates' intervals, and of the widest band of each forecast.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Which forecast. By default the exact one, or the recursive one for complete data of more than 100 nodes.</summary>
    public ForecastMethod? ForecastMethod { get; init; }

    /// <summary>The regressors on the rows to come, when the fit's own do not run that far.</summary>
    public Regressors? FutureRegressors { get; init; }

    /// <summary>The last lag of the plots of autocorrelation by node. By default 40, or a quarter of the rows if that is less.</summary>
    public int? Lags { get; init; }

    /// <summary>The nodes whose panels come first. By default all of up to 18, or else 12 that span the range of d.</summary>
    public IReadOnlyList<string>? Nodes { get; init => field = value is null ? null : Guard.List(value); }

    internal static void RequireLevel(double level) =>
        Require(level is > 0 and < 1, $"The level is {level}.", "Give a probability between 0 and 1, such as 0.95.");

    /// <summary>Refuses a mistaken setting at once, since a part of the page that fails only says so there.</summary>
    internal void Check(FitResult fit)
    {
        RequireLevel(Level);
        Require(Horizon >= 1, $"The horizon is {Horizon}.", "Ask for at least one step.");
        Require(!(Lags < 1 || Lags >= fit.Residuals.RowCount), $"The last lag is {Lags}.", "Use at least 1, and fewer than the rows.");
        Coordinates?.Select(fit.Model.Nodes);
    }

    private static void Require(bool holds, FormattableString cause, string fix)
    {
        if (!holds)
        {
            throw new LmnException(ErrorKind.Setting, FormattableString.Invariant(cause), fix);
        }
    }
}
