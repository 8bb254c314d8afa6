using System.CommandLine;

namespace Lmn.Cli;

/// <summary>The flags that say how to estimate and how to prepare the data, whatever the model.</summary>
internal sealed class EstimationFlags(Verb verb)
{
    private readonly EngineFlags engine = new(verb);
    private readonly Option<MeanMethod?> mean = verb.Choice(
        "--mean",
        "Each node's sample mean, zero, estimated with the rest, or one for all nodes. [default: sample]",
        ("sample", MeanMethod.Sample),
        ("none", MeanMethod.Zero),
        ("estimated", MeanMethod.Estimated),
        ("common", MeanMethod.Common));

    private readonly Option<Transform?> transform =
        verb.Choice("--transform", "Applied first. Forecasts are still in the data's units.", Words.Transforms);
    private readonly Option<bool> difference = verb.Switch("--difference", "Fit the first differences. Forecasts are still of the levels.");
    private readonly Option<(double Low, double High)?> range = verb.Parsed<(double Low, double High)?>(
        "--d-range", "LOW,HIGH", "The range of d, within -1,0.5. With --difference, the memory of the levels is d + 1. [default: 0,0.5]", false, ToRange);

    private readonly Option<bool> trend = verb.Switch("--trend", "Add a linear trend.");
    private readonly Option<Season[]> seasons =
        verb.Repeated("--season", "PERIOD[:HARMONICS]", "Add a cycle of this many rows, such as 365.25:3. May be repeated.", ToSeason);
    private readonly Option<bool> shifts = verb.Switch("--level-shifts", "Find and fit shifts in each node's level. Not with --difference.");
    private readonly RegressorFlags regressors = new(verb);
    private readonly Option<Sharing?> effects =
        verb.Choice("--effects", "Whether nodes share the coefficients of the trend, seasons and regressors. [default: individual]", Words.Sharings);
    private readonly Option<RegressionMethod?> regression = verb.Choice(
        "--regression",
        "Fit those effects with the rest, or remove them first as the paper does. [default: gls]",
        ("gls", RegressionMethod.Generalised),
        ("ols", RegressionMethod.Ordinary));

    private readonly Option<MissingCells?> missing =
        verb.Choice("--missing", "The likelihood of what was observed, or the paper's interpolation. [default: exact]", Words.Missing);
    private readonly Option<StandardErrorKind?> errors = verb.Choice(
        "--standard-errors",
        "Sandwich errors stay right when shocks are correlated between nodes. [default: sandwich]",
        ("sandwich", StandardErrorKind.Sandwich),
        ("classical", StandardErrorKind.Classical),
        ("none", StandardErrorKind.Skip));

    private readonly Option<IntervalKind?> intervals = verb.Choice(
        "--intervals",
        "Adaptive intervals of forecasts follow changing variance and heavy tails. The choice is saved with the model. [default: gaussian]",
        ("gaussian", IntervalKind.Gaussian),
        ("adaptive", IntervalKind.Adaptive));

    private readonly Option<int?> iterations = verb.Integer("--max-iterations", "N", "The most steps in each run of the optimiser. [default: 500]");
    private readonly Option<KeyValuePair<string, double>[]> held = verb.Repeated(
        "--fix", "NAME=VALUE", "Hold coefficients at a value: d=0 holds every d, and beta1.2=0 or 'd[Dublin]=0.3' just one. May be repeated.", ToHeld);
    private readonly Option<string?> start = verb.Text("--start", "MODEL.json", "Start the search from a saved model. Coefficients are matched by name.");
    private readonly Option<bool> maximise =
        verb.Switch("--maximise", "Make conditional gnar maximise its likelihood, as 'lmn select' does, in place of least squares.");

    public Option Range => range;

    /// <summary>The settings, on a spec whose model is yet to be chosen.</summary>
    public ModelSpec Read(ParseResult line, Terminal terminal, DataFlags data)
    {
        var (likelihood, sharing, plain) = (engine.Read(line), line.GetValue(effects) ?? Sharing.Individual, new Fignar());
        var spec = plain with
        {
            Method = likelihood.Method,
            Engine = likelihood.Engine,
            SplineTolerance = likelihood.SplineTolerance,
            Mean = line.GetValue(mean) ?? default,
            Transform = line.GetValue(transform) ?? default,
            Differenced = line.GetValue(difference),
            DRange = line.GetValue(range) ?? plain.DRange,
            Trend = line.GetValue(trend) ? sharing : null,
            Seasons = [.. (line.GetValue(seasons) ?? []).Select(season => season with { Sharing = sharing })],
            LevelShifts = line.GetValue(shifts),
            Regressors = regressors.Read(line, terminal, data) ?? Regressors.None,
            RegressorSharing = sharing,
            Regression = line.GetValue(regression) ?? default,
            Missing = line.GetValue(missing) ?? default,
            StandardErrors = line.GetValue(errors) ?? default,
            Intervals = line.GetValue(intervals) ?? default,
            MaxIterations = line.GetValue(iterations) ?? plain.MaxIterations,
            Fixed = Held(line),
            Start = line.GetValue(start) is { } path ? Model.Load(path) : null,
            Maximised = line.GetValue(maximise),
        };
        bool hasEffects = spec.Trend is not null || spec.LevelShifts || spec.Seasons.Count + spec.Regressors.Names.Count > 0;
        terminal.Warn(Verb.Unused(line, "without a trend, season, shifts or regressors", hasEffects ? [] : [effects, regression]));
        return spec;
    }

    private Dictionary<string, double> Held(ParseResult line)
    {
        var given = (line.GetValue(held) ?? []).Distinct().ToList();
        return given.CountBy(item => item.Key).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw Verb.Misuse($"--fix gives '{twice}' two values.", "Keep one.")
            : new(given);
    }

    private static KeyValuePair<string, double> ToHeld(string text) => text.LastIndexOf('=') is > 0 and var at
        ? new(text[..at].Trim(), Verb.ToNumber(text[(at + 1)..]))
        : throw new FormatException($"NAME=VALUE, as in d=0, not '{text}'");

    private static (double, double)? ToRange(string text) => text.Split(',') is [var low, var high]
        ? (Verb.ToNumber(low), Verb.ToNumber(high))
        : throw new FormatException($"LOW,HIGH, as in -1,0.5, not '{text}'");

    private static Season ToSeason(string text) =>
        text.Split(':', 2) is [var period, var harmonics] ? new(Verb.ToNumber(period), Verb.ToInteger(harmonics)) : new(Verb.ToNumber(text));
}
