namespace Lmn;

/// <summary>A table with a row per time and node: one column names the node, and another holds the value.</summary>
internal sealed class LongLayout
{
    private readonly DataColumns data;
    private readonly int nodeColumn, valueColumn;

    private LongLayout(DataColumns data, int nodeColumn, int valueColumn) =>
        (this.data, this.nodeColumn, this.valueColumn) = (data, nodeColumn, valueColumn);

    private static Advice NameColumns => $"Name its columns with {RemedyKind.NodeColumn} and {RemedyKind.ValueColumn}.";

    /// <summary>The long layout that the options name or that repeated times imply, or null for a wide table.</summary>
    public static LongLayout? Find(DataColumns data, int[] time, PanelOptions options)
    {
        int? node = options.NodeColumn is { } nodeName ? data.Resolve(nodeName, RemedyKind.NodeColumn) : null;
        int? value = options.ValueColumn is { } valueName ? data.Resolve(valueName, RemedyKind.ValueColumn) : null;
        bool asked = (node ?? value) is not null;
        int[] others = [.. data.All.Except(time).Where(column => column != node && column != value)];
        int[] text = [.. others.Where(column => data.Kind(column) == CellKind.Text)];
        bool TimesRepeat() => data.Rows.DistinctBy(row => TimeKey(row, time)).Count() <= 0.75 * data.Rows.Count;
        if (!asked && !(time.Length > 0 && text.Length > 0 && TimesRepeat()))
        {
            return null;
        }

        if (time.Length == 0)
        {
            throw data.Table.Error(null, "A long table needs a time column, and none was found.", $"Name it with {RemedyKind.Time}.");
        }

        // The node is what tells apart the rows of one time, and the value is what varies within a node.
        int Distinct(int column) => data.Rows.DistinctBy(row => (TimeKey(row, time), row[column])).Count();
        node ??= Only(data, "name the nodes", [.. text.GroupBy(Distinct).MaxBy(group => group.Key) ?? Enumerable.Empty<int>()]);
        int[] numeric =
            [.. others.Where(column => column != node && data.Kind(column) == CellKind.Number && !TimeColumns.Restates(data, column))];
        int nodeCount = data.Rows.DistinctBy(row => row[node.Value]).Count();
        bool Varies(int column) => data.Rows.DistinctBy(row => (row[node.Value], row[column])).Skip(nodeCount).Any();
        value ??= Only(data, "hold the values", numeric.Length == 1 ? numeric : [.. numeric.Where(Varies)]);
        if (node == value || time.Contains(node.Value) || time.Contains(value.Value))
        {
            throw new LmnException(
                ErrorKind.Setting,
                "The time, the node and the value must be in different columns.",
                $"Correct {RemedyKind.Time}, {RemedyKind.NodeColumn} or {RemedyKind.ValueColumn}.");
        }

        data.Table.Notes.Add($"Read a long table, with nodes in {data.Describe(node.Value)} and values in {data.Describe(value.Value)}.");
        return new(data, node.Value, value.Value);
    }

    /// <summary>A row's time as it is written.</summary>
    public static string TimeKey(Row row, int[] time) => string.Join(' ', time.Select(column => row[column]));

    public NodeSeries Read(RowTimes times, PanelOptions options)
    {
        string[] present = [.. data.Rows.Select(Node).Distinct()];
        string[] names = options.Columns is { } wanted ? [.. wanted.Select(UserText.Name).Distinct()] : present;
        if (names.Except(present).ToArray() is [_, ..] absent)
        {
            throw new LmnException(
                ErrorKind.Setting,
                $"The file has no rows for {Wording.List(absent)}; it has {Wording.List(present)}.",
                $"Correct {RemedyKind.Columns}.");
        }

        var series = new NodeSeries(names, times.Count);
        var values = new ValueReader(data, [valueColumn], options);
        var index = names.Index().ToDictionary(node => node.Item, node => node.Index);
        var lines = new int[times.Count * names.Length];
        foreach (var (i, row) in data.Rows.Index())
        {
            if (index.TryGetValue(Node(row), out int node))
            {
                ref int line = ref lines[node * times.Count + times.Index[i]];
                line = line == 0 ? row.Line : throw data.Table.Error(
                    row,
                    $"Lines {line} and {row.Line} both give node {Wording.Quote(names[node])} at {times.Label(i)}.",
                    $"Keep one row for each time and node, or correct {RemedyKind.Time} or {RemedyKind.NodeColumn}.");
                series[times.Index[i], node] = values.Read(row, valueColumn);
            }
        }

        return series;
    }

    private static int Only(DataColumns data, string purpose, int[] candidates) => candidates switch
    {
        [var only] => only,
        [] => throw data.Table.Error(
            null, $"The table is long, with several rows for a time, and no column was found to {purpose}.", NameColumns),
        _ => throw data.Table.Error(
            null, $"The table is long, with several rows for a time, and any of {data.Describe(candidates)} could {purpose}.", NameColumns),
    };

    private string Node(Row row) => row.Name(nodeColumn) is { Length: > 0 } name
        ? name
        : throw data.Table.Error(row, $"Line {row.Line} has no node in {data.Describe(nodeColumn)}.", "Name the node, or remove the line.");
}
