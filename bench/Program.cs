using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Lmn.Bench;

if (args is ["kernels", .. var filter])
{
    var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)).AddColumn(new GigaflopsColumn());
    BenchmarkSwitcher.FromAssembly(typeof(Timing).Assembly).Run(filter is [] ? ["--filter", "*"] : filter, config);
    return 0;
}

if (args is ["lmn", .. var arguments])
{
    Console.WriteLine(Processes.FitHere(arguments));
    return 0;
}

(string Name, Func<IEnumerable<Row>> Measure)[] rows =
[
    ("likelihood", Targets.Likelihood),
    ("gradient", Targets.Gradient),
    ("paper", Targets.PapersMethod),
    ("varmax", Targets.Varmax),
    ("fracdiff", Targets.Fracdiff),
    ("rows", Targets.LongSeries),
    ("nodes", Targets.ManyNodes),
    ("gaps", Targets.ManyGaps),
    ("backtest", Targets.Backtests),
    ("cancel", Stopping.Delays),
    ("files", () => args.SkipWhile(word => word != "--data").Skip(1).Take(1).SelectMany(Targets.LargeFiles)),
];
string[] chosen = [.. args.TakeWhile(word => word != "--data")];
if (chosen.Except(rows.Select(row => row.Name)).Any())
{
    Console.Error.WriteLine($"Usage: kernels [BenchmarkDotNet options] | [{string.Join(' ', rows.Select(row => row.Name))}] [--data FOLDER]");
    return 2;
}

Console.WriteLine("| work | Lmn | against | ratio |\n|---|---|---|---|");
foreach (var row in rows.Where(row => chosen is [] || chosen.Contains(row.Name)).SelectMany(row => row.Measure()))
{
    Console.WriteLine($"| {row.Work} | {row.Ours} | {row.Theirs} | {row.Ratio} |");
}

return 0;
