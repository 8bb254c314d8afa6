using System.CommandLine;

namespace Lmn.Cli;

internal sealed class ForecastCommand : Verb
{
    private readonly Option<int?> horizon;
    private readonly ModelFlags saved;
    private readonly RegressorFlags future;
    private readonly ForecastFlags kind;
    private readonly Option<string?> output;
    private readonly Option<bool> json;
    private readonly DataFlags data;

    public ForecastCommand()
        : base("forecast", "Forecast the rows that follow the data, with intervals, from a saved model.")
    {
        horizon = Integer("--horizon", "H", "The number of steps ahead.", required: true);
        saved = new(this);
        future = new(this, "--future", "The regressors on the rows to come, if the files of --regressors stop at the data's end.");
        kind = new(this, "--method");
        output = Text("--out", "FILE.csv", "Save the forecast, with a row for each time and node.");
        json = JsonSwitch();
        data = new(this);
    }

    public override int Run(ParseResult line, Terminal terminal)
    {
        var (model, regressors) = saved.Read(line, terminal, data);
        var options = kind.Read(line) with { Regressors = regressors, FutureRegressors = future.Read(line, terminal, data) };
        var forecast = model.Forecast(data.Read(line, terminal), line.GetValue(horizon)!.Value, options);
        terminal.Print(line.GetValue(json) ? forecast.ToJson() : forecast.ToString());
        terminal.Warn(forecast.Warnings);
        Save(line, output, forecast.Save);
        return ExitCode.Success;
    }
}
