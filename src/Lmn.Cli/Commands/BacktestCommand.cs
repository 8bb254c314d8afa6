using System.CommandLine;

namespace Lmn.Cli;

internal sealed class BacktestCommand : Verb
{
    private readonly Option<int?> horizon, origins, step, refit, window, period;
    private readonly ForecastFlags kind;
    private readonly SpecFlags spec;
    private readonly Option[] fitting;
    private readonly Option<string?> saved, output, report;
    private readonly Option<bool> json;
    private readonly DataFlags data;

    public BacktestCommand()
        : base("backtest", "Forecast from a run of past origins, each from the rows before it, and compare with baselines.")
    {
        horizon = Integer("--horizon", "H", "The steps forecast from each origin. [default: 1]");
        origins = Integer("--origins", "N", "How many origins, at the end of the data. [default: 50]");
        step = Integer("--step", "ROWS", "The rows between origins. [default: 1]");
        refit = Integer("--refit", "N", "Fit again after this many origins, or with 0 keep the first fit. [default: 1]");
        window = Integer("--window", "ROWS", "Use only this many recent rows at each origin. [default: all]");
        period = Integer("--period", "ROWS", "The period of the seasonal naive baseline. [default: the model's longest season, or the calendar's]");
        kind = new(this, "--forecast");
        saved = Text("--params", "MODEL.json", "Score this saved model as it stands, in place of fitting one.");
        int before = Options.Count;
        spec = new(this);
        fitting = [.. Options.Skip(before)];
        output = Text("--out", "FILE.csv", "Save the model's forecasts, with a row for each origin, time and node.");
        report = ReportCommand.Flag(this);
        json = JsonSwitch();
        data = new(this);
    }

    public override int Run(ParseResult line, Terminal terminal)
    {
        var known = line.GetValue(saved) is { } file ? Model.Load(file) : null;
        RequireAbsent(line, "with --params, which fits nothing", known is null ? [] : [refit, .. fitting.Where(flag => flag.Name is not ("--regressors" or "--missing"))]);
        var panel = data.Read(line, terminal);
        var (model, forecast, plain) = (spec.Read(line, terminal, data, panel, findGraph: false), kind.Read(line), new BacktestOptions());
        var options = plain with
        {
            Horizon = line.GetValue(horizon) ?? plain.Horizon,
            Origins = line.GetValue(origins) ?? plain.Origins,
            Step = line.GetValue(step) ?? plain.Step,
            RefitEvery = line.GetValue(refit) == 0 ? null : line.GetValue(refit) ?? plain.RefitEvery,
            Window = line.GetValue(window),
            Period = line.GetValue(period),
            Level = forecast.Level,
            Method = forecast.Method,
            FindGraph = spec.Finder(line, model),
        };
        if (options.FindGraph is not null && model is NetworkSpec)
        {
            Preflight.Backtest(model, panel, options);
        }

        known = known?.WithMissing(line.GetResult("--missing") is null ? known.Missing : model.Missing);
        var backtest = terminal.Watch((progress, stop) =>
            known?.Backtest(panel, options, model.Regressors, progress, stop) ?? Backtest.Run(model, panel, options, progress, stop));
        terminal.Print(line.GetValue(json) ? backtest.ToJson() : backtest.ToString());
        terminal.Warn(backtest.Warnings);
        Save(line, output, backtest.Save);
        Save(line, report, path => Report.Of(backtest).Save(path));
        return backtest.Unconverged == 0 ? ExitCode.Success : ExitCode.NotConverged;
    }
}
