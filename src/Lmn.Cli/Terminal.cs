using System.Diagnostics;
using Spectre.Console;

namespace Lmn.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int BadInput = 2;
    public const int NotConverged = 3;
    public const int Interrupted = 130;
}

/// <summary>A command's streams: its input, one for results, and one for progress, notes and warnings.</summary>
internal sealed class Terminal : IDisposable
{
    private readonly Outlet outlet;
    private readonly StreamWriter output;
    private readonly bool interactive;
    private readonly CancellationToken cancellation;

    public Terminal(Stream input, Stream results, TextWriter error, bool interactive, CancellationToken cancellation)
    {
        outlet = new(results);
        output = new(outlet.Stream, bufferSize: 1 << 16);
        (In, Out, Error, this.interactive, this.cancellation) = (input, output, error, interactive, cancellation);
    }

    public Stream In { get; }

    public TextWriter Out { get; private set; }

    public TextWriter Error { get; }

    public bool IsWatching { get; private set; }

    /// <summary>Keeps standard output for a file, by printing results beside the notes.</summary>
    public void ReserveOutput() => Out = Error;

    /// <summary>Standard output, after all that has been printed so far.</summary>
    public Stream Flushed()
    {
        output.Flush();
        return outlet.Stream;
    }

    /// <summary>The exit code, which is an error if the results did not all get out.</summary>
    public int Finish(int code)
    {
        output.Flush();
        return outlet.Failure is { } failure
            ? Fail($"Cannot write standard output: {AtomicFile.Reason(failure)}. Send it somewhere that takes all of it.")
            : code;
    }

    public void Dispose() => output.Dispose();

    public void Print(string result)
    {
        Out.WriteLine(result);
        Out.Flush();
    }

    public void Note(params IEnumerable<string> notes) => Say("note", notes);

    public void Warn(params IEnumerable<string> warnings) => Say("warning", warnings);

    public int Fail(string message)
    {
        Say("error", [message]);
        return ExitCode.BadInput;
    }

    /// <summary>Runs long work with Ctrl-C and progress: a bar on a terminal, and a line every few seconds in a log.</summary>
    public T Watch<T>(Func<IProgress<ProgressUpdate>, CancellationToken, T> work, bool bar = true)
    {
        IsWatching = true;
        try
        {
            return interactive && bar ? WithBar(work) : WithLines(work);
        }
        finally
        {
            IsWatching = false;
        }
    }

    private static string Describe(ProgressUpdate update) =>
        UserText.Printable(update.Total is { } total ? $"{update.Stage}: {update.Done} of {total}" : $"{update.Stage}: step {update.Done}");

    private T WithBar<T>(Func<IProgress<ProgressUpdate>, CancellationToken, T> work) =>
        AnsiConsole.Create(
            new() { Out = new AnsiConsoleOutput(Error), Interactive = InteractionSupport.Yes }).Progress().AutoClear(true).Start(context =>
        {
            var task = context.AddTask("starting");
            void Show(ProgressUpdate update) =>
                (task.Description, task.IsIndeterminate, task.MaxValue, task.Value) =
                    (Markup.Escape(Describe(update)), update.Total is null, update.Total ?? update.Done + 1, update.Done);
            return work(new Reporter(Show), cancellation);
        });

    private T WithLines<T>(Func<IProgress<ProgressUpdate>, CancellationToken, T> work)
    {
        var clock = Stopwatch.StartNew();
        void Show(ProgressUpdate update)
        {
            if (clock.Elapsed.TotalSeconds >= 5)
            {
                clock.Restart();
                Error.WriteLine(Describe(update));
            }
        }

        return work(new Reporter(Show), cancellation);
    }

    private void Say(string kind, IEnumerable<string> messages)
    {
        output.Flush();
        foreach (string message in messages)
        {
            Error.WriteLine($"{kind}: {UserText.Printable(message)}");
        }
    }

    // Progress<T> would post each report to the thread pool, out of order and after the work has ended.
    private sealed class Reporter(Action<ProgressUpdate> show) : IProgress<ProgressUpdate>
    {
        private readonly Lock gate = new();

        public void Report(ProgressUpdate value)
        {
            lock (gate)
            {
                show(value);
            }
        }
    }
}
