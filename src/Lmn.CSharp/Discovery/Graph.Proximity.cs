using Microsoft.FSharp.Collections;

namespace Lmn;

public sealed partial class Graph
{
    /// <summary>The connected graph of least total distance: great-circle kilometres on the globe, straight lines on a plane.</summary>
    /// <exception cref="LmnException">Two nodes are at the same place.</exception>
    public static Graph SpanningTree(Coordinates coordinates) =>
        new(Core.Proximity.spanningTree(MetricOf(coordinates), SitesOf(coordinates)).OrThrow());

    /// <summary>The undirected graph that joins each node to its nearest, with distances as in <see cref="SpanningTree"/>.</summary>
    /// <param name="coordinates">Where the nodes are.</param>
    /// <param name="k">How many each node chooses. One that others choose can end with more.</param>
    /// <exception cref="LmnException">Two nodes are at the same place, or there are not <paramref name="k"/> others.</exception>
    public static Graph NearestNeighbours(Coordinates coordinates, int k) =>
        new(Core.Proximity.nearestNeighbours(k, MetricOf(coordinates), SitesOf(coordinates)).OrThrow());

    private static Core.Metric MetricOf(Coordinates coordinates)
    {
        ArgumentNullException.ThrowIfNull(coordinates);
        return coordinates.IsGeographic ? Core.Metric.GreatCircle : Core.Metric.Planar;
    }

    private static FSharpList<Core.Site> SitesOf(Coordinates coordinates) =>
        coordinates.Nodes.Select((node, i) => new Core.Site(node, coordinates.X[i], coordinates.Y[i])).ToFSharp();
}
