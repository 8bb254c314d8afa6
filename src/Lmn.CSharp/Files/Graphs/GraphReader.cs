namespace Lmn;

/// <summary>Tells the graph formats apart by their content.</summary>
internal static class GraphReader
{
    public static Graph Read(byte[] bytes, GraphOptions options)
    {
        // XML that has a declaration names its own encoding.
        if (options.Encoding is null && bytes.AsSpan().StartsWith("<?xml"u8))
        {
            return GraphMl.Read(bytes).ToGraph(options);
        }

        if (!Table.IsWorkbook(bytes))
        {
            string text = TextDecoder.Decode(bytes, options.Encoding);
            if (text.AsSpan().TrimStart().StartsWith('<'))
            {
                return GraphMl.Read(text.TrimStart()).ToGraph(options);
            }

            if (Gml.Recognises(text))
            {
                return Gml.Read(text).ToGraph(options);
            }
        }

        var table = Table.Read(bytes, options, ErrorKind.Graph);
        if (options.Skip is null)
        {
            table.DropTitles(CountTitles(table));
        }

        return AdjacencyMatrix.Find(table)?.Read(options) ?? EdgeList.Read(table, options);
    }

    /// <summary>Titles end at an edge list's header, or else at the first row with more than one cell.</summary>
    private static int CountTitles(Table table)
    {
        var top = table.Rows.Take(Table.MaxTitleRows).ToList();
        int header = top.FindIndex(row => EdgeList.Ends(row) is not null);
        return header >= 0 ? header : Math.Max(0, top.FindIndex(row => row.Extent > 1));
    }
}
