using OxyPlot;

namespace Lmn;

public static partial class Plots
{
    /// <summary>How far the best 30 candidates that converged are behind the winner, coloured by family.</summary>
    public static Plot Ranking(Selection selection)
    {
        ArgumentNullException.ThrowIfNull(selection);
        if (selection.Winner is null)
        {
            throw new LmnException(ErrorKind.Model, "No candidate converged, so there is no ranking.", "See each candidate's failure.");
        }

        Candidate[] ranked = [.. selection.Candidates.Where(row => row.Failure is null)], best = [.. ranked.Take(Chart.MostNames)];
        string criterion = selection.Criterion.ToString().ToUpperInvariant();
        var chart = new Chart($"{criterion} above the winner's").WithRows([.. best.Select(row => Describe(row.Spec, roomForLabel: 110))]);
        double Behind(Candidate row) => row.Score!.Value - best[0].Score!.Value;
        var families = best.Index().GroupBy(row => row.Item.Spec.Family, row => new DataPoint(Behind(row.Item), row.Index))
            .Select(family => (Points: family, Pen: Palette.Nth((int)family.Key, family.Key.ToString().ToUpperInvariant()))).ToList();
        chart.X.Mark(0);
        chart.Bars(best.Select((double, double)? (row) => (0, Behind(row))), new("", Palette.Grid));
        families.ForEach(family => chart.Dots(family.Points, family.Pen, 4));

        string caption = "Lower is better. A gap under 2 is weak evidence, and one over 10 is strong."
            + (ranked.Length > best.Length ? $" These are the best {best.Length} of the {ranked.Length} that converged." : "");
        return Plot.Grid($"Candidates by {criterion}", caption, families.Select(family => family.Pen), [chart], 1, Chart.HeightOfRows(best.Length));
    }

    /// <summary>Each forecaster's errors, and the coverage of its intervals, at each step ahead.</summary>
    public static Plot ErrorsByHorizon(Backtest backtest)
    {
        var pens = PensOf(backtest);
        Chart Panel(string title, Func<Accuracy, double?> measure, double mark)
        {
            var chart = new Chart(title, "steps ahead");
            chart.X.Label([.. backtest.Forecasters[0].ByHorizon.Select((_, h) => $"{h + 1}")]);
            chart.Y.Mark(mark);
            foreach (var (forecaster, pen) in backtest.Forecasters.Zip(pens).Reverse())
            {
                chart.Line(From(0, forecaster.ByHorizon.Select(step => (step is null ? null : measure(step)) ?? double.NaN)), pen);
            }

            return chart;
        }

        Chart[] charts =
        [
            Panel("mean squared error", step => step.MeanSquaredError, 0),
            Panel("mean absolute error", step => step.MeanAbsoluteError, 0),
            Panel("% inside the interval", step => 100 * step.Coverage, 100 * backtest.Level),
        ];
        string caption = $"Over all origins and nodes, in the data's own units. {Aim(backtest)}";
        return Plot.Grid("Errors by horizon", caption, pens, charts, 3, 280);
    }

    /// <summary>Each forecaster's mean squared error, and the coverage of its intervals, at each node.</summary>
    public static Plot ErrorsByNode(Backtest backtest)
    {
        var pens = PensOf(backtest);
        bool many = backtest.Nodes.Count > Chart.MostNames;
        var ofModel = backtest.Forecasters[0].ByNode;
        int[] order = [.. Enumerable.Range(0, ofModel.Count).OrderByDescending(i => many ? ofModel[i]?.MeanSquaredError : 0)];
        Chart Panel(string title, Func<Accuracy?, double?> measure, double mark)
        {
            var chart = new Chart(title).WithRows([.. order.Select(i => backtest.Nodes[i])]);
            chart.X.Mark(mark);
            foreach (var (forecaster, pen) in backtest.Forecasters.Zip(pens).Reverse())
            {
                chart.Dots(order.Select((i, y) => new DataPoint(measure(forecaster.ByNode[i]) ?? double.NaN, y)), pen, many ? 2 : 3.5);
            }

            return chart;
        }

        Chart[] charts =
        [
            Panel("mean squared error", node => node?.MeanSquaredError, 0),
            Panel("% inside the interval", node => 100 * node?.Coverage, 100 * backtest.Level),
        ];
        string caption = $"Over all origins and steps ahead. {Aim(backtest)}" + (many ? " Nodes are ranked by the model's error." : "");
        return Plot.Grid("Errors by node", caption, pens, charts, 2, Chart.HeightOfRows(order.Length));
    }

    /// <summary>A candidate's notation, with the settings that tell it from others.</summary>
    internal static string Describe(ModelSpec spec, double roomForLabel = double.MaxValue)
    {
        string[] parts =
        [
            $"{spec}",
            spec.Label == "none" ? "" : Lettering.Shorten(spec.Label, TextStyle.Small, roomForLabel),
            spec is NetworkSpec { Stages.Count: > 0 } network ? $"{network.Alpha.Word()} α" : "",
            spec.Family == Family.Gnar ? "" : $"{spec.D.Word()} d",
            $"{spec.Variance.Word()} Σ",
        ];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    private static string Aim(Backtest backtest) => $"The intervals aim at {TextTable.Percent(backtest.Level)}, where the grey line is.";

    private static Pen[] PensOf(Backtest backtest)
    {
        ArgumentNullException.ThrowIfNull(backtest);
        return [.. backtest.Forecasters.Select((forecaster, i) => Palette.Nth(i, forecaster.Name))];
    }
}
