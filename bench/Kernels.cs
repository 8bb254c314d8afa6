using BenchmarkDotNet.Attributes;
using Lmn.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Lmn.Bench;

/// <summary>The dense kernels, beside Math.NET's.</summary>
public class Kernels
{
    private Matrix<double> matrix = null!;
    private Mat source = null!, target = null!;
    private Cholesky factor = null!;

    /// <summary>The size of C for 12 and for 50 nodes.</summary>
    [Params(324, 1350)]
    public int Size { get; set; }

    /// <summary>Makes a positive definite matrix and its factor.</summary>
    [GlobalSetup]
    public void Setup()
    {
        matrix = Matrix<double>.Build.Dense(Size, Size, (i, j) => i == j ? Size : Math.Cos(i + j));
        (source, target) = (MatModule.ofMatrix(matrix), new(Size, Size));
        factor = CholeskyModule.factor(source)!.Value;
    }

    /// <summary>C += A B</summary>
    [Benchmark]
    [Operations(2)]
    public void Multiply() => Product.add(1, source, source, target);

    /// <summary>The same in Math.NET.</summary>
    [Benchmark]
    [Operations(2)]
    public object MultiplyMathNet() => matrix * matrix;

    /// <summary>C = L Lᵀ</summary>
    [Benchmark]
    [Operations(1.0 / 3)]
    public object? Factor()
    {
        MatModule.copyTo(source, target);
        return CholeskyModule.overwrite(target);
    }

    /// <summary>The same in Math.NET.</summary>
    [Benchmark]
    [Operations(1.0 / 3)]
    public object FactorMathNet() => matrix.Cholesky();

    /// <summary>C⁻¹ from L.</summary>
    [Benchmark]
    [Operations(2.0 / 3)]
    public void Invert() => CholeskyModule.invertTo(factor, target);
}
