using MathNet.Numerics.LinearAlgebra;
using Microsoft.FSharp.Collections;

namespace Lmn;

/// <summary>
/// Named outside series that explain the level of the data. Their rows are matched to the data's by time, so one table can
/// cover both the data and the forecast. A table with no times of its own has times 1, 2, 3 and so on. Failing a match, it
/// serves row by row if it has exactly the rows that are needed.
/// </summary>
public sealed class Regressors : IEquatable<Regressors>
{
    private readonly Item[] items;

    private Regressors(IEnumerable<Item> items)
    {
        this.items = [.. items];
        Names = [.. this.items.Select(item => item.Name)];
        if (Names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new LmnException(ErrorKind.Data, $"There are two regressors named {Wording.Quote(repeated)}.", "Give each a name of its own.");
        }
    }

    /// <summary>No regressors.</summary>
    public static Regressors None { get; } = new([]);

    /// <summary>Their names.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Each column of the table as a regressor that is the same at every node.</summary>
    public static Regressors Common(Panel table) => new(Guard.NotNull(table).Nodes.Select(name => new Item(name, table, false)));

    /// <summary>One regressor, with a column of the table for each node.</summary>
    public static Regressors PerNode(string name, Panel table) => new([new(Guard.NotNull(name), Guard.NotNull(table), true)]);

    /// <summary>These regressors and those.</summary>
    public Regressors And(Regressors others) => new([.. items, .. Guard.NotNull(others).items]);

    /// <summary>Whether it has the same regressors, in the same order, with the same times and values.</summary>
    public bool Equals(Regressors? other) => other is not null && items.SequenceEqual(other.items);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Regressors);

    /// <inheritdoc/>
    public override int GetHashCode() => items.Aggregate(0, HashCode.Combine);

    /// <summary>As <see cref="And"/>, counting once a regressor that is in both.</summary>
    internal Regressors Union(Regressors others) => new(items.Union(others.items));

    /// <summary>The core's panel with these regressors, starting at the given time step.</summary>
    internal Core.Panel AttachTo(Panel panel, int start = 0) => items.Length == 0
        ? Core.PanelModule.startingAt(start, panel.Inner)
        : At(panel.Time, panel.Nodes, byPosition: true).Aggregate(
            Core.PanelModule.startingAt(start, panel.Inner), (so, item) => Core.PanelModule.withRegressor(item.Key, item.Value, so).OrThrow());

    /// <summary>The values at the given times.</summary>
    internal FSharpMap<string, Core.Regressor> At(Timeline time, IReadOnlyList<string> nodes, bool byPosition) =>
        Values(nodes, (name, has) => Rows(name, has, time, byPosition));

    /// <summary>The first rows, whatever their times. The core refuses a table that has too few.</summary>
    internal FSharpMap<string, Core.Regressor> First(int count, IReadOnlyList<string> nodes) =>
        Values(nodes, (_, has) => Enumerable.Range(0, Math.Clamp(count, 1, has.Count)));

    private FSharpMap<string, Core.Regressor> Values(IReadOnlyList<string> nodes, Func<string, Timeline, IEnumerable<int>> choose) =>
        new(items.Select(item =>
        {
            var values = (item.PerNode ? Columns(item.Name, item.Table, nodes) : item.Table.Select(item.Name)).Values;
            var rows = Matrix<double>.Build.DenseOfRowVectors(choose(item.Name, item.Table.Time).Select(row => values.Row(row)));
            return Tuple.Create(item.Name, item.PerNode ? Core.Regressor.NewPerNode(rows) : Core.Regressor.NewCommon(rows.Column(0).ToFSharp()));
        }));

    private static Panel Columns(string name, Panel table, IReadOnlyList<string> nodes) =>
        nodes.Except(table.Nodes).ToList() is [var first, ..] absent
        ? throw new LmnException(
            ErrorKind.Data, $"Regressor {Wording.Quote(name)} has no column for {Wording.List(absent)}.", "Give it one per node.")
        { Node = first }
        : table.Select(nodes);

    private static IEnumerable<int> Rows(string name, Timeline has, Timeline needs, bool byPosition)
    {
        var index = has.Labels.Index().ToDictionary(label => label.Item, label => label.Index);
        if (needs.Labels.FirstOrDefault(label => !index.ContainsKey(label)) is not { } absent)
        {
            return needs.Labels.Select(label => index[label]);
        }

        return byPosition && has.Labels.SequenceEqual(Timeline.Counting(needs.Count).Labels)
            ? Enumerable.Range(0, needs.Count)
            : throw new LmnException(
                ErrorKind.Data,
                $"Regressor {Wording.Quote(name)} has no value for {absent}: it has {Wording.Count(has.Count, "row")} ({has}), and {needs.Count} are needed ({needs}).",
                $"Give it a row for each of those times. A forecast needs them for its whole horizon ({RemedyKind.FutureRegressors}).");
    }

    private sealed record Item(string Name, Panel Table, bool PerNode)
    {
        /// <summary>The other columns of a common regressor's table are no part of it.</summary>
        private Panel Used => PerNode ? Table : Table.Select(Name);

        public bool Equals(Item? other) =>
            other is not null && (Name, PerNode) == (other.Name, other.PerNode) && (Table == other.Table || Same(Used, other.Used));

        public override int GetHashCode() => HashCode.Combine(Name, PerNode, Table.RowCount);

        private static bool Same(Panel left, Panel right) =>
            left.Nodes.SequenceEqual(right.Nodes) && left.Time.Labels.SequenceEqual(right.Time.Labels)
                && left.CopyValues().Equals(right.CopyValues());
    }
}
