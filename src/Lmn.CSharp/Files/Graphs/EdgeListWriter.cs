namespace Lmn;

/// <summary>Writes from,to,distance[,type][,directed]. A row with only a from declares an isolated node.</summary>
internal static class EdgeListWriter
{
    public static void Write(Graph graph, CsvWriter csv)
    {
        bool typed = graph.EdgeTypes is not [""];
        string[] Tail(string type, string directed) =>
            [.. typed ? [type] : Array.Empty<string>(), .. graph.IsDirected ? [directed] : Array.Empty<string>()];

        csv.WriteRow(["from", "to", "distance", .. Tail("type", "directed")]);

        foreach (var edge in graph.Edges)
        {
            csv.Write(edge.From);
            csv.Write(edge.To);
            csv.Write(edge.Distance);
            csv.WriteRow(Tail(edge.Type, "yes"));
        }

        foreach (string node in graph.IsolatedNodes)
        {
            csv.WriteRow([node, "", "", .. Tail("", "yes")]);
        }
    }
}
