namespace Lmn;

/// <summary>Gathers edges as files list them, with loops, repeats and weights, into a graph.</summary>
internal sealed class GraphBuilder(bool directed, List<string> notes)
{
    private readonly OrderedDictionary<string, bool> nodes = [];
    private readonly OrderedDictionary<(string, string, string), (Edge Edge, int Line)> edges = [];
    private int loops, repeats, weightless;

    /// <summary>Whether an edge listed from both ends is too ordinary for a note.</summary>
    public bool ExpectsBothDirections { get; init; }

    /// <summary>What a heading or attribute says that an edge's number means.</summary>
    public static EdgeValues? Meaning(string key) => key switch
    {
        "dist" or "length" or "km" or "miles" or "cost" => EdgeValues.Distance,
        "w" or "strength" or "similarity" => EdgeValues.Weight,
        _ when key.Contains("weight", StringComparison.Ordinal) => EdgeValues.Weight,
        _ when key.Contains("distance", StringComparison.Ordinal) || key is "distkm" or "lengthkm" => EdgeValues.Distance,
        _ => null,
    };

    public static bool NamesType(string key) => key is "type" or "edgetype" or "kind";

    public static Remedy IgnoreValues => new(RemedyKind.EdgeValues, EdgeValues.Ignore);

    public static LmnException Unexplained(string what) => new(
        ErrorKind.Graph,
        $"The numbers in {what} could be distances or weights.",
        $"Say which with {Remedy.OneOf(RemedyKind.EdgeValues, Enum.GetValues<EdgeValues>())}.");

    public static LmnException Error(int line, string problem, Advice fix) =>
        new(ErrorKind.Graph, $"Line {line} {problem}.", fix) { Row = line };

    public void AddNode(string name)
    {
        nodes.TryAdd(name, true);
        RequireSize(nodes.Count, 0);
    }

    public void AddEdge(int line, string from, string to, double value, EdgeValues meaning, string type = "")
    {
        AddNode(from);
        AddNode(to);
        if (from == to)
        {
            loops++;
        }
        else if (meaning == EdgeValues.Weight && value == 0)
        {
            weightless++;
        }
        else
        {
            var edge = new Edge(from, to, meaning switch { EdgeValues.Distance => value, EdgeValues.Weight => 1 / value, _ => 1 }, type);
            Add(line, edge.Distance is >= 1e-150 and <= 1e150 ? edge : throw Error(
                line,
                FormattableString.Invariant($"gives {Describe(edge)} the {(meaning == EdgeValues.Weight ? "weight" : "distance")} {value}"),
                $"Make it positive and finite, or give {IgnoreValues}."));
        }
    }

    public Graph Build()
    {
        var graph = new Graph(edges.Values.Select(entry => entry.Edge), nodes.Keys, directed);
        Note(loops, $"Dropped {Wording.Count(loops, "self-loop")}: a node's own past is in the model already.");
        Note(ExpectsBothDirections ? 0 : repeats, $"Merged {Wording.Count(repeats, "edge")} listed again between the same nodes.");
        Note(weightless, $"Dropped {Wording.Count(weightless, "edge")} of weight 0.");
        Note(graph.IsolatedNodes.Count, $"No edge touches {Wording.List(graph.IsolatedNodes)}.");
        Note(nodes.Count == 0 ? 1 : 0, "The file lists no edges.");
        return new(graph.Inner, notes);
    }

    public static void RequireSize(int nodeCount, int edgeCount)
    {
        if (nodeCount > Core.Limits.Nodes || edgeCount > Core.Limits.Edges)
        {
            throw new LmnException(
                ErrorKind.Size,
                $"The graph is past the limit of {Core.Limits.Nodes} nodes and {Core.Limits.Edges} edges.",
                "Use a smaller or sparser graph.");
        }
    }

    private static string Describe(Edge edge) => $"the edge {Wording.Quote(edge.From)}-{Wording.Quote(edge.To)}";

    private void Add(int line, Edge edge)
    {
        var key = directed || string.CompareOrdinal(edge.From, edge.To) < 0
            ? (edge.From, edge.To, edge.Type)
            : (edge.To, edge.From, edge.Type);
        if (edges.TryAdd(key, (edge, line)))
        {
            RequireSize(0, edges.Count);
            return;
        }

        var earlier = edges[key];
        repeats += Math.Abs(earlier.Edge.Distance / edge.Distance - 1) <= 1e-9 ? 1 : throw Error(
            line,
            $"gives {Describe(edge)} another value than line {earlier.Line} does",
            earlier.Edge.From == edge.From
                ? Advice.Of($"Keep one of them, or give {IgnoreValues}.")
                : Advice.Of($"Give {RemedyKind.Directed} if the two directions differ, or {IgnoreValues}."));
    }

    private void Note(int count, string note)
    {
        if (count > 0)
        {
            notes.Add(note);
        }
    }
}
