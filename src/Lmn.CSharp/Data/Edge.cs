namespace Lmn;

/// <summary>A link between two nodes. In a directed graph, the past of <paramref name="From"/> acts on <paramref name="To"/>.</summary>
/// <param name="From">The name of one node.</param>
/// <param name="To">The name of the other.</param>
/// <param name="Distance">Positive. Neighbours are weighted by 1 / distance.</param>
/// <param name="Type">Each type of edge has its own β. Empty when edges are all of one kind.</param>
public sealed record Edge(string From, string To, double Distance = 1, string Type = "");
