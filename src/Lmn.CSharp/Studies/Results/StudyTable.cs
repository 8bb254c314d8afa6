using MathNet.Numerics.Statistics;

namespace Lmn;

/// <summary>One figure of a study: a mean over replicates.</summary>
public sealed record StudyCell(string Row, string Column, double? Value, double? StandardError)
{
    /// <summary>The label of its row.</summary>
    public string Row { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Row);

    /// <summary>The label of its column.</summary>
    public string Column { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Column);

    /// <summary>Lmn's figure. Null until a replicate has given one.</summary>
    public double? Value { get; init; } = Value;

    /// <summary>Its Monte Carlo standard error. Null with fewer than two replicates.</summary>
    public double? StandardError { get; init; } = StandardError;

    /// <summary>The paper's figure, where it prints one.</summary>
    public double? Paper { get; init; }

    /// <summary>For an estimation error, the least attainable as T grows, from the Fisher information.</summary>
    public double? Bound { get; init; }

    /// <summary>The replicates in the mean.</summary>
    public int Count { get; init; }

    /// <summary>How many of those rest on a fit that did not converge.</summary>
    public int Unconverged { get; init; }

    /// <summary>The replicates that gave no value, because a fit failed.</summary>
    public int Failed { get; init; }

    internal static StudyCell Mean(string row, string column, IReadOnlyList<Outcome[]> replicates, Func<Outcome[], double> figure)
    {
        var usable = Usable(replicates).ToList();
        double[] values = [.. usable.Select(figure)];
        double? mean = values.Length > 0 ? values.Average() : null;
        double? error = values.Length > 1 ? Math.Sqrt(values.Variance() / values.Length) : null;
        return new(row, column, mean, error)
        {
            Count = values.Length,
            Unconverged = usable.Count(outcomes => outcomes.Any(outcome => outcome.IsUnconverged)),
            Failed = replicates.Count - values.Length,
        };
    }

    internal static IEnumerable<Outcome[]> Usable(IEnumerable<Outcome[]> replicates) =>
        replicates.Where(outcomes => outcomes.All(outcome => outcome.Failure is null));
}

/// <summary>A table of a study's figures, beside the paper's.</summary>
public sealed class StudyTable
{
    private readonly int places;

    internal StudyTable(string name, string title, int places, IEnumerable<StudyCell> cells) =>
        (Name, Title, this.places, Cells) = (name, title, places, [.. cells]);

    /// <summary>A short name, unique in its study.</summary>
    public string Name { get; }

    /// <summary>What the figures are.</summary>
    public string Title { get; }

    /// <summary>The figures. Not every row need have every column.</summary>
    public IReadOnlyList<StudyCell> Cells { get; }

    /// <summary>The labels of the rows, in order.</summary>
    public IReadOnlyList<string> Rows => field ??= [.. Cells.Select(cell => cell.Row).Distinct()];

    /// <summary>The labels of the columns, in order.</summary>
    public IReadOnlyList<string> Columns => field ??= [.. Cells.Select(cell => cell.Column).Distinct()];

    private Dictionary<(string Row, string Column), StudyCell> Index =>
        field ??= Cells.DistinctBy(cell => (cell.Row, cell.Column)).ToDictionary(cell => (cell.Row, cell.Column));

    /// <summary>The cell with these labels, if there is one.</summary>
    public StudyCell? this[string row, string column] => Index.GetValueOrDefault((Guard.NotNull(row), Guard.NotNull(column)));

    /// <summary>The title and the figures, with standard errors in brackets, and the paper's and the bound under each row.</summary>
    public override string ToString()
    {
        var byRow = Cells.ToLookup(cell => cell.Row);
        var lines = byRow.SelectMany(row =>
        {
            string[] Line(string label, Func<StudyCell, string> show) =>
                [label, .. Columns.Select(column => row.FirstOrDefault(cell => cell.Column == column) is { } cell ? show(cell) : "")];
            IEnumerable<string[]> Under(string label, Func<StudyCell, double?> pick) =>
                row.Any(cell => pick(cell) is not null) ? [Line($"  {label}", cell => TextTable.Decimals(pick(cell), places))] : [];
            return Under("paper", cell => cell.Paper).Concat(Under("bound", cell => cell.Bound)).Prepend(Line(UserText.Printable(row.Key), Figure));
        });
        return $"{Title}\n\n{TextTable.Format(1, ["", .. Columns], lines)}";
    }

    private string Figure(StudyCell cell) => TextTable.Decimals(cell.Value, places)
        + (cell.StandardError is null ? "" : $" ({TextTable.Decimals(cell.StandardError, places)})")
        + (cell.Unconverged > 0 ? $" {cell.Unconverged} unconverged" : "")
        + (cell.Failed > 0 ? $" {cell.Failed} failed" : "");
}
