using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using static Lmn.Tests.PropertyCostTests;

namespace Lmn.Tests;

/// <summary>A matrix property is cheap to read again and again, and each matrix is still the caller's own.</summary>
public sealed class MatrixTests
{
    private static readonly double[,] Cells = { { 4.1, 0.3, -1.7 }, { 0, 5.3, 0.9 }, { -0.7, 1.1, 6.7 } };

    private static readonly Dictionary<string, Func<Matrix<double>, object>> Uses = new()
    {
        ["text"] = m => m.ToString("G6", CultureInfo.InvariantCulture),
        ["equality"] = m => (m.Equals(Plain), Plain.Equals(m), m.Equals(2 * Plain), m.GetHashCode()),
        ["arrays"] = m => new object?[] { m.ToArray(), m.ToRowArrays(), m.ToColumnMajorArray(), m.AsColumnMajorArray(), m.AsArray() },
        ["order"] = m => new object[] { m.Enumerate(), m.EnumerateIndexed(), m.Enumerate(Zeros.AllowSkip), m.EnumerateIndexed(Zeros.AllowSkip) },
        ["search"] = m => m.Find(x => x < 0),
        ["parts"] = m => new object[] { m.Row(1), m.Column(2), m.SubMatrix(1, 2, 0, 2), m.Transpose(), m.Append(m), m.Clone() },
        ["arithmetic"] = m => new[] { m + m, Plain - m, m * m, 3 * m, m / 3, -m, m % 2, m.PointwisePower(2), m.PointwiseMultiply(m) },
        ["products"] = m => new object[] { m * Plain.Row(0), Plain.Row(0) * m, m.TransposeAndMultiply(m), m.TransposeThisAndMultiply(m) },
        ["norms"] = m => new[] { m.L1Norm(), m.L2Norm(), m.InfinityNorm(), m.FrobeniusNorm(), m.Trace(), m.Determinant() },
        ["factors"] = m => new[] { m.LU().U, m.QR().Q, m.GramSchmidt().R, m.Svd().U, m.Evd().EigenVectors, m.Cholesky().Factor },
        ["solutions"] = m => new[] { m.Inverse(), m.PseudoInverse(), m.Solve(Plain) },
        ["a cell"] = m => m[1, 2] = 9,
        ["its array"] = m => m.AsColumnMajorArray()[1] = 9,
        ["clearing"] = Change(m => m.Clear()),
        ["clearing a row"] = Change(m => m.ClearRow(1)),
        ["setting a column"] = Change(m => m.SetColumn(0, [7, 8, 9])),
        ["mapping"] = Change(m => m.MapInplace(x => x + 1, Zeros.Include)),
        ["mapping by place"] = Change(m => m.MapIndexedInplace((row, column, x) => (row * x) + column, Zeros.Include)),
        ["scaling in place"] = Change(m => m.Divide(3, m)),
        ["multiplying in place"] = Change(m => m.Multiply(m, m)),
        ["transposing in place"] = Change(m => m.Transpose(m)),
        ["being a result"] = Change(m => Plain.Subtract(2 * Plain, m)),
        ["being copied to"] = Change(m => (2 * Plain).CopyTo(m)),
    };

    public static TheoryData<string> UseNames => [.. Uses.Keys];

    private static Matrix<double> Plain => Matrix<double>.Build.DenseOfArray(Cells);

    [Theory]
    [MemberData(nameof(UseNames))]
    public void AfterALoopTheValuesStillActAsADenseCopy(string use)
    {
        var panel = new Panel(["a", "b", "c"], Cells);
        BytesPerRead(() => panel.Values);
        var (mine, other, expected) = (panel.Values, panel.Values, Plain);
        Assert.Equal(Uses[use](expected), Uses[use](mine));
        Assert.Equal(expected.ToArray(), mine.ToArray());
        Assert.Equal(Cells, other.ToArray());
        Assert.Equal(Cells, panel.Values.ToArray());
        Assert.Equal(Cells, panel.Slice(0, 3).Values.ToArray());
    }

    [Fact]
    public void WritesFromManyThreadsAreAllKept()
    {
        var panel = new Panel(["x"], new double[50_000, 1]);
        BytesPerRead(() => panel.Values);
        var mine = panel.Values;
        Parallel.For(0, mine.RowCount, row => mine[row, 0] = 1);
        Assert.Equal(mine.RowCount, mine.Enumerate().Sum());
    }

    [Fact]
    public void MathNetsSolversTakeTheValuesOrAfterALoopTheirClone()
    {
        var panel = new Panel(["a", "b", "c"], Cells);
        Assert.IsType<DenseMatrix>(panel.Values);
        Assert.Equal(Plain.QR().Solve(Plain), Plain.QR().Solve(panel.Values));
        BytesPerRead(() => panel.Values);
        Assert.Throws<NotSupportedException>(() => Plain.QR().Solve(panel.Values));
        Assert.Equal(Plain.QR().Solve(Plain), Plain.QR().Solve(panel.Values.Clone()));
    }

    [Fact]
    public void AForecastIsNotChangedThroughItsMatrices()
    {
        var forecast = new Model(Examples.Parameters).Forecast(Examples.Draw(), 2);
        string before = forecast.ToJson();
        for (int read = 0; read < 100; read++)
        {
            Assert.All([forecast.Mean, forecast.Median, forecast.StandardDeviation, forecast.Lower, forecast.Upper], matrix =>
            {
                Assert.NotEqual(99, matrix[0, 0]);
                matrix[0, 0] = 99;
            });
        }

        Assert.Equal(before, forecast.ToJson());
    }

    [Fact]
    public void IndexingAPropertyInALoopCopiesNothing()
    {
        var (model, panel) = (new Model(Examples.Parameters), Examples.Draw(400));
        var forecast = model.Forecast(panel, 100);
        (string Name, Func<object> Read)[] reads =
        [
            ("Values", () => panel.Values[7, 1]),
            ("Training", () => IrishWind.Training.Values[7, 1]),
            ("Mean", () => forecast.Mean[7, 1]),
            ("Median", () => forecast.Median[7, 1]),
            ("StandardDeviation", () => forecast.StandardDeviation[7, 1]),
            ("Lower", () => forecast.Lower[7, 1]),
            ("Upper", () => forecast.Upper[7, 1]),
        ];
        Assert.All(reads, read => Assert.InRange(BytesPerRead(read.Read), 0, 128));
    }

    private static Func<Matrix<double>, object> Change(Action<Matrix<double>> change) => matrix =>
    {
        change(matrix);
        return matrix;
    };
}
