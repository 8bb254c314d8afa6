using Specs = Lmn.Core.SpecModule;

namespace Lmn;

/// <summary>A model whose autoregression follows a graph.</summary>
public abstract record NetworkSpec : ModelSpec
{
    private readonly IReadOnlyList<int>? stages;

    private protected NetworkSpec()
    {
    }

    private protected NetworkSpec(ModelSpec other)
        : base(other)
    {
        if (other is NetworkSpec network)
        {
            (Graph, stages, Alpha) = (network.Graph, network.stages, network.Alpha);
        }
    }

    /// <summary>The graph. A node of the data that it lacks has no neighbours.</summary>
    public Graph Graph { get; init => field = Guard.NotNull(value); } = Graph.None;

    /// <summary>For each lag, how many hops away neighbours still count. By default [1], or [0] when the graph has no edges.</summary>
    public IReadOnlyList<int> Stages
    {
        get => stages ?? ValueList.Of(Graph.Inner.Edges.IsEmpty ? 0 : 1);
        init => stages = Guard.List(value);
    }

    /// <summary>Whether nodes share the effect of their own past.</summary>
    public Sharing Alpha { get; init; }

    /// <summary>Whether it has the same family and settings. The default stages equal the same list given outright.</summary>
    public virtual bool Equals(NetworkSpec? other) => base.Equals(other) && (Graph, Stages, Alpha).Equals((other.Graph, other.Stages, other.Alpha));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(base.GetHashCode(), Graph, Stages, Alpha);

    private protected override Core.Spec Preset() => Specs.withAlpha(Alpha.ToCore(), Family switch
    {
        Family.Fignar => Specs.fignar(Graph.Inner, Stages.ToFSharp()),
        Family.Gnarfi => Specs.gnarfi(Graph.Inner, Stages.ToFSharp()),
        _ => Specs.gnar(Graph.Inner, Stages.ToFSharp()),
    });
}

/// <summary>A network autoregression, fractionally integrated: A(L) D(L) X = ε.</summary>
public sealed record Fignar : NetworkSpec
{
    /// <summary>The model on a graph, or with none on nodes that stand alone.</summary>
    public Fignar(Graph? graph = null) => Graph = graph ?? Graph.None;

    internal Fignar(ModelSpec other)
        : base(other)
    {
    }

    /// <inheritdoc/>
    public override Family Family => Family.Fignar;
}

/// <summary>A network autoregression driven by fractional noise: D(L) A(L) X = ε.</summary>
public sealed record Gnarfi : NetworkSpec
{
    /// <summary>The model on a graph, or with none on nodes that stand alone.</summary>
    public Gnarfi(Graph? graph = null) => Graph = graph ?? Graph.None;

    internal Gnarfi(ModelSpec other)
        : base(other)
    {
    }

    /// <inheritdoc/>
    public override Family Family => Family.Gnarfi;
}

/// <summary>A network autoregression with no long memory. Its conditional method is least squares on rows p+1..T, as in R's GNAR.</summary>
public sealed record Gnar : NetworkSpec
{
    /// <summary>The model on a graph, or with none on nodes that stand alone.</summary>
    public Gnar(Graph? graph = null) => Graph = graph ?? Graph.None;

    internal Gnar(ModelSpec other)
        : base(other)
    {
    }

    /// <inheritdoc/>
    public override Family Family => Family.Gnar;
}
