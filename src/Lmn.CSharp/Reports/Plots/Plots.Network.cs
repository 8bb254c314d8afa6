using OxyPlot;

namespace Lmn;

public static partial class Plots
{
    /// <summary>The model's graph, with each node coloured by its d, and its strongest links as arrows.</summary>
    /// <param name="model">Any model. One with no graph shows its nodes alone.</param>
    /// <param name="coordinates">Where the nodes are. Without them, the layout follows the edges and is the same every time.</param>
    public static Plot Network(Model model, Coordinates? coordinates = null)
    {
        const int MostEdges = 20_000, MostNames = 40, Extremes = 5;
        ArgumentNullException.ThrowIfNull(model);
        var (nodes, graph, d, places) = (model.Nodes, model.Parameters.Graph, MemoryOf(model), coordinates?.Select(model.Nodes));
        var index = Positions(nodes);
        double low = Math.Floor(20 * d.Min()) / 20, radius = Math.Clamp(70 / Math.Sqrt(nodes.Count), 2.5, 12);
        var scale = new ColourScale("long memory, d", Palette.Sequential, low, Math.Max(low + 0.05, Math.Ceiling(20 * d.Max()) / 20));
        var edgeColour = Palette.Tint(Palette.Muted, graph.Edges.Count > 3 * nodes.Count ? 0.35 : 0.6);
        var pens = graph.EdgeTypes.Index().ToDictionary(
            type => type.Item, type => new Pen(type.Item, graph.EdgeTypes.Count > 1 ? Palette.Nth(type.Index, "").Colour : edgeColour));
        var (links, raises, lowers) = (StrongestLinks(model), new Pen("a link that raises", Palette.Nth(1, "").Colour), new Pen("a link that lowers", Palette.Blue));
        int[] ranked = [.. Enumerable.Range(0, nodes.Count).OrderBy(i => d[i])];
        string caption = (graph.Edges.Count == 0 ? "The model has no edges. " : "")
            + (places is not null ? $"Nodes are at their coordinates{(places.IsGeographic ? ", with north up" : "")}."
                : graph.Edges.Count > 0 ? "Nodes that are few hops apart are drawn close together."
                : "Nodes are in the data's order.")
            + (graph.Edges.Count > MostEdges ? $" Only the {MostEdges} shortest edges are drawn." : "")
            + (links.Count > 0 ? $" Arrows are the {links.Count} strongest of {model.Parameters.Links.Count} links, from cause to effect. Thicker is stronger." : "")
            + (model.Parameters.Family == Family.Gnar ? " GNAR has no long memory, so d is 0 throughout." : "")
            + (nodes.Count > MostNames ? " Those with the least and greatest d are named where there is room." : "")
            + " Point at a node for its name and d.";
        double height = Math.Clamp((places is null ? 110 : 140) * Math.Sqrt(nodes.Count), 110, 640);
        var size = new OxySize(nodes.Count <= 18 ? Plot.HalfWidth : Plot.FullWidth, height);
        LegendKey[] keys = [scale, .. pens.Values.Where(_ => pens.Count > 1), .. links.Select(link => link.Value > 0 ? raises : lowers).Distinct()];
        return new("The network", caption, keys, size, (canvas, body) =>
        {
            var frame = body.Deflate(new(50, 30, 50, 30));
            var at = places is null
                ? NodeLayout.Of(nodes.Count, [.. graph.Edges.Select(edge => (index[edge.From], index[edge.To]))], frame, (2 * radius) + 4)
                : NodeLayout.At(places, frame);
            var lines = graph.Edges.OrderBy(edge => edge.Distance).Take(MostEdges).GroupBy(edge => edge.Type).ToDictionary(
                type => type.Key,
                type => type.SelectMany(edge => Link(at[index[edge.From]], at[index[edge.To]], radius, graph.IsDirected)).ToArray());
            foreach (var (type, pairs) in lines)
            {
                canvas.Lines(pairs, pens[type].Colour, Math.Clamp(radius / 7, 0.6, 1.6));
            }

            List<ScreenPoint> drawn = [.. lines.Values.SelectMany(pairs => pairs)];
            foreach (var link in links.AsEnumerable().Reverse())
            {
                // Each arrow keeps to its own side, so that those of a pair do not hide each other.
                var (from, to) = (at[index[link.From]], at[index[link.To]]);
                var aside = new ScreenVector(from.Y - to.Y, to.X - from.X) * (0.35 * radius / Math.Max((to - from).Length, 1e-9));
                var arrow = Link(from + aside, to + aside, Math.Max(radius, 6), true);
                canvas.Lines(arrow, (link.Value > 0 ? raises : lowers).Colour, 0.6 + (2 * Math.Abs(link.Value / links[0].Value)));
                drawn.AddRange(arrow);
            }

            foreach (int i in ranked)
            {
                canvas.Disc(at[i], radius, scale[d[i]], Palette.Ink, $"{nodes[i]}: d = {TextTable.Decimals(d[i], 3)}");
            }

            int[] named = nodes.Count > MostNames ? [.. ranked[^Extremes..], .. ranked[..Extremes]] : ranked;
            NodeLabels.Draw(canvas, named.Select(i => (nodes[i], at[i])), at, [.. drawn], radius, body);
        });
    }

    // Largest first, with each value as it would be between nodes of equal variance. Those that are all but 0 are left out.
    private static List<NetworkLink> StrongestLinks(Model model)
    {
        var (index, variance) = (Positions(model.Nodes), model.Parameters.Variance);
        double Deviation(string node) => Math.Sqrt(variance[Math.Min(index[node], variance.Count - 1)]);
        return [.. model.Parameters.Links
            .Select(link => link with { Value = link.Value * Deviation(link.From) / Deviation(link.To) })
            .Where(link => Math.Abs(link.Value) > 1e-3)
            .OrderByDescending(link => Math.Abs(link.Value))
            .Take(Math.Min(model.Nodes.Count, 40))];
    }

    // The ends of an edge's line, and of the two strokes of any arrowhead.
    private static ScreenPoint[] Link(ScreenPoint from, ScreenPoint to, double radius, bool directed)
    {
        var back = (from - to) * (radius / Math.Max((from - to).Length, 1e-9));
        var (tip, tail, side) = (to + back, to + (back * 1.9), new ScreenVector(-back.Y, back.X) * 0.4);
        return directed ? [from, to, tip, tail + side, tip, tail - side] : [from, to];
    }
}
