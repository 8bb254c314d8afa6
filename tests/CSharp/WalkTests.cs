using System.Text.Json;
using System.Xml.Linq;

namespace Lmn.Tests;

/// <summary>From a file to a report, against known values.</summary>
public sealed class WalkTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("lmn-");

    /// <summary>x(t) = 0.5 x(t − 1) + ε(t), with unit variance.</summary>
    private static Model Ar1 => new(new(Family.Gnar, ["x"]) { Alpha = [[0.5]], Beta = [[]] });

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void TheWindDataIsFittedSavedReloadedAndReported()
    {
        var panel = Panel.Load(Examples.Case("wind_train.csv"));
        var fit = new Fignar(Graph.Load(Examples.Case("irish_wind_mst.csv"))) { Stages = [2], Alpha = Sharing.Individual }.Fit(panel);

        // The best maximum known, from cases/fits.json.
        Assert.True(fit.Converged);
        Assert.Equal(-9036.5267, fit.LogLikelihood, 0.01);
        Assert.Equal(0.1186, fit.Coefficients.Single(row => row.Name == "beta1.2").Estimate, 0.002);

        string path = Path.Join(folder.FullName, "wind.json");
        fit.Save(path);
        var model = Model.Load(path);
        Assert.Equal(fit.LogLikelihood, model.LogLikelihood(panel), 1e-7);
        Assert.Equal(fit.Coefficients, model.Coefficients);

        var week = model.Forecast(panel, 7);
        Assert.Equal(("1964-01-01", "1964-01-07"), (week.Time.Labels[0], week.Time.Labels[^1]));
        Assert.Equal(fit.Forecast(7).Mean, week.Mean);

        var report = Report.Of(model.Apply(panel), new() { Title = "Wind & weather", Horizon = 3, Lags = 5 });
        report.Save(path = Path.Join(folder.FullName, "wind.html"));
        Assert.Empty(report.Omissions);
        Assert.Equal("Wind & weather", XDocument.Load(path).Descendants("h1").Single().Value);
    }

    [Fact]
    public void AModelFileGivesTheAnswersOfADenseComputation()
    {
        var (model, panel) = (Model.Load(Examples.Case("fignar_dgp1.model.json")), Panel.Load(Examples.Case("fignar_dgp1.csv")));
        using var file = JsonDocument.Parse(File.ReadAllText(Examples.Case("fignar_dgp1.expected.json")));
        Assert.Equal(file.RootElement.GetProperty("loglik").GetDouble(), model.LogLikelihood(panel), 1e-5);

        var expected = file.RootElement.GetProperty("forecast").GetProperty("mean").Deserialize<double[][]>()!;
        Assert.Equal(expected.SelectMany(row => row), model.Forecast(panel, 5).Mean.ToRowMajorArray(), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void AForecastOfAnAr1HasItsClosedForm()
    {
        var forecast = Ar1.Forecast(new(["x"], new double[,] { { 1 }, { -1 }, { 3 }, { 2 } }), 2);
        Assert.Equal(0.5, forecast.Mean[1, 0], 1e-9);
        Assert.Equal(Math.Sqrt(1.25), forecast.StandardDeviation[1, 0], 1e-9);
        Assert.Equal(1 + 1.959964, forecast.Upper[0, 0], 1e-6);
    }

    [Fact]
    public void AGapInAnAr1IsFilledFromItsTwoNeighbours()
    {
        var (values, deviation) = Ar1.Impute(Panel.Read(Examples.Text("time,x\n1,7\n2,1\n3,NA\n4,2\n5,-4")));
        Assert.Equal(0.5 * (1 + 2) / 1.25, values.Values[2, 0], 1e-9);
        Assert.Equal(Math.Sqrt(1 / 1.25), deviation.Values[2, 0], 1e-9);
        Assert.Equal((2.0, 0.0), (values.Values[3, 0], deviation.Values[3, 0]));
    }

    [Fact]
    public void ADrawHasTheModelsMomentsAndFollowsItsSeed()
    {
        // The tolerances are four standard errors.
        var summary = Statistics.Summary(Ar1.Simulate(20_000, seed: 3)).Single();
        Assert.Equal(Math.Sqrt(4.0 / 3), summary.StandardDeviation, 0.03);
        Assert.Equal(0.5, summary.Autocorrelation!.Value, 0.025);
        Assert.Equal(Ar1.Simulate(9, seed: 3).Values, Ar1.Simulate(9, seed: 3).Values);
        Assert.NotEqual(Ar1.Simulate(9, seed: 3).Values, Ar1.Simulate(9, seed: 4).Values);
    }

    [Fact]
    public void SelectionFindsTheModelThatDrewTheData()
    {
        var grid = new SelectionGrid { Template = new Fignar(Graph.FiveNet), Families = [Family.Gnar, Family.Fignar], MaxLags = 1, MaxStage = 1 };
        var best = Selection.Run(grid.Candidates(), Examples.Draw(1000)).Candidates[0];
        var spec = Assert.IsType<Fignar>(best.Spec);
        Assert.Equal(("FIGNAR(1,[1])", Sharing.Global, Sharing.Global), (spec.ToString(), spec.Alpha, spec.D));
        Assert.Equal((-2 * best.Fit!.LogLikelihood) + (best.Fit.ParameterCount * Math.Log(1000)), best.Score!.Value, 1e-8);
    }

    [Fact]
    public void AnErrorSaysWhereTheFaultIs()
    {
        var bad = Assert.Throws<LmnException>(() => Panel.Read(Examples.Text("t,A\n1,2\n2,about 3\n3,4")));
        Assert.Equal((ErrorKind.Data, 3), (bad.Kind, bad.Row));

        var flat = Assert.Throws<LmnException>(() => new Fignar().Fit(new(["flat"], new double[30, 1])));
        Assert.Equal((ErrorKind.Data, "flat"), (flat.Kind, flat.Node));

        Assert.Equal(ErrorKind.File, Assert.Throws<LmnException>(() => Model.Load(Path.Join(folder.FullName, "absent.json"))).Kind);
        Assert.Equal(ErrorKind.Model, Assert.Throws<LmnException>(() => new Model(Examples.Parameters with { Alpha = [[1.5]] })).Kind);
        Assert.ThrowsAny<OperationCanceledException>(() => new Fignar().Fit(Examples.Draw(), new CancellationToken(canceled: true)));
    }
}
