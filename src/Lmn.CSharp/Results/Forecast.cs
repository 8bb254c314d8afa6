using MathNet.Numerics.LinearAlgebra;

namespace Lmn;

/// <summary>
/// The distribution of the rows to come, with the parameters taken as known.
/// Each matrix is horizon × nodes, in the data's own units, and a new copy in the way that <see cref="Panel.Values"/> is.
/// </summary>
public sealed class Forecast
{
    private readonly Core.Forecast inner;
    private readonly Core.Model model;
    private readonly MatrixCopies mean, median, deviation, lower, upper;

    internal Forecast(Core.Forecast inner, Timeline time, Core.Model model)
    {
        (this.inner, Time, this.model, Warnings) = (inner, time, model, CoreText.Reword(inner.Warnings));
        (mean, median, deviation) = (new(inner.Mean.Clone), new(inner.Median.Clone), new(inner.StandardDeviation.Clone));
        (lower, upper) = (new(inner.Lower.Clone), new(inner.Upper.Clone));
    }

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Nodes => field ??= [.. inner.Nodes];

    /// <summary>The time of each row, which continues the data's calendar.</summary>
    public Timeline Time { get; }

    /// <summary>The expected value, with any transform allowed for.</summary>
    public Matrix<double> Mean => mean.Next();

    /// <summary>The same as the mean unless the model has a transform or adaptive intervals.</summary>
    public Matrix<double> Median => median.Next();

    /// <summary>The standard deviation about the mean.</summary>
    public Matrix<double> StandardDeviation => deviation.Next();

    /// <summary>The lower ends of the intervals.</summary>
    public Matrix<double> Lower => lower.Next();

    /// <summary>The upper ends of the intervals.</summary>
    public Matrix<double> Upper => upper.Next();

    /// <summary>The coverage of the intervals.</summary>
    public double Level => inner.Level;

    /// <summary>What to know before trusting the forecast.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The same at each of <see cref="ForecastOptions.FurtherLevels"/>.</summary>
    internal Forecast[] Further { get; init; } = [];

    private (string Name, Matrix<double> Values)[] Parts =>
        [("mean", inner.Mean), ("median", inner.Median), ("sd", inner.StandardDeviation), ("lower", inner.Lower), ("upper", inner.Upper)];

    private IEnumerable<(int Step, int Node)> Cells =>
        from step in Enumerable.Range(0, Time.Count) from node in Enumerable.Range(0, Nodes.Count) select (step, node);

    /// <summary>One JSON object, with each matrix as a list of rows.</summary>
    public string ToJson()
    {
        Members members =
            [("nodes", Nodes), ("time", Time.Labels), .. Parts.Select(part => (part.Name, (object?)part.Values)), ("level", Level), ("warnings", Warnings)];
        return Json.Format(members);
    }

    /// <summary>Writes CSV, with a row for each time and node.</summary>
    public void Write(TextWriter writer)
    {
        var (csv, parts) = (new CsvWriter(Guard.NotNull(writer)), Parts);
        csv.WriteRow(["time", "node", .. parts.Select(part => part.Name)]);
        foreach (var (step, node) in Cells)
        {
            csv.Write(Time.Labels[step]);
            csv.Write(Nodes[node]);
            Array.ForEach(parts, part => csv.Write(part.Values[step, node]));
            csv.EndRow();
        }
    }

    /// <summary>Saves what <see cref="Write"/> writes. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => AtomicFile.WriteText(path, Write);

    /// <summary>A table with a row for each time and node.</summary>
    public override string ToString()
    {
        bool adaptive = model.Intervals.IsAdaptive, symmetric = model.Parameters.Transform.IsIdentity && !adaptive;
        var parts = Parts.Where(part => part.Name != "median" || !symmetric).ToList();
        string title = $"Forecast {(symmetric ? "means" : "means and medians, in the data's own units,")} "
            + $"with {TextTable.Percent(Level)} {(adaptive ? "adaptive " : "")}intervals";
        var rows = Cells.Select(cell => parts.Select(
            part => TextTable.Number(part.Values[cell.Step, cell.Node])).Prepend(Nodes[cell.Node]).Prepend(Time.Labels[cell.Step]));
        return $"{title}\n\n{TextTable.Format(2, ["time", "node", .. parts.Select(part => part.Name)], rows)}";
    }
}
