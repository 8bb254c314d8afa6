namespace Lmn;

/// <summary>What a cell holds, or what most cells of a column do.</summary>
internal enum CellKind
{
    Missing,
    Text,
    Clock,
    Date,
    Number,
}

/// <summary>A table split into its header and its rows of data.</summary>
internal sealed class DataColumns
{
    private const int SampleRows = 24;

    private readonly PanelOptions options;
    private readonly CellKind[] kinds;

    public DataColumns(Table table, PanelOptions options)
    {
        (Table, this.options) = (table, options);
        Header = HeaderFinder.Take(table, options, KindOf);
        Rows = table.Rows;
        var sample = Sample(Rows);
        Width = Header is null ? Rows[0].Count : Math.Max(Header.Extent, Math.Min(Header.Count, sample.Max(row => row.Extent)));
        kinds = ColumnKinds(sample, Width, KindOf);
    }

    public Table Table { get; }

    public Row? Header { get; }

    public List<Row> Rows { get; set; }

    public int Width { get; }

    public IEnumerable<int> All => Enumerable.Range(0, Width);

    /// <summary>Rows spread evenly through a list.</summary>
    public static List<Row> Sample(List<Row> rows) =>
        rows.Count <= SampleRows
            ? rows
            : [.. Enumerable.Range(0, SampleRows).Select(i => rows[(int)((2L * i + 1) * rows.Count / (2 * SampleRows))])];

    /// <summary>The commonest kind in each column, so that a few damaged cells are reported rather than obeyed.</summary>
    public static CellKind[] ColumnKinds(List<Row> sample, int width, Func<string, CellKind> kindOf)
    {
        var kinds = new CellKind[width];
        for (int column = 0; column < width; column++)
        {
            var counts = new int[(int)CellKind.Number + 1];
            foreach (var row in sample)
            {
                counts[(int)kindOf(row[column])]++;
            }

            counts[(int)CellKind.Missing] = 0;
            kinds[column] = counts.Max() is > 0 and var most ? (CellKind)Array.LastIndexOf(counts, most) : CellKind.Missing;
        }

        return kinds;
    }

    public CellKind Kind(int column) => kinds[column];

    public CellKind KindOf(string cell) =>
        NumberText.Loose(cell) is not null ? CellKind.Number
        : IsMissing(cell) ? CellKind.Missing
        : TimeText.IsCalendar(cell) ? CellKind.Date
        : TimeText.IsClock(cell) ? CellKind.Clock
        : CellKind.Text;

    public bool IsMissing(string cell) => NumberText.IsMissing(cell) || options.MissingValues.Contains(cell);

    public string Name(int column) => Header?.Name(column) ?? "";

    /// <summary>The heading to recognise. It is null when there is no header, and empty only when the cell is.</summary>
    public string? Key(int column) => Header?.Key(column) is "" ? Header[column] : Header?.Key(column);

    /// <summary>A column as a message names it.</summary>
    public string Describe(int column) => Name(column) is { Length: > 0 } name ? $"column {Wording.Quote(name)}" : $"column {column + 1}";

    public string Describe(IEnumerable<int> columns) =>
        string.Join(", ", columns.Take(12).Select(Describe)) + (columns.Skip(12).Any() ? " and more" : "");

    /// <summary>The column that a user means by a name or a number. A name comes first, since nodes may be named by numbers.</summary>
    public int Resolve(string wanted, RemedyKind setting)
    {
        string name = UserText.Name(wanted);
        int[] exact = [.. All.Where(column => Name(column) == name)];
        int[] found = exact.Length > 0 ? exact : [.. All.Where(column => Name(column).Equals(name, StringComparison.OrdinalIgnoreCase))];
        if (found is [var only])
        {
            return only;
        }

        if (found.Length == 0 && int.TryParse(name, out int number) && number >= 1 && number <= Width)
        {
            return number - 1;
        }

        string names = Header is null ? "" : $": {Wording.List(All.Select(Name))}";
        throw new LmnException(
            ErrorKind.Setting,
            $"The file has {(found.Length > 1 ? "more than one" : "no")} column {Wording.Quote(wanted)}. It has {Wording.Count(Width, "column")}{names}.",
            $"Give {setting} a column's name, or its number from 1.");
    }
}
