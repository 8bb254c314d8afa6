using System.CommandLine;

namespace Lmn.Cli;

internal sealed class StudyCommand : Verb
{
    private const string Merge = "merge";

    private readonly Argument<string> name;
    private readonly Argument<string[]> files;
    private readonly Option<int?> replicates, seed;
    private readonly Option<string?> output, data;
    private readonly Option<StudyShard?> shard;
    private readonly Option<int[]> lengths;
    private readonly Option<LikelihoodMethod?> method;
    private readonly Option<bool> json;
    private readonly DataFlags table;

    public StudyCommand()
        : base("study", "Run one of the paper's studies, or a Monte Carlo study of your own model.")
    {
        Arguments.Add(name = new("STUDY")
        {
            Description = "estimation, estimation-ten, selection: the paper's estimation errors and its choices of order and model.\n"
                + "forecast, unknown-graph: its forecasts of simulated data.\n"
                + "wind, volatility: its two applications.\n"
                + "wind-backtest, volatility-backtest: rolling backtests against benchmarks.\n"
                + "MODEL.json: how well that model is recovered from its own draws.\n"
                + $"{Merge}: the tables of the study files that follow.",
        });
        Arguments.Add(files = new("FILES") { Description = "The study files to merge.", Arity = ArgumentArity.ZeroOrMore });
        replicates = Integer("--replicates", "K", "Of each case, or in a backtest the blocks of origins. [default: the study's own]");
        seed = Integer("--seed", "S", "The same seed gives the same tables. [default: 1]");
        output = Text("--out", "FILE.jsonl", "Add each replicate to this file as it finishes. Running again resumes.");
        shard = Parsed<StudyShard?>("--shard", "K/N", "Run only part K of N, counted from 1. Needs --out.", false, Shard);
        data = Text("--data", "FILE",
            "For the volatility studies, daily realised variances of the 14 indices. --columns and the flags after it describe this file.");
        lengths = Parsed("--length", "T,..", "For a model file, the rows of a draw. [default: 200,500,1000]", false, Lengths);
        method = Choice("--method", "For a model file, the likelihood. [default: exact]", Words.Methods);
        json = JsonSwitch();
        table = DataFlags.WithoutArgument(this);
    }

    // A run opens its file before it starts, and needs no temporary one beside it.
    public override void CheckOutput(ParseResult line, string path)
    {
        if (line.GetValue(name) == Merge || !StandardFiles.CanGrow(path))
        {
            base.CheckOutput(line, path);
        }
    }

    public override int Run(ParseResult line, Terminal terminal)
    {
        RequireAbsent(line, "without --data", line.GetValue(data) is null ? table.All : []);
        var result = line.GetValue(name) == Merge ? Merged(line) : Ran(line, terminal);
        terminal.Print(line.GetValue(json) ? result.ToJson() : result.ToString());
        terminal.Note(result.Notes);
        if (!result.IsComplete)
        {
            terminal.Warn($"The tables rest on {result.Finished} of {result.Total} replicates. Merge every shard, or resume, for the rest.");
        }

        return result.Problems.Count == 0 ? ExitCode.Success : ExitCode.NotConverged;
    }

    private static int[] Lengths(string text) => [.. text.Split(',').Select(ToInteger)];

    private static StudyShard Shard(string text) =>
        text.Split('/') is [var number, var count] ? new(ToInteger(number), ToInteger(count)) : throw new FormatException($"K/N, not '{text}'");

    private StudyResult Merged(ParseResult line)
    {
        RequireAbsent(line, "on a merge", replicates, seed, shard, data, lengths, method);
        string[] paths = line.GetValue(files) ?? [];
        // Replicates already in the target are kept, and a file of anything else is refused.
        bool kept = paths.Length > 0 && line.GetValue(output) is { } target && StandardFiles.HasContent(target);
        var result = StudyResult.Load(kept ? [.. paths, line.GetValue(output)!] : paths);
        Save(line, output, result.Save);
        return result;
    }

    private StudyResult Ran(ParseResult line, Terminal terminal)
    {
        if (line.GetValue(files) is [var extra, ..])
        {
            throw Misuse($"'{extra}' is not expected here.", $"Only '{Merge}' takes a list of files. See 'lmn study --help'.");
        }

        if (line.GetValue(shard) is not null && line.GetValue(output) is null)
        {
            throw Misuse("A shard's results would be lost.", "Give it a file of its own (--out).");
        }

        string? path = line.GetValue(output), growing = path is not null && StandardFiles.CanGrow(path) ? RealPath.ToOpen(path) : null;
        if (path is not null && growing is null && StandardFiles.HasContent(path))
        {
            throw Misuse($"'{path}' exists, and a compressed file cannot be added to.", "Unpack it to resume, or choose another path.");
        }

        var (study, plain) = (Chosen(line, terminal), new StudyOptions());
        var options = plain with
        {
            Replicates = line.GetValue(replicates),
            Seed = line.GetValue(seed) ?? plain.Seed,
            Path = growing,
            Shard = line.GetValue(shard) ?? plain.Shard,
        };
        terminal.Note(path is not null && growing is null ? ["The replicates are written at the end, so a run that is stopped cannot be resumed."] : []);
        var result = terminal.Watch((progress, stop) => study.Run(options, progress, stop));
        if (growing is null)
        {
            Save(line, output, result.Save);
        }

        return result;
    }

    private Study Chosen(ParseResult line, Terminal terminal)
    {
        string given = line.GetValue(name)!;
        if (!Study.Catalogue.Any(study => study.Name == given) && (given == StandardFiles.Dash || Path.HasExtension(given) || File.Exists(given)))
        {
            RequireAbsent(line, "on a model file", data);
            return Study.Of(Model.Load(given), Given(line, lengths), line.GetValue(method) ?? default);
        }

        RequireAbsent(line, "on a named study", lengths, method);
        return Study.Named(given, line.GetValue(data) is { } path ? table.Read(line, terminal, path) : null);
    }
}
