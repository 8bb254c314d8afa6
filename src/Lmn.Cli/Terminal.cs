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

/// <summary>Where a command writes: results to one stream, and progress, notes and warnings to the other.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool interactive, CancellationToken cancellation)
{
    public TextWriter Out => output;

    public TextWriter Error => error;

    public bool IsWatching { get; private set; }

    public void Print(string result)
    {
        output.WriteLine(result);
        output.Flush();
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
            new() { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes }).Progress().AutoClear(true).Start(context =>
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
                error.WriteLine(Describe(update));
            }
        }

        return work(new Reporter(Show), cancellation);
    }

    private void Say(string kind, IEnumerable<string> messages)
    {
        output.Flush();
        foreach (string message in messages)
        {
            error.WriteLine($"{kind}: {UserText.Printable(message)}");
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
