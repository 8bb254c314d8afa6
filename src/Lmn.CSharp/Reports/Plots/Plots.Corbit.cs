using MathNet.Numerics.LinearAlgebra;
using OxyPlot;

namespace Lmn;

public static partial class Plots
{
    /// <summary>The network autocorrelations, with a ring for each stage and a spoke for each lag.</summary>
    /// <param name="panel">Data or residuals.</param>
    /// <param name="graph">Its graph.</param>
    /// <param name="lags">By default 20, or a quarter of the rows if that is less.</param>
    /// <param name="stages">By default 3, or the graph's depth if that is less.</param>
    public static Plot Corbit(Panel panel, Graph graph, int? lags = null, int? stages = null) => CorbitOf(
        "Network autocorrelation (NACF)",
        "The dependence of each node on the past of itself and of one stage of neighbours. Long memory fades slowly round the circle.",
        Statistics.NetworkAcf,
        (Guard.NotNull(panel), Guard.NotNull(graph), lags, stages));

    /// <summary>The partial network autocorrelations, drawn as <see cref="Corbit"/> draws the plain ones.</summary>
    /// <inheritdoc cref="Corbit" path="/param"/>
    public static Plot PartialCorbit(Panel panel, Graph graph, int? lags = null, int? stages = null) => CorbitOf(
        "Partial network autocorrelation",
        "What is left once earlier lags and nearer stages are allowed for. Where it cuts off suggests the order of the autoregression.",
        (data, network, last, depth) => Statistics.PartialNetworkAcf(data, network, last, depth),
        (Guard.NotNull(panel), Guard.NotNull(graph), lags, stages));

    private static Plot CorbitOf(
        string title, string caption, Func<Panel, Graph, int, int, Matrix<double>> statistic, (Panel Panel, Graph Graph, int? Lags, int? Stages) of)
    {
        if (of.Graph.Edges.Count == 0)
        {
            throw new LmnException(
                ErrorKind.Graph, "A Corbit plot needs a graph with edges.", $"Use a network model with a graph ({RemedyKind.Graph}).");
        }

        var values = statistic(of.Panel, of.Graph, of.Lags ?? DefaultLags(of.Panel, 20), of.Stages ?? Math.Min(3, of.Graph.Depth));
        var (lags, stages) = (values.RowCount, values.ColumnCount);
        double limit = Math.Max(0.1, Math.Ceiling(20 * values.Enumerate().Max(Math.Abs)) / 20);
        var scale = new ColourScale("colour and size", Palette.Diverging, -limit, limit);
        return new(title, $"{caption} Lags go round, and stages go outwards.", [scale], new(Plot.HalfWidth, 430), (canvas, body) =>
        {
            const double Outer = 176;
            double ring = Outer / stages, largest = Math.Min(13, 0.48 * ring * Math.Min(1, Math.Tau / lags));
            var centred = new TextStyle(Align: HorizontalAlignment.Center);
            ScreenPoint At(double lag, double radius) =>
                body.Center + (new ScreenVector(double.CosPi(2 * lag / lags), -double.SinPi(2 * lag / lags)) * radius);
            canvas.Lines([.. Enumerable.Range(0, lags).SelectMany(h => new[] { At(h, ring), At(h, Outer) })], Palette.Grid, 1);
            for (int r = 1; r <= stages; r++)
            {
                canvas.Disc(body.Center, r * ring, OxyColors.Undefined, Palette.Rule);
                if (ring >= (2 * largest) + 22)
                {
                    canvas.Text(body.Center + new ScreenVector(0, largest + 14 - (r * ring)), $"stage {r}", centred);
                }
            }

            for (int h = 0; h < lags; h += (lags + 35) / 36)
            {
                canvas.Text(At(h, Outer + largest + (h == 0 ? 22 : 13)), h == 0 ? "lag 1" : $"{h + 1}", centred);
            }

            foreach (var (h, r, value) in values.EnumerateIndexed())
            {
                double radius = largest * (0.3 + (0.7 * Math.Sqrt(Math.Abs(value) / limit)));
                string tip = $"lag {h + 1}, stage {r + 1}: {TextTable.Decimals(value, 3)}";
                canvas.Disc(At(h, (r + 1) * ring), radius, scale[value], Palette.Muted, tip);
            }
        });
    }
}
