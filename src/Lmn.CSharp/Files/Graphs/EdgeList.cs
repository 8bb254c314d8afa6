namespace Lmn;

/// <summary>A table with a row per edge. A row with only its first node declares that node.</summary>
internal sealed class EdgeList
{
    private readonly Table table;
    private readonly Row? header;
    private readonly List<Row> rows;
    private readonly int from, to, width;

    private EdgeList(Table table, GraphOptions options)
    {
        this.table = table;
        header = Ends(table.Rows[0]) is not null || HasUnknownHeader(table, options) ? table.Rows[0] : null;
        rows = header is null ? table.Rows : table.Rows[1..];
        width = Math.Max(2, header?.Extent ?? rows.Max(row => row.Extent));

        // Columns with no heading in front are row numbers.
        int first = header is null
            ? rows.Min(row => Enumerable.Range(0, row.Extent).First(column => row.Span(column).Length > 0))
            : header.Find(key => key.Length > 0) ?? 0;
        (from, to) = Ends(table.Rows[0]) ?? (first, first + 1);
        if (header is not null && GraphBuilder.Meaning(header.Key(to)) is not null)
        {
            throw table.Error(header, $"The edges' second node should be in {Describe(to)}.", "Give a list of from,to[,distance].");
        }
    }

    public static Graph Read(Table table, GraphOptions options) => new EdgeList(table, options).Read(options);

    /// <summary>The columns of an edge's two ends, if the row is a header that names them.</summary>
    public static (int From, int To)? Ends(Row row) =>
        row.Find(key => Stem(key) is "from" or "source" or "src" or "origin") is { } from
        && row.Find(key => Stem(key) is "to" or "target" or "dst" or "dest" or "destination") is { } to
            ? (from, to)
            : null;

    private static string Stem(string key) =>
        key.Replace("node", "", StringComparison.Ordinal).Replace("name", "", StringComparison.Ordinal).Replace("id", "", StringComparison.Ordinal);

    private static bool HasUnknownHeader(Table table, GraphOptions options)
    {
        var (first, rest) = (table.Rows[0], table.Rows[1..]);
        if (table.Rows.TrueForAll(row => row.Extent < 2))
        {
            throw table.Error(
                first,
                $"Line {first.Line} is not a pair of nodes, and nor is any other.",
                $"Give a list of from,to[,distance], or name the separator with {RemedyKind.Separator}.");
        }

        string[] names = [first.Name(0), first.Name(1)];
        bool IsNumber(Row row, int column) => NumberText.Loose(row[column]) is not null;
        if (rest.Count == 0 || rest.Exists(row => names.Contains(row.Name(0)) || names.Contains(row.Name(1)))
            || options.Nodes?.Intersect(names).Any() == true)
        {
            return false;
        }

        bool numberedPair = names is [[_, .., '1'], [.., '2']] && names[0][..^1] == names[1][..^1]
            && !rest[0][0].StartsWith(names[0][..^1], StringComparison.Ordinal);
        bool HeadsNumbers(int column) =>
            !NumberText.IsMissing(first[column]) && !IsNumber(first, column) && rest.TrueForAll(row => IsNumber(row, column));
        if (numberedPair || Enumerable.Range(0, first.Extent).Any(HeadsNumbers))
        {
            return true;
        }

        if (Enumerable.Range(0, first.Extent).Any(column => IsNumber(first, column)))
        {
            return false;
        }

        return options.Nodes?.Contains(rest[0].Name(0)) == true
            ? true
            : throw table.Error(
                first,
                $"Line {first.Line} could be a header, or an edge between {Wording.List(names)}.",
                "Start the file with the header from,to.");
    }

    private Graph Read(GraphOptions options)
    {
        int? type = header?.Find(GraphBuilder.NamesType), direction = header?.Find(key => key == "directed");
        int[] others =
            [.. Enumerable.Range(0, width).Where(column => column != from && column != to && column != type && column != direction)];
        var (value, meaning) = Values(others, options.EdgeValues);
        if (others.Where(column => column != value && rows.Exists(row => row.Span(column).Length > 0)).ToArray() is [_, ..] unused)
        {
            table.Notes.Add($"Did not use {string.Join(", ", unused.Take(12).Select(Describe))}.");
        }

        var numbers = NumberText.For(table, rows, value is null ? [] : [value.Value]);
        var builder = new GraphBuilder(direction is { } column ? IsDirected(column) : options.Directed, table.Notes);
        foreach (var row in rows)
        {
            table.RequireWidth(row, Math.Max(Math.Min(row.Extent, width), Math.Max(from, to) + 1));
            var (source, target) = (row.Name(from), row.Name(to));
            if (source.Length == 0 || (target.Length == 0 && value is not null && row[value.Value].Length > 0))
            {
                throw GraphBuilder.Error(row.Line, "has an edge with only one end", "Name both nodes, or remove the line.");
            }

            if (target.Length == 0)
            {
                builder.AddNode(source);
            }
            else
            {
                double number = value is null || source == target
                    ? 1
                    : numbers.Require(table, row, value.Value, meaning == EdgeValues.Weight ? "weight" : "distance");
                builder.AddEdge(row.Line, source, target, number, meaning, type is null ? "" : row.Name(type.Value));
            }
        }

        return builder.Build();
    }

    /// <summary>The column of numbers on the edges, and what they mean.</summary>
    private (int? Column, EdgeValues Meaning) Values(int[] columns, EdgeValues? asked)
    {
        EdgeValues? Meaning(int column) => GraphBuilder.Meaning(header?.Key(column) ?? "");
        bool IsId(int column) => header?.Key(column) is "" or ['i', 'd', ..] or [.., 'i', 'd'];
        if (asked == EdgeValues.Ignore)
        {
            return (null, EdgeValues.Ignore);
        }

        var explained = columns.Where(column => Meaning(column) is not null);
        if (explained.OrderBy(column => Meaning(column) != (asked ?? EdgeValues.Distance)).ToArray() is [var named, ..])
        {
            return (named, asked ?? Meaning(named)!.Value);
        }

        int[] numeric = [.. columns.Where(column => !IsId(column) && rows.Exists(row => NumberText.Loose(row[column]) is not (null or 1)))];
        return (numeric, asked) switch
        {
            ([], _) => (null, EdgeValues.Ignore),
            ([var only], { } meaning) => (only, meaning),
            ([var only], null) => throw GraphBuilder.Unexplained(Describe(only)),
            _ => throw table.Error(
                null,
                $"The table is not a square matrix, and as a list of edges it has {numeric.Length} columns of numbers.",
                $"Head one of them distance or weight, or give {GraphBuilder.IgnoreValues}."),
        };
    }

    private bool IsDirected(int column) => rows.Select(row => row.Key(column)).Distinct().ToArray() switch
    {
        ["yes" or "true" or "1"] => true,
        [] or ["no" or "false" or "0"] => false,
        _ => throw table.Error(header, "The column 'directed' is not the same on every line.", "Write yes throughout, or no throughout."),
    };

    private string Describe(int column) =>
        header?.Name(column) is { Length: > 0 } name ? $"column {Wording.Quote(name)}" : $"column {column + 1}";
}
