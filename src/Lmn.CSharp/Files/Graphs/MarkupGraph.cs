using System.Globalization;

namespace Lmn;

/// <summary>A node or edge of a GraphML or GML file, with its attributes by <see cref="Row.KeyOf"/>.</summary>
internal sealed record MarkupElement(int Line)
{
    public Dictionary<string, string> Attributes { get; } = [];

    public string? this[string key] =>
        Attributes.TryGetValue(key, out string? value) && UserText.Name(value) is { Length: > 0 } name ? name : null;

    public string Require(string key) => this[key] ?? throw GraphBuilder.Error(Line, $"has a node or edge with no {key}", "Give it one.");
}

/// <summary>What GraphML and GML have in common: nodes with an id, and edges with a source and a target.</summary>
internal sealed class MarkupGraph
{
    public List<MarkupElement> Nodes { get; } = [];

    public List<MarkupElement> Edges { get; } = [];

    /// <summary>Null when the file does not say.</summary>
    public bool? Directed { get; set; }

    public MarkupElement Add(bool isNode, int line)
    {
        var list = isNode ? Nodes : Edges;
        list.Add(new(line));
        GraphBuilder.RequireSize(Nodes.Count, Edges.Count);
        return list[^1];
    }

    public Graph ToGraph(GraphOptions options)
    {
        List<string> notes = [];
        if (Directed is { } declared && declared != options.Directed)
        {
            notes.Add($"The graph is {(declared ? "directed" : "undirected")}, as the file declares.");
        }

        var names = Names(options.Nodes, notes);
        var builder = new GraphBuilder(Directed ?? options.Directed, notes);
        Nodes.ForEach(node => builder.AddNode(names[node.Require("id")]));

        string[] keys = [.. Edges.SelectMany(edge => edge.Attributes.Keys).Distinct()];
        string? type = Array.Find(keys, GraphBuilder.NamesType);
        var (value, meaning) = Values(keys, options.EdgeValues);
        foreach (var edge in Edges)
        {
            string End(string key) => names.GetValueOrDefault(edge.Require(key))
                ?? throw GraphBuilder.Error(
                    edge.Line,
                    $"has an edge to {Wording.Quote(edge.Require(key))}, which is not the id of a node",
                    "Add the node, or correct the id.");
            double number = value is null ? 1 : Number(edge, value);
            builder.AddEdge(edge.Line, End("source"), End("target"), number, meaning, type is null ? "" : edge[type] ?? "");
        }

        return builder.Build();
    }

    private static double Number(MarkupElement edge, string key) =>
        double.TryParse(edge[key], NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw GraphBuilder.Error(
                edge.Line,
                $"has an edge whose {key}, {Wording.Quote(edge[key] ?? "")}, is not a number",
                $"Correct it, or give {GraphBuilder.IgnoreValues}.");

    private (string? Key, EdgeValues Meaning) Values(string[] keys, EdgeValues? asked)
    {
        string? named = keys.Where(key => GraphBuilder.Meaning(key) is not null)
            .MinBy(key => GraphBuilder.Meaning(key) != (asked ?? EdgeValues.Distance));
        string? key = named ?? (Edges.Exists(edge => edge["value"] is not (null or "1")) ? "value" : null);
        return key is null || asked == EdgeValues.Ignore
            ? (null, EdgeValues.Ignore)
            : (key, asked ?? GraphBuilder.Meaning(key) ?? throw GraphBuilder.Unexplained("the edges' attribute 'value'"));
    }

    /// <summary>Each id's name: its label if those tell the nodes apart, unless the data's nodes match something else better.</summary>
    private Dictionary<string, string> Names(IReadOnlyList<string>? wanted, List<string> notes)
    {
        var ids = new HashSet<string>();
        if (Nodes.Find(node => !ids.Add(node.Require("id"))) is { } repeat)
        {
            throw GraphBuilder.Error(
                repeat.Line, $"repeats the node id {Wording.Quote(repeat.Require("id"))}", "Give each node an id of its own.");
        }

        string[] sources = ["label", "name", "id"];
        string key = sources
            .Where(source => Nodes.Select(node => node[source]).OfType<string>().Distinct().Count() == Nodes.Count)
            .MaxBy(source => wanted?.Intersect(Nodes.Select(node => node[source])).Count() ?? 0)!;
        if (key == "id" && Nodes.Exists(node => (node["label"] ?? node["name"]) is not null))
        {
            notes.Add("The nodes are named by their ids, because their labels are absent, repeated or unlike the data's names.");
        }

        return Nodes.ToDictionary(node => node.Require("id"), node => node.Require(key));
    }
}
