using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Series;

namespace Lmn;

public static partial class Plots
{
    private const string BoxCaption = "A box holds the middle half of the replicates and marks their median. "
        + "Whiskers reach 1.5 times its height, and dots are the values beyond.";

    /// <summary>Boxplots of a study's estimates against the truth: a panel for each parameter, up to 60, with a box for each length.</summary>
    /// <param name="samples">One group of <see cref="StudyResult.Estimates"/>.</param>
    public static Plot EstimateBoxplots(IEnumerable<EstimateSample> samples)
    {
        const int MostPanels = 60;
        var group = OneGroup(Guard.List(samples), sample => sample.Group, sample => sample.Values);
        var parameters = group.GroupBy(sample => sample.Node is null ? sample.Parameter : $"{sample.Parameter}, {sample.Node}").ToList();
        Pen box = Pen.Area("estimates", Palette.Blue), truth = new("truth", Palette.Orange);
        Chart Panel(IGrouping<string, EstimateSample> parameter)
        {
            var chart = new Chart(parameter.Key);
            chart.X.Label([.. parameter.Select(sample => $"{sample.Length}")]);
            chart.Add(Boxes(parameter.Select((sample, x) => ((double)x, sample.Values)), box, 0.55));
            chart.Line([new(-0.5, parameter.First().Truth), new(parameter.Count() - 0.5, parameter.First().Truth)], truth, 1.2);
            return chart;
        }

        string caption = BoxCaption + (parameters.Count > MostPanels ? $" These are the first {MostPanels} of {parameters.Count} parameters." : "");
        return Plot.Grid($"{group.Key}: estimates by length", caption, [box, truth], [.. parameters.Take(MostPanels).Select(Panel)], 5, 175);
    }

    /// <summary>Boxplots of a study's squared forecast errors, with a box for each method at each horizon.</summary>
    /// <param name="samples">One group of <see cref="StudyResult.ForecastErrors"/>.</param>
    public static Plot ForecastErrorBoxplots(IEnumerable<ForecastErrorSample> samples)
    {
        var group = OneGroup(Guard.List(samples), sample => sample.Group, sample => sample.Values);
        var horizons = group.Select(sample => sample.Horizon).Distinct().Order().ToList();
        var methods = group.GroupBy(sample => sample.Method).Select((boxes, i) => (Boxes: boxes, Pen: Palette.Nth(i, boxes.Key))).ToList();
        var (chart, width) = (new Chart("", "horizon", "squared error, averaged over nodes"), 0.8 / methods.Count);
        chart.X.Label([.. horizons.Select(horizon => $"{horizon}")]);
        foreach (var (i, (boxes, pen)) in methods.Index())
        {
            chart.Add(Boxes(boxes.Select(box => (horizons.IndexOf(box.Horizon) - 0.4 + ((i + 0.5) * width), box.Values)), pen, 0.75 * width));
        }

        var keys = methods.Select(method => Pen.Area(method.Pen.Label, method.Pen.Colour));
        return Plot.Grid($"{group.Key}: forecast errors", $"{BoxCaption} Methods are in the legend's order.", keys, [chart], 1, 330);
    }

    /// <summary>A study's figures beside the paper's, with a panel for each column of the table.</summary>
    public static Plot StudyFigures(StudyTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        var columns = OneGroup(table.Cells, _ => "", cell => cell.Value is { } value ? [value] : []).GroupBy(cell => cell.Column).ToList();
        Pen ours = Palette.Nth(0, "Lmn"), bar = new("± 2 standard errors", Palette.Rule);
        var others = new (Pen Pen, Func<StudyCell, double?> Figure)[]
        {
            (Palette.Nth(2, "asymptotic bound"), cell => cell.Bound),
            (Palette.Nth(1, "the paper"), cell => cell.Paper),
        }.Where(series => table.Cells.Any(cell => series.Figure(cell) is not null)).ToList();
        static (double, double)? Spread(StudyCell cell) =>
            cell is { Value: { } value, StandardError: { } error } ? (value - (2 * error), value + (2 * error)) : null;
        Chart Panel(IGrouping<string, StudyCell> column)
        {
            var chart = new Chart(column.Key).WithRows([.. column.Select(cell => cell.Row)], mostNames: 60);
            chart.Bars(column.Select(Spread), bar);
            foreach (var (pen, figure) in others.Append((ours, cell => cell.Value)))
            {
                chart.Dots(column.Select((cell, y) => new DataPoint(figure(cell) ?? double.NaN, y)), pen);
            }

            return chart;
        }

        Pen[] own = table.Cells.Any(cell => cell.StandardError is not null) ? [ours, bar] : [ours];
        var keys = own.Concat(others.Select(series => series.Pen));
        int across = table.Rows.Max(row => Lettering.Width(row, TextStyle.Small)) switch { < 100 => 4, < 138 => 3, _ => 2 };
        double height = Chart.HeightOfRows(columns.Max(column => column.Count()), mostNames: 60);
        return Plot.Grid(table.Title, "Each panel has its own scale.", keys, [.. columns.Select(Panel)], across, height);
    }

    private static IGrouping<string, T> OneGroup<T>(IEnumerable<T> items, Func<T, string> key, Func<T, IReadOnlyList<double>> values) =>
        items.GroupBy(key).ToList() switch
        {
            [var only] when only.Any(item => values(item).Count > 0) => only,
            [_, _, ..] groups => throw new LmnException(
                ErrorKind.Setting, $"The samples are of the groups {Wording.List(groups.Select(group => group.Key))}.", "Plot one at a time."),
            _ => throw new LmnException(ErrorKind.Data, "No replicate has given a value to plot.", "Resume the study, or merge its shards."),
        };

    private static BoxPlotSeries Boxes(IEnumerable<(double X, IReadOnlyList<double> Values)> boxes, Pen pen, double width)
    {
        var series = new BoxPlotSeries { Fill = Palette.Tint(pen.Colour, 0.35), Stroke = pen.Colour, BoxWidth = width, OutlierSize = 1.2 };
        foreach (var (x, values) in boxes.Where(box => box.Values.Count > 0))
        {
            double Quantile(double share) => values.QuantileCustom(share, QuantileDefinition.R7);
            var (lower, upper) = (Quantile(0.25), Quantile(0.75));
            var inside = values.ToLookup(value => Math.Max(lower - value, value - upper) <= 1.5 * (upper - lower));
            series.Items.Add(new(x, inside[true].Min(), lower, Quantile(0.5), upper, inside[true].Max()) { Outliers = [.. inside[false]] });
        }

        return series;
    }
}
