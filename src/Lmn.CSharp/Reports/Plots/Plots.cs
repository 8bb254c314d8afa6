using OxyPlot;

namespace Lmn;

/// <summary>The plots of a <see cref="Report"/>, one at a time. A method that cannot make its plot throws an <see cref="LmnException"/>.</summary>
public static partial class Plots
{
    /// <summary>The nodes that get a panel each: those asked for, or all if they are few, or a dozen from the least d to the greatest.</summary>
    internal static IReadOnlyList<string> Featured(FitResult fit, IEnumerable<string>? asked)
    {
        ArgumentNullException.ThrowIfNull(fit);
        var all = fit.Model.Nodes;
        if (asked is not null)
        {
            return fit.Data.Select(asked).Nodes;
        }

        string[] ranked = [.. all.Zip(MemoryOf(fit.Model)).OrderBy(node => node.Second).Select(node => node.First)];
        return all.Count <= 18 ? all : [.. Enumerable.Range(0, 12).Select(k => ranked[k * (all.Count - 1) / 11])];
    }

    private static double[] MemoryOf(Model model) =>
        model.Parameters.D is { Count: > 1 } d ? [.. d] : [.. model.Nodes.Select(_ => model.Parameters.D.SingleOrDefault())];

    private static Dictionary<string, int> Positions(IEnumerable<string> nodes) => nodes.Index().ToDictionary(node => node.Item, node => node.Index);

    /// <summary>The values at x = first, first + 1 and so on.</summary>
    private static IEnumerable<DataPoint> From(int first, IEnumerable<double> values) => values.Select((y, i) => new DataPoint(first + i, y));

    private static Plot PanelPerNode(string title, string caption, IEnumerable<LegendKey> keys, IReadOnlyList<Chart> charts) =>
        Plot.Grid(title, caption, keys, charts, 3, charts.Count <= 2 ? 260 : 165);
}
