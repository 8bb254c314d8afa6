using static Lmn.Bench.Timing;

namespace Lmn.Bench;

/// <summary>The rows of the table in docs/performance.md.</summary>
internal static class Targets
{
    public static IEnumerable<Row> Likelihood()
    {
        var model = Examples.Lattice(12);
        var data = model.Simulate(1095, 1);
        double[] times = Medians(9, () => model.LogLikelihood(data), () => model.LogLikelihood(data, new() { Engine = LikelihoodEngine.Levinson }));
        yield return Faster("one exact likelihood, N = 12, T = 1095", times[0], "the levinson engine", times[1]);
    }

    public static IEnumerable<Row> Gradient()
    {
        foreach (int nodes in (int[])[12, 100])
        {
            var model = Examples.Lattice(nodes);
            var (proc, sample) = (model.Inner.Process, Core.SampleModule.create(Core.Transform.Identity, false, null, model.Simulate(1095, 1).Inner));
            void Evaluate(bool gradient)
            {
                using var scratch = new Core.Scratch();
                var evaluation = Core.SampleModule.evaluate(scratch, Core.Method.Exact, proc, sample);
                _ = gradient ? evaluation.Gradient.Invoke(null!) : null;
            }

            double[] times = Medians(7, () => Evaluate(true), () => Evaluate(false));
            yield return new(
                $"likelihood with gradient, N = {nodes}, T = 1095",
                Show(times[0]),
                $"alone, {Show(times[1])}",
                $"{times[0] / times[1]:F1} times the cost");
        }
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
        string[] command = [Processes.Cli, "fit", data, "--graph", graph, "--stages", "2", "--alpha", "individual"];
        double ours = Median(11, () => Once(() => _ = Processes.Run("dotnet", command) ?? throw new InvalidOperationException("lmn fit failed.")));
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
        double ours = Medians(9, () => new Fignar().Fit(series))[0];
        yield return Examples.WithFiles(
            series, Graph.Complete("MAL"), (data, _) => Processes.Run("Rscript", Processes.Peer("fracdiff.R"), data)) is { } printed
            ? new(Work, Show(ours), $"R's fracdiff, {Show(Processes.Number(printed))}", $"{ours / Processes.Number(printed):F1} times its time")
            : new(Work, Show(ours), "R's fracdiff did not run");
    }

    public static IEnumerable<Row> LongSeries() =>
        Growth("exact fit, N = 5, T = ", [10_000, 100_000], rows => Fit(Examples.Dgp2, rows, null, LikelihoodMethod.Exact));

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
            (data, graph) => Processes.Fit(data, graph, LikelihoodMethod.Exact)));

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

    /// <summary>Exact fits of each NAME.csv in a folder that has a NAME_edges.csv and over a hundred nodes.</summary>
    public static IEnumerable<Row> LargeFiles(string folder) =>
        from graph in Directory.GetFiles(folder, "*_edges.csv").OrderDescending()
        let path = graph.Replace("_edges.csv", ".csv", StringComparison.Ordinal)
        let data = Panel.Load(path)
        where data.Nodes.Count > 100
        from method in new[] { LikelihoodMethod.Exact, LikelihoodMethod.Conditional }
        select new Row(
            $"{method.ToString().ToLowerInvariant()} fit, {Path.GetFileName(path)}, N = {data.Nodes.Count}, T = {data.RowCount}",
            Describe(Processes.Fit(path, graph, method)));

    private static Row Faster(string work, double ours, string rival, double theirs) =>
        new(work, Show(ours), $"{rival}, {Show(theirs)}", $"{theirs / ours:F0} times faster");

    private static string Describe((double Seconds, double Megabytes, string Outcome) fit) =>
        $"{Show(fit.Seconds)}, {fit.Megabytes:F0} MB, {fit.Outcome}";

    private static (double, double, string) Fit(Model model, int rows, int? burnIn, LikelihoodMethod method) => Examples.WithFiles(
        model.Simulate(rows, 1, new() { BurnIn = burnIn }),
        model.Parameters.Graph,
        (data, graph) => Processes.Fit(data, graph, method) is { Seconds: >= 5 } slow
            ? slow
            : Enumerable.Range(0, 3).Select(_ => Processes.Fit(data, graph, method)).Order().ElementAt(1));

    private static IEnumerable<Row> Growth(string work, int[] sizes, Func<int, (double Seconds, double Megabytes, string Outcome)> measure)
    {
        var fits = sizes.Select(measure).ToList();
        return fits.Select((fit, i) => i == 0
            ? new Row($"{work}{sizes[i]}", Describe(fit))
            : new(
                $"{work}{sizes[i]}",
                Describe(fit),
                "the row above",
                $"{fit.Seconds / fits[i - 1].Seconds:F1} times the time, {fit.Megabytes / fits[i - 1].Megabytes:F1} the memory"));
    }
}
