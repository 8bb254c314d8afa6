using static Lmn.Bench.Timing;

namespace Lmn.Bench;

/// <summary>The rows that hold Lmn against other methods and programs, and against itself at other sizes.</summary>
internal static class Targets
{
    public static IEnumerable<Row> Likelihood()
    {
        var model = Examples.Lattice(12);
        var data = model.Simulate(1095, 1);
        double[] times = Medians(9, () => model.LogLikelihood(data), () => model.LogLikelihood(data, new() { Engine = LikelihoodEngine.Levinson }));
        yield return Faster("one exact likelihood, N = 12, T = 1095", times[0], "the levinson engine", times[1]);
    }

    public static IEnumerable<Row> PapersMethod()
    {
        var (data, spec) = (Examples.Dgp2.Simulate(1000, 1), new Fignar(Graph.FiveNet) { Alpha = Sharing.Individual, Mean = MeanMethod.Zero });
        (double LogLikelihood, int Evaluations) paper = default;
        double theirs = Once(() => paper = PaperFit.Run(data, Graph.FiveNet)), ours = Medians(9, () => spec.Fit(data))[0];
        string rival = $"the paper's method ({paper.Evaluations} evaluations, ℓ lower by {spec.Fit(data).LogLikelihood - paper.LogLikelihood:F4})";
        yield return Faster("whole fit, DGP2, N = 5, T = 1000, 16 parameters", ours, rival, theirs);
    }

    public static IEnumerable<Row> Varmax() => Examples.WithFiles<Row[]>(IrishWind.Training, IrishWind.SpanningTree, (data, graph) =>
    {
        const string Work = "the wind fit, whole process";
        string[] command = Examples.WindFit(data, graph);
        double ours = Median(11, () => Processes.Time(Build.Current.Command, command));
        const string Probe = "import importlib.util as u, sys; sys.exit(not u.find_spec('statsmodels'))";
        string? python = ((string[])["python3", "/usr/bin/python3"]).FirstOrDefault(name => Processes.Run(name, "-c", Probe) is not null);
        string? printed = null;
        double theirs = python is null ? 0 : Once(() => printed = Processes.Run(python, Processes.Peer("varmax.py"), data));
        return [printed is null ? new(Work, Show(ours), "statsmodels did not run") : Faster(Work, ours, "statsmodels' VARMAX(1)", theirs)];
    });

    public static IEnumerable<Row> Fracdiff()
    {
        const string Work = "ARFIMA(1,d,0), one series of 6574, exact, warm";
        var series = IrishWind.Deseasonalised.Select("MAL");
        double Theirs() => Examples.WithFiles(series, Graph.Complete("MAL"), (data, _) =>
            Processes.Run("Rscript", Processes.Peer("fracdiff.R"), data) is { } printed ? Processes.Number(printed) : double.NaN);
        double[] times = InTurn(5, () => Medians(5, () => new Fignar().Fit(series))[0], Theirs);
        yield return double.IsNaN(times[1]) ? new(Work, Show(times[0]), "R's fracdiff did not run") : Slower(Work, times[0], "R's fracdiff", times[1]);
    }

    public static IEnumerable<Row> LongSeries() =>
        Growth("exact fit, N = 5, T = ", [10_000, 100_000], rows => Fit(Examples.Dgp2, rows, null, LikelihoodMethod.Exact));

    public static IEnumerable<Row> ExactNodes() =>
        Growth("exact fit on a lattice, T = 1000, N = ", [100, 400], nodes => Fit(Examples.Lattice(nodes), 1000, 2000, LikelihoodMethod.Exact));

    public static IEnumerable<Row> ManyNodes() => Growth(
        "conditional fit on a lattice, T = 1000, N = ",
        [250, 1000, 4000],
        nodes => Fit(Examples.Lattice(nodes), 1000, 2000, LikelihoodMethod.Conditional));

    public static IEnumerable<Row> ManyGaps() => Growth(
        "exact fit on a lattice, N = 40, 40% missing, T = ",
        [1200, 12_000],
        rows => Examples.WithFiles(
            Examples.Holed(Examples.Lattice(40).Simulate(rows, 1)),
            Examples.Lattice(40).Parameters.Graph,
            (data, graph) => Build.Current.Typical("fit", data, graph, "Exact")));

    public static IEnumerable<Row> Backtests()
    {
        const int Origins = 400, Horizon = 12;
        var model = Examples.Lattice(200);
        var data = model.Simulate(2000, 1, new() { BurnIn = 2000 });
        foreach (var method in (ForecastMethod[])[ForecastMethod.Recursive, ForecastMethod.Expectation])
        {
            double shared = Once(() => model.Backtest(data, new() { Horizon = Horizon, Origins = Origins, Method = method, Baselines = false }));
            double single = Median(3, () => Once(() => model.Forecast(data.Slice(0, 1800), Horizon, new() { Method = method })));
            string work = $"backtest of a saved model, {method.ToString().ToLowerInvariant()}, N = 200, T = 2000, {Origins} origins of {Horizon} steps";
            yield return Faster(work, shared, $"{Origins} times one forecast", Origins * single);
        }
    }

    private static Outcome Fit(Model model, int rows, int? burnIn, LikelihoodMethod method) => Examples.WithFiles(
        model.Simulate(rows, 1, new() { BurnIn = burnIn }),
        model.Parameters.Graph,
        (data, graph) => Build.Current.Typical("fit", data, graph, method.ToString()));

    private static IEnumerable<Row> Growth(string work, int[] sizes, Func<int, Outcome> measure)
    {
        var fits = sizes.Select(measure).ToList();
        return fits.Select((fit, i) => i == 0
            ? new Row($"{work}{sizes[i]}", $"{fit}")
            : new(
                $"{work}{sizes[i]}",
                $"{fit}",
                "the row above",
                $"{fit.Seconds / fits[i - 1].Seconds:F1} times the time, {fit.Megabytes / fits[i - 1].Megabytes:F1} the memory"));
    }
}
