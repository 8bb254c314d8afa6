using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Lmn;

/// <summary>Reads a dense matrix that others share, until the first write makes it a copy of its own.</summary>
internal sealed class CopyOnWriteStorage(Matrix<double> shared) : MatrixStorage<double>(shared.RowCount, shared.ColumnCount)
{
    private Matrix<double>? own;

    public override bool IsDense => true;

    public override bool IsFullyMutable => true;

    /// <summary>The cells as they stand, for reading only.</summary>
    public Matrix<double> Current => own ?? shared;

    /// <summary>Threads that write to different cells must agree on one copy.</summary>
    public Matrix<double> Own => own ?? LazyInitializer.EnsureInitialized(ref own, shared.Clone);

    public override bool IsMutableAt(int row, int column) => true;

    public override double At(int row, int column) => Current.At(row, column);

    public override void At(int row, int column, double value) => Own.At(row, column, value);

    public override double[] AsColumnMajorArray() => Own.AsColumnMajorArray();

    public override double[] ToColumnMajorArray() => Current.ToColumnMajorArray();

    // The base class goes row by row, and a dense matrix column by column. A lazy sequence must also see later writes.
    public override IEnumerable<double> Enumerate() => Own.Storage.Enumerate();

    public override IEnumerable<(int, int, double)> EnumerateIndexed() => Own.Storage.EnumerateIndexed();

    public override IEnumerable<double> EnumerateNonZero() => Own.Storage.EnumerateNonZero();

    public override IEnumerable<(int, int, double)> EnumerateNonZeroIndexed() => Own.Storage.EnumerateNonZeroIndexed();

    public override Tuple<int, int, double> Find(Func<double, bool> predicate, Zeros zeros) => Current.Storage.Find(predicate, zeros);

    public override void MapInplace(Func<double, double> f, Zeros zeros) => Own.Storage.MapInplace(f, zeros);

    public override void MapIndexedInplace(Func<int, int, double, double> f, Zeros zeros) => Own.Storage.MapIndexedInplace(f, zeros);
}
