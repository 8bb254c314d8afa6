using System.Diagnostics.CodeAnalysis;

namespace Lmn;

/// <summary>A link between two nodes. In a directed graph, the past of <see cref="From"/> acts on <see cref="To"/>.</summary>
public sealed record Edge(string From, string To, double Distance = 1, [AllowNull] string Type = "")
{
    /// <summary>The name of one node.</summary>
    public string From { get; init => field = Guard.NotNull(value); } = Guard.NotNull(From);

    /// <summary>The name of the other.</summary>
    public string To { get; init => field = Guard.NotNull(value); } = Guard.NotNull(To);

    /// <summary>Positive. Neighbours are weighted by 1 / distance.</summary>
    public double Distance { get; init; } = Distance;

    /// <summary>Each type of edge has its own β. Empty when edges are all of one kind.</summary>
    [AllowNull]
    public string Type { get; init => field = value ?? ""; } = Type ?? "";
}
