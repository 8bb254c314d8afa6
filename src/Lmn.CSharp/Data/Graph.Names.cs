namespace Lmn;

public sealed partial class Graph
{
    /// <summary>The notes that cast doubt on the edges.</summary>
    internal IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Whether the file's numbers were taken as positions among the data's nodes.</summary>
    internal bool IsByPosition { get; private init; }

    internal Graph Doubted(string warning) => new(Inner, [.. Notes, warning]) { Warnings = [.. Warnings, warning], IsByPosition = IsByPosition };

    /// <summary>The graph with each node spelled as the data spells it, and a last note that says so. Itself if none differs.</summary>
    internal Graph Respelled(NodeNames data) =>
        data.Respell(Nodes) is { Count: > 0 } spellings ? new(Renamed(spellings), [.. Notes, NodeNames.Note("the graph", spellings)]) : this;

    /// <summary>The graph with the data's name for each position.</summary>
    internal Graph Numbered(Dictionary<string, string> names) =>
        new(Renamed(names), [.. Notes, $"The graph's nodes are taken as positions among the data's: {NodeNames.Examples(names)}."]) { IsByPosition = true };

    private Core.Graph Renamed(Dictionary<string, string> names)
    {
        string Name(string node) => names.GetValueOrDefault(node, node);
        return Build(new(Edges.Select(edge => edge with { From = Name(edge.From), To = Name(edge.To) })), Nodes.Select(Name), IsDirected);
    }
}
