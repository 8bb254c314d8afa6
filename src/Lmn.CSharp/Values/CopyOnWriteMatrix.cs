using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Lmn;

/// <summary>
/// A matrix that costs nothing until it is changed. Where Math.NET's dense algorithm is faster than its general one, or rounds
/// differently, the dense matrix behind it does the work.
/// </summary>
internal sealed class CopyOnWriteMatrix(CopyOnWriteStorage cells) : MathNet.Numerics.LinearAlgebra.Double.Matrix(cells)
{
    public override string ToTypeString() => cells.Current.ToTypeString();

    public override double L1Norm() => cells.Current.L1Norm();

    public override double InfinityNorm() => cells.Current.InfinityNorm();

    public override double FrobeniusNorm() => cells.Current.FrobeniusNorm();

    public override Cholesky<double> Cholesky() => cells.Own.Cholesky();

    public override LU<double> LU() => cells.Own.LU();

    public override QR<double> QR(QRMethod method = QRMethod.Thin) => cells.Own.QR(method);

    public override GramSchmidt<double> GramSchmidt() => cells.Own.GramSchmidt();

    public override Svd<double> Svd(bool computeVectors = true) => cells.Own.Svd(computeVectors);

    public override Evd<double> Evd(Symmetricity symmetricity = Symmetricity.Unknown) => cells.Own.Evd(symmetricity);

    protected override void DoDivide(double divisor, Matrix<double> result) => cells.Current.Divide(divisor, Written(result));

    protected override void DoMultiply(Vector<double> rightSide, Vector<double> result) => cells.Current.Multiply(rightSide, result);

    protected override void DoMultiply(Matrix<double> other, Matrix<double> result) => cells.Current.Multiply(Read(other), Written(result));

    protected override void DoTransposeAndMultiply(Matrix<double> other, Matrix<double> result) =>
        cells.Current.TransposeAndMultiply(Read(other), Written(result));

    protected override void DoTransposeThisAndMultiply(Vector<double> rightSide, Vector<double> result) =>
        cells.Current.TransposeThisAndMultiply(rightSide, result);

    protected override void DoTransposeThisAndMultiply(Matrix<double> other, Matrix<double> result) =>
        cells.Current.TransposeThisAndMultiply(Read(other), Written(result));

    private static Matrix<double> Read(Matrix<double> matrix) => (matrix.Storage as CopyOnWriteStorage)?.Current ?? matrix;

    private static Matrix<double> Written(Matrix<double> matrix) => (matrix.Storage as CopyOnWriteStorage)?.Own ?? matrix;
}
