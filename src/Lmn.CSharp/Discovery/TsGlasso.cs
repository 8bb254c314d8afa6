namespace Lmn;

/// <summary>
/// The time series graphical lasso: it joins the pairs of nodes that stay dependent given all the others. Each series
/// is first fractionally differenced by its local Whittle d, and standardised.
/// </summary>
public sealed record TsGlasso
{
    /// <summary>The penalty: a larger one gives fewer edges. By default BIC chooses it.</summary>
    public double? Lambda { get; init; }

    /// <summary>How many values of λ BIC chooses from. By default 30.</summary>
    public int PathLength { get; init; } = Core.TsGlasso.settings.PathLength;

    /// <summary>
    /// Whether BIC scores each graph by its best fit with no penalty, as it does by default. False scores the penalised
    /// estimate, as the method's authors do, which takes in false edges to undo the shrinkage of true ones.
    /// </summary>
    public bool Refit { get; init; } = Core.TsGlasso.settings.Refit;

    /// <summary>The number of blocks of frequencies. By default 2 to 4 as the rows allow, or fewer for many nodes.</summary>
    public int? Blocks { get; init; }

    /// <summary>The most steps of the solver for each λ. By default 2000.</summary>
    public int MaxIterations { get; init; } = Core.TsGlasso.settings.MaxIterations;

    internal Core.TsGlassoSettings Settings => new(Lambda.ToOption(), PathLength, Refit, Blocks.ToOption(), MaxIterations);

    /// <summary>Finds the graph. Missing cells are interpolated.</summary>
    /// <exception cref="LmnException">An option is out of range, a node is constant, or there are too few rows.</exception>
    public TsGlassoResult Find(Panel panel, CancellationToken cancellationToken = default) => Find(panel, null, cancellationToken);

    /// <summary>Finds the graph, and reports each λ as it is tried.</summary>
    /// <exception cref="LmnException">An option is out of range, a node is constant, or there are too few rows.</exception>
    public TsGlassoResult Find(Panel panel, IProgress<ProgressUpdate>? progress, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(panel);
        return new(Core.TsGlasso.runWith(Interop.Monitor(progress, cancellationToken), Settings, panel.Inner).OrThrow());
    }
}
