using MathNet.Numerics.LinearAlgebra;

namespace Lmn;

/// <summary>
/// Backs a property that gives each reader a matrix of their own, and that may still be read once for each cell.
/// The first few readers get a dense copy, because Math.NET's dense solvers refuse any other right-hand side, and a cast to
/// DenseMatrix would fail. Past those the property is being read in a loop, and each reader gets a copy on write.
/// </summary>
/// <param name="copy">Makes a new dense copy.</param>
internal sealed class MatrixCopies(Func<Matrix<double>> copy)
{
    private const int DenseCopies = 16;

    private int given;
    private Matrix<double>? shared;

    public Matrix<double> Next() => shared is null && Interlocked.Increment(ref given) <= DenseCopies
        ? copy()
        : new CopyOnWriteMatrix(new(LazyInitializer.EnsureInitialized(ref shared, copy)));
}
