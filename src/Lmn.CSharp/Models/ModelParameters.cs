using System.Diagnostics.CodeAnalysis;
using Microsoft.FSharp.Collections;

namespace Lmn;

/// <summary>The values that define a model. Where a list allows it, one value stands for all nodes.</summary>
public sealed record ModelParameters(Family Family, IReadOnlyList<string> Nodes)
{
    /// <summary>Which of the five models it is.</summary>
    public Family Family { get; init; } = Family;

    /// <summary>The names of the nodes, in the order of the lists.</summary>
    public IReadOnlyList<string> Nodes { get; init => field = Guard.List(value); } = Guard.List(Nodes);

    /// <summary>The graph of a network model.</summary>
    public Graph Graph { get; init => field = Guard.NotNull(value); } = Graph.None;

    /// <summary>For each lag of a network model, one α or one per node.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Alpha { get; init => field = Guard.Rows(value); } = ValueList.Of<IReadOnlyList<double>>();

    /// <summary>For each lag of a network model, a β per stage, or with edge types one for each type within each stage.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Beta { get; init => field = Guard.Rows(value); } = ValueList.Of<IReadOnlyList<double>>();

    /// <summary>For each lag of a vector model, the rows of its matrix.</summary>
    public IReadOnlyList<IReadOnlyList<IReadOnlyList<double>>> Ar
    {
        get;
        init => field = new ValueList<IReadOnlyList<IReadOnlyList<double>>>(Guard.List(value).Select(lag => Guard.Rows(lag, nameof(value))));
    } = ValueList.Of<IReadOnlyList<IReadOnlyList<double>>>();

    /// <summary>The long memory, each value above −1 and below ½. Empty for GNAR.</summary>
    public IReadOnlyList<double> D { get; init => field = Guard.List(value); } = ValueList.Of<double>();

    /// <summary>The variance of independent innovations. It is not used when there is a <see cref="Covariance"/>.</summary>
    [AllowNull]
    public IReadOnlyList<double> Variance { get; init => field = new ValueList<double>(value ?? []); } = ValueList.Of<double>(1);

    /// <summary>The rows of a full Σ.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Covariance { get; init => field = value is null ? null : Guard.Rows(value); }

    /// <summary>The mean, or for differenced data the drift.</summary>
    public IReadOnlyList<double> Mean { get; init => field = Guard.List(value); } = ValueList.Of<double>(0);

    /// <summary>What is done to the data first.</summary>
    public Transform Transform { get; init; }

    /// <summary>Whether the process is that of the first differences.</summary>
    public bool Differenced { get; init; }

    /// <summary>The trend, seasons, level shifts and regressors.</summary>
    public IReadOnlyList<Effect> Effects { get; init => field = Guard.List(value); } = ValueList.Of<Effect>();

    /// <summary>Where t = 0 for the effects. When null, it is the first row of whatever data the model is given.</summary>
    public TimeOrigin? Origin { get; init; }

    internal static ModelParameters Of(Core.Parameters source)
    {
        var network = source.Autoregression as Core.Autoregression.Network;
        var full = source.Noise as Core.Noise.Covariance;
        return new((Family)source.Family.Tag, [.. source.Nodes])
        {
            Graph = network is null ? Graph.None : new(network.graph),
            Alpha = Rows(network?.alpha),
            Beta = Rows(network?.beta),
            Ar = [.. (source.Autoregression as Core.Autoregression.Free)?.matrices.Select(Rows) ?? []],
            D = [.. source.D],
            Variance = [.. (source.Noise as Core.Noise.Variances)?.values ?? full!.rows.Select((row, i) => row[i])],
            Covariance = full is null ? null : Rows(full.rows),
            Mean = [.. source.Mean],
            Transform = (Transform)source.Transform.Tag,
            Differenced = source.Differenced,
            Effects = [.. source.Effects.Select(Effect.Of)],
        };
    }

    internal Core.Parameters ToCore()
    {
        // Whichever kind was filled in is passed on, so that the core can refuse it if it is the wrong one.
        bool free = Family.ToCore().IsNetwork ? Ar.Count > 0 : Alpha.Count + Beta.Count + Graph.Edges.Count == 0;
        return new(
            Family.ToCore(),
            Nodes.ToFSharp(),
            free ? Core.Autoregression.NewFree(Ar.Select(Lists).ToFSharp()) : Core.Autoregression.NewNetwork(Graph.Inner, Lists(Alpha), Lists(Beta)),
            D.ToFSharp(),
            Covariance is null ? Core.Noise.NewVariances(Variance.ToFSharp()) : Core.Noise.NewCovariance(Lists(Covariance)),
            Mean.ToFSharp(),
            Effects.Select(effect => effect.ToCore()).ToFSharp(),
            Transform.ToCore(),
            Differenced);
    }

    private static IReadOnlyList<IReadOnlyList<double>> Rows(FSharpList<FSharpList<double>>? rows) =>
        [.. rows?.Select(IReadOnlyList<double> (row) => [.. row]) ?? []];

    private static FSharpList<FSharpList<double>> Lists(IReadOnlyList<IReadOnlyList<double>> rows) => rows.Select(row => row.ToFSharp()).ToFSharp();
}
