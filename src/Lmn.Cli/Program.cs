using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;

namespace Lmn.Cli;

internal static class Program
{
    /// <summary>Runs one command line, and gives its exit code.</summary>
    public static int Run(string[] arguments, Terminal terminal)
    {
        using var words = new FlagVocabulary().Install();
        var root = Root();
        var line = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
        string name = line.CommandResult.Command is Verb chosen ? $"lmn {chosen.Name}" : "lmn";
        try
        {
            if (line.Errors.Count > 0)
            {
                var causes = line.Errors.Select(
                    error => error.SymbolResult is ArgumentResult { Argument.Name: "DATA", Tokens: [] } ? "No DATA file was given." : error.Message);
                return terminal.Fail($"{string.Join(" ", causes.Distinct())} See '{name} --help'.");
            }

            return line.Action is null && line.CommandResult.Command is Verb verb
                ? verb.Run(line, terminal)
                : line.Invoke(new() { Output = terminal.Out, Error = terminal.Error });
        }
        catch (LmnException error)
        {
            return terminal.Fail(error.Message);
        }
        catch (OutOfMemoryException)
        {
            return terminal.Fail("The memory ran out. Use fewer nodes or rows, or the conditional likelihood (--method conditional).");
        }
        catch (OperationCanceledException)
        {
            terminal.Error.WriteLine("Stopped.");
            return ExitCode.Interrupted;
        }
    }

    /// <summary>Every command, with its flags.</summary>
    public static Command Root() => new("lmn", "Fit, forecast and simulate long-memory network time series. Start with: lmn demo")
    {
        new DemoCommand(),
        new AutoCommand(),
        new FitCommand(),
        new ForecastCommand(),
        new ReportCommand(),
        new LoglikCommand(),
        new SimulateCommand(),
        new TestCommand(),
        new DiagnoseCommand(),
        new DescribeCommand(),
        new SelectCommand(),
        new GraphCommand(),
        new BacktestCommand(),
        new StudyCommand(),
        new ImputeCommand(),
        new InspectCommand(),
        new System.CommandLine.Help.HelpOption { Recursive = true },
        new VersionOption(),
    };

    private static int Main(string[] arguments)
    {
        using var stop = new CancellationTokenSource();
        using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16);
        var terminal = new Terminal(output, Console.Error, !Console.IsErrorRedirected, stop.Token);
        // The first Ctrl-C asks work that is watching for it to stop. Otherwise the process just ends.
        Console.CancelKeyPress += (_, press) =>
        {
            press.Cancel = terminal.IsWatching && !stop.IsCancellationRequested;
            stop.Cancel();
        };
        return Run(arguments, terminal);
    }
}
