namespace Lmn;

/// <summary>Where nodes are: on the globe, in degrees, or on a plane.</summary>
public sealed class Coordinates : IEquatable<Coordinates>
{
    /// <summary>Coordinates with a copy of the values.</summary>
    /// <param name="nodes">The names of the nodes.</param>
    /// <param name="x">Each node's longitude, or its x.</param>
    /// <param name="y">Each node's latitude, or its y.</param>
    /// <param name="isGeographic">Whether the values are longitudes and latitudes.</param>
    /// <exception cref="LmnException">A name is empty or repeated, or a value is absent or out of range.</exception>
    public Coordinates(IEnumerable<string> nodes, IEnumerable<double> x, IEnumerable<double> y, bool isGeographic)
    {
        (Nodes, X, Y, IsGeographic) = (new ValueList<string>(Guard.NotNull(nodes)), Guard.List(x), Guard.List(y), isGeographic);
        if (Nodes.Count > Core.Limits.Nodes)
        {
            throw new LmnException(ErrorKind.Size, $"{Nodes.Count} nodes are past the limit of {Core.Limits.Nodes}.", "Use fewer nodes.");
        }

        if (Nodes.Count == 0 || X.Count != Nodes.Count || Y.Count != Nodes.Count)
        {
            throw new LmnException(
                ErrorKind.Graph,
                $"There are {Nodes.Count} nodes, {X.Count} x values and {Y.Count} y values.",
                "Give at least one node, and an x and a y for each.");
        }

        var seen = new HashSet<string>();
        for (int i = 0; i < Nodes.Count; i++)
        {
            if (Problem(i, seen) is var (cause, fix))
            {
                throw new LmnException(ErrorKind.Graph, cause, fix) { Node = Nodes[i] };
            }
        }
    }

    /// <summary>The names of the nodes.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>Each node's longitude in degrees east, or its x.</summary>
    public IReadOnlyList<double> X { get; }

    /// <summary>Each node's latitude in degrees north, or its y.</summary>
    public IReadOnlyList<double> Y { get; }

    /// <summary>Whether the values are longitudes and latitudes.</summary>
    public bool IsGeographic { get; }

    /// <summary>What was decided or left out while the coordinates were read.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Reads a table with a column of node names, and columns latitude and longitude, or x and y.</summary>
    /// <exception cref="LmnException">The file cannot be read, is damaged, or is ambiguous without an option.</exception>
    public static Coordinates Load(string path, TableOptions? options = null) =>
        InputFile.Load(path, bytes => CoordinatesReader.Read(bytes, options ?? new()));

    /// <summary>Reads the rest of a stream as <see cref="Load"/> reads a file, and leaves it open.</summary>
    public static Coordinates Read(Stream stream, TableOptions? options = null) =>
        CoordinatesReader.Read(InputFile.ReadAll(stream), options ?? new());

    /// <summary>The named nodes, in the given order.</summary>
    public Coordinates Select(params IEnumerable<string> nodes)
    {
        var names = Guard.List(nodes);
        if (names.Except(Nodes).ToList() is [var first, ..] absent)
        {
            string cause = $"There are no coordinates for {Wording.List(absent)}; there are for {Wording.List(Nodes)}.";
            throw new LmnException(ErrorKind.Graph, cause, "Nodes are matched by name: correct the names.") { Node = first };
        }

        var index = Nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        return new(names, names.Select(name => X[index[name]]), names.Select(name => Y[index[name]]), IsGeographic) { Notes = Notes };
    }

    /// <summary>Whether it has the same nodes, in the same order, at the same places. Notes do not count.</summary>
    public bool Equals(Coordinates? other) =>
        other is not null && (Nodes, X, Y, IsGeographic).Equals((other.Nodes, other.X, other.Y, other.IsGeographic));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Coordinates);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Nodes, X, Y, IsGeographic);

    /// <summary>The number of nodes and the kind of coordinates.</summary>
    public override string ToString() => $"{(IsGeographic ? "Geographic" : "Planar")} coordinates of {Wording.Count(Nodes.Count, "node")}";

    private (string Cause, string Fix)? Problem(int i, HashSet<string> seen)
    {
        if (string.IsNullOrWhiteSpace(Nodes[i]) || !seen.Add(Nodes[i]))
        {
            return ($"The node name {Wording.Quote(Nodes[i] ?? "")} is empty or repeated.", "Give each node a name of its own.");
        }

        bool inRange = IsGeographic
            ? X[i] is >= -180 and <= 360 && Y[i] is >= -90 and <= 90
            : Math.Abs(X[i]) <= 1e100 && Math.Abs(Y[i]) <= 1e100;
        var (x, y) = IsGeographic ? ("longitude", "latitude") : ("x", "y");
        return inRange
            ? null
            : (FormattableString.Invariant($"Node {Wording.Quote(Nodes[i])} is at {x} {X[i]}, {y} {Y[i]}."),
                IsGeographic
                    ? "Give degrees: a longitude from -180 to 360 and a latitude from -90 to 90."
                    : "Give finite values, below 1e100.");
    }
}
