namespace Lmn;

/// <summary>A square table whose cell (i, j) is the edge from node i to node j. Names may run along the top, the side, both or neither.</summary>
internal sealed class AdjacencyMatrix(Table table, Row? header, int side)
{
    private readonly List<Row> rows = header is null ? table.Rows : table.Rows[1..];

    private int Size => rows.Count;

    /// <summary>The table as a matrix, or null when it is not shaped like one.</summary>
    public static AdjacencyMatrix? Find(Table table)
    {
        var first = table.Rows[0];
        if (EdgeList.Ends(first) is not null)
        {
            return null;
        }

        // R leaves out the corner cell.
        AdjacencyMatrix[] readings =
            [new(table, null, 0), new(table, first, 1), new(table, first.Indented(), 1), new(table, first, 0), new(table, null, 1)];
        return Array.Find(readings, reading => reading.Fits());
    }

    public Graph Read(GraphOptions options)
    {
        string[] names = Names(options);
        int[] columns = Columns(names);
        rows.ForEach(row => table.RequireWidth(row, side + Size));
        var numbers = NumberText.For(table, rows, columns);
        double Cell(int i, int j) =>
            NumberText.IsMissing(rows[i][columns[j]]) || IsInfinite(rows[i][columns[j]])
                ? 0
                : numbers.Require(table, rows[i], columns[j], "entry");

        var entries = new List<(int From, int To, double Value)>();
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
            {
                if (Cell(i, j) is not 0 and var value)
                {
                    entries.Add((i, j, value));
                }
            }

            GraphBuilder.RequireSize(Size, (entries.Count - Size) / 2);
        }

        // One triangle may stand for both, but a matrix that is otherwise lopsided is a directed graph.
        bool triangular = entries.TrueForAll(entry => entry.From <= entry.To) || entries.TrueForAll(entry => entry.From >= entry.To);
        if (!options.Directed && !triangular && entries.Find(entry => Cell(entry.To, entry.From) == 0) is { Value: not 0 } lone)
        {
            throw GraphBuilder.Error(
                rows[lone.From].Line,
                $"has an edge from {Wording.Quote(names[lone.From])} to {Wording.Quote(names[lone.To])}, and the matrix has none back",
                $"Give {RemedyKind.Directed}, or make the matrix symmetric.");
        }

        var meaning = options.EdgeValues ?? Meaning(entries);
        var builder = new GraphBuilder(options.Directed, table.Notes) { ExpectsBothDirections = true };
        Array.ForEach(names, builder.AddNode);
        entries.ForEach(entry => builder.AddEdge(rows[entry.From].Line, names[entry.From], names[entry.To], entry.Value, meaning));
        return builder.Build();
    }

    private static bool IsInfinite(string cell) => cell is "Inf" or "inf" or "Infinity";

    private static bool IsEntry(string cell) => NumberText.IsMissing(cell) || IsInfinite(cell) || NumberText.Loose(cell) is not null;

    private bool Fits()
    {
        int width = side + Size;
        if (Size < 2 || (header?.Extent ?? width) != width || rows[0].Count < width || rows[0].Extent > width)
        {
            return false;
        }

        if (header is null && side == 1 && IsEntry(rows[0][0]))
        {
            return false;
        }

        // A short list of edges between numbered nodes can be square too, but its diagonal is arbitrary.
        bool plausible = Size > 3 || (header is not null && side == 1 ? NamesAgree(header) : HasPlainDiagonal());
        return plausible && Enumerable.Range(side, Size).All(column => IsEntry(rows[0][column]));
    }

    private bool NamesAgree(Row top) => !rows.Select(row => row.Name(0)).Except(Enumerable.Range(1, Size).Select(top.Name)).Any();

    private bool HasPlainDiagonal() => rows.Select((row, i) => NumberText.Loose(row[side + i]) ?? 0).Distinct().ToArray() is [0 or 1];

    private string[] Names(GraphOptions options)
    {
        string[] names = side == 1 ? [.. rows.Select(row => row.Name(0))]
            : header is not null ? [.. Enumerable.Range(0, Size).Select(header.Name)]
            : Unnamed(options);
        return names.Distinct().Count(name => name.Length > 0) == Size
            ? names
            : throw table.Error(
                null, $"The matrix's names are not all present and different: {Wording.List(names)}.", "Give each node a name of its own.");
    }

    private string[] Unnamed(GraphOptions options)
    {
        if (options.Nodes is { } nodes && nodes.Count != Size)
        {
            throw table.Error(
                null,
                $"The matrix has {Size} rows and no names, and the data has {Wording.Count(nodes.Count, "node")}.",
                "Put the nodes' names in a header, or give a row for each node.");
        }

        string naming = options.Nodes is null ? "named n1, n2 and so on" : "taken as the data's nodes, in order";
        table.Notes.Add($"The matrix has no names, so its rows are {naming}.");
        return [.. options.Nodes ?? Enumerable.Range(1, Size).Select(number => $"n{number}")];
    }

    /// <summary>The column of each node, which need not be in the order of the rows.</summary>
    private int[] Columns(string[] names)
    {
        if (header is null)
        {
            return [.. Enumerable.Range(side, Size)];
        }

        var columns = Enumerable.Range(side, Size).DistinctBy(header.Name).ToDictionary(header.Name);
        return names.Except(columns.Keys).ToArray() is [_, ..] absent
            ? throw table.Error(
                header,
                $"The matrix has rows for {Wording.List(absent)}, and no such columns.",
                "Use the same names along the top and the side.")
            : [.. names.Select(name => columns[name])];
    }

    private EdgeValues Meaning(List<(int From, int To, double Value)> entries)
    {
        if (entries.TrueForAll(entry => entry.From == entry.To || entry.Value == 1))
        {
            return EdgeValues.Ignore;
        }

        // No node is at a distance from itself.
        if (entries.Count(entry => entry.From == entry.To) < Size)
        {
            throw GraphBuilder.Unexplained("the matrix");
        }

        table.Note($"The matrix has no zero on its diagonal, so its numbers are taken as weights; {RemedyKind.EdgeValues} says otherwise.");
        return EdgeValues.Weight;
    }
}
