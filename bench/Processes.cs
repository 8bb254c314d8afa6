using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Lmn.Bench;

/// <summary>Work that is measured in a process of its own.</summary>
internal static class Processes
{
    private static readonly string Source = Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "../../.."));

    public static string Cli => Path.Join(Source, "../src/Lmn.Cli/bin/Release/net10.0/Lmn.Cli.dll");

    public static string Peer(string script) => Path.Join(Source, "peers", script);

    /// <summary>The program's standard output, or null if it is not installed or fails.</summary>
    public static string? Run(string program, params IEnumerable<string> arguments)
    {
        try
        {
            using var process =
                Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            var errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            Console.Error.Write(process.ExitCode == 0 ? "" : errors.Result);
            return process.ExitCode == 0 ? output : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A FIGNAR(1,[1]) fit with individual α, d and σ² and its standard errors, in a new process, for its peak memory.</summary>
    public static (double Seconds, double Megabytes, string Outcome) Fit(string data, string graph, LikelihoodMethod method) =>
        Run(
            "dotnet",
            typeof(Processes).Assembly.Location,
            "lmn",
            data,
            graph,
            method.ToString())?.Trim().Split(' ', 3) is [var seconds, var bytes, var outcome]
            ? (Number(seconds), Number(bytes) / 1e6, outcome)
            : throw new InvalidOperationException($"The fit of {data} failed.");

    /// <summary>The other end of <see cref="Fit"/>. A small fit comes first, so that the JIT is not timed.</summary>
    public static string FitHere(string[] arguments)
    {
        var spec = new Fignar(Graph.Load(arguments[1])) { Alpha = Sharing.Individual, Method = Enum.Parse<LikelihoodMethod>(arguments[2]) };
        (spec with { Graph = Graph.FiveNet }).Fit(Examples.Dgp2.Simulate(100, 1));
        var fit = spec.Fit(Panel.Load(arguments[0]));
        using var self = Process.GetCurrentProcess();
        int evaluations = spec.Method == LikelihoodMethod.Exact ? fit.Optimiser.Evaluations : fit.Optimiser.LeastSquaresEvaluations;
        return $"{fit.Elapsed.TotalSeconds} {self.PeakWorkingSet64} {(fit.Converged ? "converged" : "NOT converged")} in {evaluations} evaluations";
    }
}
