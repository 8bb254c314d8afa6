namespace Lmn;

/// <summary>
/// The paper's GNAR(∞) search: of many random graphs, the one on which a high-order least-squares GNAR best predicts
/// the last stretch of the data. The same seed gives the same graph on any number of cores.
/// </summary>
public sealed record GnarSearch
{
    /// <summary>How many Erdős–Rényi graphs to draw. By default 1000.</summary>
    public int Candidates { get; init; } = Defaults.Candidates;

    /// <summary>The order of the GNAR that stands in for long memory. By default 10.</summary>
    public int Lags { get; init; } = Defaults.Lags;

    /// <summary>The stage at every lag, by default 1. A graph that is not this deep is passed over.</summary>
    public int Stage { get; init; } = Defaults.Stage;

    /// <summary>Whether nodes share α, as they do by default.</summary>
    public Sharing Alpha { get; init; } = (Sharing)Defaults.Alpha.Tag;

    /// <summary>The chance of each edge. By default a node has 4 neighbours on average, and at most half of the others.</summary>
    public double? EdgeProbability { get; init; }

    /// <summary>The number of last rows on which graphs are scored and not fitted. By default a fifth of the data.</summary>
    public int? Holdout { get; init; }

    /// <summary>The seed of the random graphs. By default 1.</summary>
    public int Seed { get; init; } = Defaults.Seed;

    internal Core.GnarSearchSettings Settings =>
        new(Candidates, Lags, Stage, Alpha.ToCore(), EdgeProbability.ToOption(), Holdout.ToOption(), Seed);

    private static Core.GnarSearchSettings Defaults => Core.GnarSearch.settings;

    /// <summary>Runs the search. Missing cells are interpolated.</summary>
    /// <exception cref="LmnException">An option is out of range, a node is constant, or there are too few rows.</exception>
    public GnarSearchResult Find(Panel panel, CancellationToken cancellationToken = default) => Find(panel, null, cancellationToken);

    /// <summary>Runs the search, and reports each graph as it is scored.</summary>
    /// <exception cref="LmnException">An option is out of range, a node is constant, or there are too few rows.</exception>
    public GnarSearchResult Find(Panel panel, IProgress<ProgressUpdate>? progress, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(panel);
        return new(Core.GnarSearch.runWith(Interop.Monitor(progress, cancellationToken), Settings, panel.Inner).OrThrow());
    }
}
