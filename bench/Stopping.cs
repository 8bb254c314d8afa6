using System.Diagnostics;
using static Lmn.Bench.Timing;

namespace Lmn.Bench;

/// <summary>How long a call runs on once it has been cancelled.</summary>
internal static class Stopping
{
    public static IEnumerable<Row> Delays()
    {
        var (small, large, huge) = (Examples.Lattice(40), Examples.Lattice(200), Examples.Lattice(4000));
        var (data, wide) = (large.Simulate(1000, 1, new() { BurnIn = 1000 }), huge.Simulate(1000, 1, new() { BurnIn = 1000 }));
        var holed = new Panel(small.Nodes, small.Simulate(1200, 1).Values.MapIndexed((t, i, value) => ((t * 7) + (i * 3)) % 17 == 0 ? double.NaN : value));
        var ragged = Examples.Holed(small.Simulate(5000, 1));
        var fit = Spec(large, LikelihoodMethod.Conditional).Fit(data);
        (string Name, Func<CancellationToken, object> Call)[] calls =
        [
            ($"exact fit, N = 40, {holed.MissingCount} gaps", stop => Spec(small, LikelihoodMethod.Exact).Fit(holed, stop)),
            ("imputation of those gaps", stop => small.Impute(holed, null, stop)),
            ($"exact fit, N = 40, {ragged.MissingCount} gaps", stop => Spec(small, LikelihoodMethod.Exact).Fit(ragged, stop)),
            ("imputation of those gaps", stop => small.Impute(ragged, null, stop)),
            ("exact fit, N = 200", stop => Spec(large, LikelihoodMethod.Exact).Fit(data, stop)),
            ("conditional fit, N = 4000", stop => Spec(huge, LikelihoodMethod.Conditional).Fit(wide, stop)),
            ("forecast, N = 200", stop => large.Forecast(data, 50, null, stop)),
            ("paths, N = 200", stop => large.Paths(data, 20, 2000, 1, null, stop)),
            ("simulation, N = 200, T = 50000", stop => large.Simulate(50_000, 1, null, stop)),
            ("levinson engine, N = 200", stop => large.LogLikelihood(data, new() { Engine = LikelihoodEngine.Levinson }, stop)),
            ("test of long memory, N = 200", stop => fit.TestLongMemory(stop)),
            ("report, N = 200", stop => Cancellable.Run(() => Report.Of(fit), stop)),
        ];
        return calls.Select(call => new Row($"longest delay in stopping: {call.Name}", Show(((double[])[0.05, 0.2, 0.5, 1, 2, 4]).Max(after => Delay(call.Call, after)))));
    }

    private static Fignar Spec(Model model, LikelihoodMethod method) => new(model.Parameters.Graph) { Alpha = Sharing.Individual, Method = method };

    /// <summary>Zero if the call ends before it is cancelled.</summary>
    private static double Delay(Func<CancellationToken, object> call, double after)
    {
        using var source = new CancellationTokenSource(TimeSpan.FromSeconds(after));
        var clock = Stopwatch.StartNew();
        try
        {
            call(source.Token);
        }
        catch (OperationCanceledException)
        {
            // The clock has the answer.
        }

        return Math.Max(0, clock.Elapsed.TotalSeconds - after);
    }
}
