using MathNet.Numerics.LinearAlgebra;

namespace Lmn;

/// <summary>
/// Draws of the rows to come given the data, in its own units, with the parameters taken as known. Unlike a forecast's intervals
/// they keep the dependence between steps and between nodes. Each matrix is a new one.
/// </summary>
public sealed class Paths
{
    private readonly Core.Paths inner;
    private readonly Matrix<double>[] draws;

    internal Paths(Core.Paths inner, Timeline time) =>
        (this.inner, draws, Nodes, Time) = (inner, [.. inner.Draws], [.. inner.Nodes], time);

    /// <summary>The names of the nodes.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>The time of each step, which continues the data's calendar.</summary>
    public Timeline Time { get; }

    /// <summary>What to know before trusting them.</summary>
    public IReadOnlyList<string> Warnings => field ??= CoreText.Reword(inner.Warnings);

    /// <summary>The number of paths.</summary>
    public int Count => draws.Length;

    /// <summary>One value, with each index counted from 0.</summary>
    public double this[int path, int step, int node] => draws[path][step, node];

    /// <summary>One path, counted from 0: horizon × nodes.</summary>
    public Matrix<double> Path(int index) => draws[index].Clone();

    /// <summary>Each node's sum over the horizon, paths × nodes.</summary>
    public Matrix<double> Totals() => Core.PathsModule.totals(inner);

    /// <summary>Each node's largest value, paths × nodes.</summary>
    public Matrix<double> Maxima() => Core.PathsModule.maxima(inner);

    /// <summary>Each node's least value, paths × nodes.</summary>
    public Matrix<double> Minima() => Core.PathsModule.minima(inner);

    /// <summary>The share of paths in which a node has been above the threshold by each step, horizon × nodes.</summary>
    public Matrix<double> Exceedance(double threshold) => Core.PathsModule.exceedance(threshold, inner).OrThrow();

    /// <summary>One JSON object, with each path as a list of rows.</summary>
    public string ToJson() => Json.Format(new Members { { "nodes", Nodes }, { "time", Time.Labels }, { "paths", draws } });

    /// <summary>Writes CSV with the columns path, time, node and value. Paths are numbered from 1.</summary>
    public void Write(TextWriter writer)
    {
        var csv = new CsvWriter(Guard.NotNull(writer));
        csv.WriteRow("path", "time", "node", "value");
        for (int path = 0; path < Count; path++)
        {
            for (int cell = 0; cell < Time.Count * Nodes.Count; cell++)
            {
                var (step, node) = Math.DivRem(cell, Nodes.Count);
                csv.Write(path + 1);
                csv.Write(Time.Labels[step]);
                csv.Write(Nodes[node]);
                csv.Write(this[path, step, node]);
                csv.EndRow();
            }
        }
    }

    /// <summary>Saves what <see cref="Write"/> writes. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => AtomicFile.WriteText(path, Write);

    /// <summary>Their number and size.</summary>
    public override string ToString() => inner.ToString();
}
