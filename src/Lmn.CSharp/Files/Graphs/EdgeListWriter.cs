namespace Lmn;

/// <summary>Writes from,to,distance[,type][,directed]. A row with only a from declares a node.</summary>
internal static class EdgeListWriter
{
    public static void Write(Graph graph, CsvWriter csv)
    {
        bool typed = graph.EdgeTypes is not [""];
        string[] Tail(string type, string directed) =>
            [.. typed ? [type] : Array.Empty<string>(), .. graph.IsDirected ? [directed] : Array.Empty<string>()];

        csv.WriteRow(["from", "to", "distance", .. Tail("type", "directed")]);

        // Nodes are read in order of first mention, so they are listed only when the edges do not give that order.
        if (!Graph.NodesOf(graph.Edges).SequenceEqual(graph.Nodes))
        {
            foreach (string node in graph.Nodes)
            {
                csv.WriteRow([node, "", "", .. Tail("", "yes")]);
            }
        }

        foreach (var edge in graph.Edges)
        {
            csv.Write(edge.From);
            csv.Write(edge.To);
            csv.Write(edge.Distance);
            csv.WriteRow(Tail(edge.Type, "yes"));
        }
    }
}
