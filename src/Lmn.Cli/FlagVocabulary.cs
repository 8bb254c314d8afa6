using System.Collections;
using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Lmn.Cli;

/// <summary>
/// The command's words for the library's remedies: what to type. A flag that the running command lacks, or takes in
/// another sense, is given with a command that has it.
/// </summary>
internal sealed partial class FlagVocabulary(Command root, Command running) : Vocabulary
{
    /// <summary>Where to look for a flag, likeliest first.</summary>
    private static readonly string[] Owners = ["fit", "forecast", "simulate", "backtest", "graph", "report", "study"];

    public override string Words(Remedy remedy) => Placed(remedy.Kind, remedy switch
    {
        { Value: null } => "",
        { Kind: RemedyKind.RowsFrom } => $" {Typed(remedy.Value)}..",
        _ => $" {Typed(remedy.Value)}",
    });

    public override string Alternative(Remedy remedy) => Typed(remedy.Value);

    public override string Joined(string text) => text.Replace("' 'lmn fit --", " --", StringComparison.Ordinal);

    // A model file has the warnings of its fit, with the flags of the command that made it.
    protected override string Reread(string text) =>
        text.Contains("--", StringComparison.Ordinal) ? SavedFlag().Replace(text, found => Replaced(found.Value)) : text;

    /// <summary>A flag with the word or numbers after it, or else flags that are already given with their command.</summary>
    [GeneratedRegex(@"'lmn [^']*'|lmn \w+ --|--[a-z-]+(=[-0-9.,]*[0-9]| [a-z]+| [0-9,]*[0-9](\.\.)?)?")]
    private static partial Regex SavedFlag();

    private static bool Takes(Command command, RemedyKind kind, string words)
    {
        Option? Find(string name) => command.Options.FirstOrDefault(option => option.Name == name);
        return words.Split(' ', '=') switch
        {
            // Where no model is chosen, --lags counts something else.
            _ when kind == RemedyKind.Lags && Find("--model") is null => false,
            [var flag, [>= 'a', ..] word] => Find(flag)?.HelpName?.Split('|', ',').Contains(word) == true,
            var parts => Find(parts[0]) is not null,
        };
    }

    private string Replaced(string saved)
    {
        var kinds = Enum.GetValues<RemedyKind>().Where(kind => $"{saved} ".StartsWith($"{Flag(kind)} ", StringComparison.Ordinal)).ToList();
        if (kinds.Count == 0)
        {
            return saved;
        }

        // A word that is left over belongs to the sentence.
        var longest = kinds.MaxBy(kind => Flag(kind).Length);
        string rest = saved[Flag(longest).Length..];
        return rest is [' ', >= 'a', ..] ? Placed(longest, "") + rest : Placed(longest, rest);
    }

    private string Placed(RemedyKind kind, string value)
    {
        string words = (kind, running) switch
        {
            (RemedyKind.ExactForecast or RemedyKind.RecursiveForecast, BacktestCommand or ReportCommand) =>
                Flag(kind).Replace("--method", "--forecast", StringComparison.Ordinal),

            // The recursion is the conditional likelihood's forecast, whichever likelihood the model was fitted by.
            (RemedyKind.ConditionalLikelihood, ForecastCommand) => Flag(RemedyKind.RecursiveForecast),
            _ => Flag(kind),
        };
        return !words.StartsWith('-') || Takes(running, kind, words)
            ? words + value
            : $"'lmn {Owners.FirstOrDefault(name => Takes(root.Subcommands.First(command => command.Name == name), kind, words))} {words}{value}'";
    }

    private static string Typed(object? value) => value switch
    {
        bool flag => flag ? "yes" : "no",
        Enum member => member.Word(),
        IEnumerable items and not string => string.Join(',', items.Cast<object>().Select(Typed)),
        _ => string.Create(CultureInfo.InvariantCulture, $"{value}"),
    };

    private static string Flag(RemedyKind kind) => kind switch
    {
        RemedyKind.ChooseNodes => "--columns",
        RemedyKind.ChooseRows => "--rows",
        RemedyKind.RowsFrom => "--rows",
        RemedyKind.MarkMissing => "--na",
        RemedyKind.Interpolate => "--missing interpolate",
        RemedyKind.Graph => "--graph",
        RemedyKind.CompleteGraph => "--graph complete",
        RemedyKind.ChooseStages => "--stages",
        RemedyKind.Stages => "--stages",
        RemedyKind.Lags => "--lags",
        RemedyKind.Fignar => "--model fignar",
        RemedyKind.IndividualAlpha => "--alpha individual",
        RemedyKind.IndividualD => "--d individual",
        RemedyKind.GlobalD => "--d global",
        RemedyKind.IndividualVariance => "--variance individual",
        RemedyKind.FullVariance => "--variance full",
        RemedyKind.ExactLikelihood => "--method exact",
        RemedyKind.ConditionalLikelihood => "--method conditional",
        RemedyKind.Maximise => "--maximise",
        RemedyKind.FastEngine => "--engine fast",
        RemedyKind.SampleMean => "--mean sample",
        RemedyKind.EstimatedMean => "--mean estimated",
        RemedyKind.GeneralisedRegression => "--regression gls",
        RemedyKind.ChooseTransform => "--transform",
        RemedyKind.SqrtTransform => "--transform sqrt",
        RemedyKind.LogTransform => "--transform log",
        RemedyKind.Difference => "--difference",
        RemedyKind.Trend => "--trend",
        RemedyKind.Season => "--season",
        RemedyKind.LevelShifts => "--level-shifts",
        RemedyKind.Regressors => "--regressors",
        RemedyKind.FutureRegressors => "--future",
        RemedyKind.Fix => "--fix",
        RemedyKind.Start => "--start",
        RemedyKind.StandardErrors => "--standard-errors",
        RemedyKind.MaxIterations => "--max-iterations",
        RemedyKind.ExactForecast => "--method ef",
        RemedyKind.RecursiveForecast => "--method rf",
        RemedyKind.BurnIn => "--burn-in",
        RemedyKind.Origins => "--origins",
        RemedyKind.Lambda => "--lambda",
        RemedyKind.Separator => "--separator",
        RemedyKind.DecimalMark => "--decimal",
        RemedyKind.Encoding => "--encoding",
        RemedyKind.Sheet => "--sheet",
        RemedyKind.Skip => "--skip",
        RemedyKind.Header => "--header",
        RemedyKind.Time => "--time",
        RemedyKind.TimeFormat => "--time-format",
        RemedyKind.TimeZone => "--time-zone",
        RemedyKind.TimeAcross => "--time-across",
        RemedyKind.DateOrder => "--date-order",
        RemedyKind.Columns => "--columns",
        RemedyKind.Rows => "--rows",
        RemedyKind.NodeColumn => "--node-column",
        RemedyKind.ValueColumn => "--value-column",
        RemedyKind.Directed => "--directed",
        RemedyKind.EdgeValues => "--edge-values",
        RemedyKind.ReportNodes => "--nodes",
        RemedyKind.StudyData => "--data",
        RemedyKind.RunStudy => "'lmn study --out'",
        RemedyKind.CopyStudy => "'lmn study merge OLD --out NEW'",
        RemedyKind.RunBacktest => "'lmn backtest --out FILE.jsonl'",
        RemedyKind.CopyBacktest => "'lmn backtest merge OLD --out NEW.jsonl'",
        RemedyKind.WideRange => "--d-range=-1,0.5",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
