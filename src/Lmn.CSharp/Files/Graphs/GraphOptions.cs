namespace Lmn;

/// <summary>What the number on an edge means.</summary>
public enum EdgeValues
{
    /// <summary>Larger is farther.</summary>
    Distance,

    /// <summary>Larger is closer: the distance is 1 / weight, and a weight of 0 is no edge.</summary>
    Weight,

    /// <summary>Every edge has distance 1.</summary>
    Ignore,
}

/// <summary>How to read a graph. Whatever is left unset is found from the file.</summary>
public sealed record GraphOptions : TableOptions
{
    /// <summary>Whether an edge acts only from its first node to its second. A file that says which it is overrides this.</summary>
    public bool Directed { get; init; }

    /// <summary>What the number on an edge means.</summary>
    public EdgeValues? EdgeValues { get; init; }

    /// <summary>
    /// The data's nodes, in order. The graph takes their spelling. They name the nodes of a file that only numbers them, and tell names
    /// from headers and ids.
    /// </summary>
    public IReadOnlyList<string>? Nodes { get; init => field = value is null ? null : Guard.List(value); }
}
