using MathNet.Numerics.LinearAlgebra;

namespace Lmn.Tests;

/// <summary>The mathematics and the inference, as a C# program reaches them.</summary>
public sealed class ResearchTests
{
    private static readonly Panel Data = Examples.Draw(300);
    private static readonly Model Truth = new(Examples.Parameters);
    private static readonly FitResult Fit = new Fignar(Graph.FiveNet).Fit(Data);

    [Fact]
    public void TheFiltersHaveTheBinomialWeights()
    {
        Assert.Equal([1, -0.5, -0.125, -0.0625], Filter.DifferenceWeights(0.5, 4));
        Assert.Equal([1, 0.5, 0.375, 0.3125], Filter.IntegrationWeights(0.5, 4));
        Assert.Equal([1, 1, 2], Filter.Difference([1, 2, 4], 1));
        Assert.Equal(2.5, Filter.Integrate([1, 2], 0.5)[1], 1e-12);
        Assert.Equal(-0.3 - 0.2, Truth.WhiteningFilter(1)[1][0, 0], 1e-12);
    }

    [Fact]
    public void TheLikelihoodIsTheDensityUnderTheCovariance()
    {
        var (panel, factor) = (Data.Slice(0, 30), Truth.Covariance(30).Cholesky());
        var x = Vector<double>.Build.Dense(panel.Values.ToRowMajorArray());
        Assert.Equal(-0.5 * ((150 * Math.Log(Math.Tau)) + factor.DeterminantLn + (x * factor.Solve(x))), Truth.LogLikelihood(panel), 1e-6);
    }

    [Fact]
    public void TheGradientIsTheSlopeOfTheLikelihood()
    {
        var gradient = Truth.Gradient(Data);
        Assert.Equal(["alpha1", "beta1.1", "d", "variance", "mean"], gradient.Keys);
        foreach (var row in Truth.Coefficients)
        {
            double At(double step) => Truth.With(row.Label, row.Estimate + step).LogLikelihood(Data);
            Assert.Equal((At(1e-5) - At(-1e-5)) / 2e-5, gradient[row.Label], 1e-4);
        }
    }

    [Fact]
    public void ArfimaHasItsTextbookSpectrum()
    {
        var model = new Model(new(Family.Fignar, ["a", "b"]) { Alpha = [[0.5]], Beta = [[]], D = [0.3], Covariance = [[2, 1], [1, 2]] });
        double expected = 2 / Math.Tau * Math.Pow(2 * Math.Sin(0.5), -0.6) / (1.25 - Math.Cos(1));
        Assert.Equal(expected, model.SpectralDensity(1)[0, 0].Real, 1e-12);
        Assert.Equal(0.25, model.Coherence(1)[0, 1], 1e-12);
    }

    [Fact]
    public void TestsAndIntervalsAgreeWithTheTableOfEstimates()
    {
        var beta = Fit.Coefficients.Single(row => row.Label == "beta1.1");
        double error = beta.StandardError!.Value;
        Assert.Equal(error * error, Fit.Covariance()["beta1.1", "beta1.1"], 1e-15);
        Assert.Equal(Math.Pow(beta.Estimate / error, 2), Fit.TestNetwork().Statistic, 1e-8);
        Assert.Equal(0.05, Fit.Wald(FormattableString.Invariant($"beta1.1 = {beta.Interval()!.Value.High}")).PValue, 1e-8);
        Assert.Equal(0.1, Fit.Wald(["beta1.1"], Matrix<double>.Build.DenseIdentity(1), [beta.Interval(0.9)!.Value.Low]).PValue, 1e-8);

        var (gnar, memory) = (new Gnar(Graph.FiveNet).Fit(Data), Fit.TestLongMemory());
        Assert.Equal(2 * (Fit.LogLikelihood - gnar.LogLikelihood), memory.Statistic, 1e-4);
        Assert.Equal((TestKind.LikelihoodRatio, 5, 5), (memory.Kind, memory.Restrictions, memory.OnBoundary));
        Assert.Equal(memory.PValue, Fit.LikelihoodRatio(gnar).PValue, 1e-6);
    }

    [Fact]
    public void ASavedModelRemembersWhatWasFixed()
    {
        var fit = new Fignar(Graph.FiveNet) { Start = Fit.Model }.WithFixed("d[n2]", 0.25).Fit(Data);
        var applied = Model.Parse(fit.Model.ToJson()).Apply(Data);
        Assert.Equal("d[n2]", Assert.Single(applied.Coefficients, row => row.IsFixed).Label);
        Assert.Equal(fit.Coefficients, applied.Model.Coefficients);
        Assert.Equal(fit.Summary(), applied.Summary());
        Assert.Equal(Fit.ParameterCount - 1, applied.ParameterCount);
        Assert.Contains(">fixed<", Report.Of(applied).ToHtml());
    }

    [Fact]
    public void ARegressorNamedDKeepsItsErrorWhereTheMemoryIsOnItsBoundary()
    {
        var noise = new Model(Examples.Parameters with { Alpha = [[-0.3]], Beta = [[0]], D = [0] }).Simulate(200, 1);
        var regressors = Regressors.Common(new(["d"], Examples.Draw(200, 2).Select("n1").Values));
        var fit = new Fignar { Stages = [], D = Sharing.Global, Regressors = regressors, RegressorSharing = Sharing.Global }.Fit(noise);
        Assert.Equal("d", Assert.Single(Model.Parse(fit.Model.ToJson()).Coefficients, row => row.OnBoundary).Label);
        Assert.Equal("regressor(d)", fit.Coefficients[^1].Label);
    }

    [Fact]
    public void PathsFollowTheForecast()
    {
        var (paths, forecast) = (Fit.Paths(horizon: 3, count: 4000, seed: 1), Fit.Forecast(3));
        Assert.Equal(forecast.Time.Labels, paths.Time.Labels);
        Assert.Equal(0.025, paths.Exceedance(forecast.Upper[0, 4])[0, 4], 0.01);
        Assert.Equal(forecast.Mean.Column(0).Sum(), paths.Totals().Column(0).Average(), 4 * forecast.StandardDeviation.Column(0).Sum() / Math.Sqrt(4000));
        Assert.Equal(paths.Path(7).Column(2).Maximum(), paths.Maxima()[7, 2]);
        Assert.Equal(paths.Path(7).Column(2).Minimum(), paths.Minima()[7, 2]);
    }

    [Fact]
    public void LongCallsTakeAToken()
    {
        var stop = new CancellationToken(canceled: true);
        Func<object>[] calls =
        [
            () => Fit.Forecast(1, null, stop), () => Fit.Impute(stop), () => Fit.Paths(1, 1, 1, null, stop), () => Fit.TestLongMemory(stop),
            () => Fit.TestNetwork(stop), () => Truth.Simulate(9, 1, null, stop), () => Truth.LogLikelihood(Data, null, stop),
            () => Truth.Forecast(Data, 1, null, stop), () => Truth.Gradient(Data, cancellationToken: stop),
        ];
        Assert.All(calls, call => Assert.Throws<OperationCanceledException>(call));

        using var source = new CancellationTokenSource();
        Report Cancelled()
        {
            source.Cancel();
            return Report.Of(Fit);
        }

        Assert.Throws<OperationCanceledException>(() => Cancellable.Run(Cancelled, source.Token));
    }
}
