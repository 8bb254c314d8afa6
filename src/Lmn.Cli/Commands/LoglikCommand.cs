using System.CommandLine;

namespace Lmn.Cli;

internal sealed class LoglikCommand : Verb
{
    private readonly ModelFlags saved;
    private readonly EngineFlags engine;
    private readonly Option<bool> json;
    private readonly DataFlags data;

    public LoglikCommand()
        : base("loglik", "Compute the log-likelihood of data under a saved model.")
    {
        saved = new(this);
        engine = new(this);
        json = JsonSwitch();
        data = new(this);
    }

    public override int Run(ParseResult line, Terminal terminal)
    {
        var (model, regressors) = saved.Read(line, terminal, data);
        var panel = data.Read(line, terminal);
        if (model.Missing == MissingCells.Exact && panel.MissingCount > Model.MaxMissingCells)
        {
            terminal.Warn($"{panel.MissingCount} cells are missing, and at most {Model.MaxMissingCells} are handled exactly, so they were interpolated.");
            panel = panel.Interpolate();
        }

        double value = model.LogLikelihood(panel, engine.Read(line) with { Regressors = regressors });
        terminal.Print(line.GetValue(json) ? Json.Format(new Members { { "loglik", value } }) : $"log-likelihood {TextTable.Decimals(value, 6)}");
        return ExitCode.Success;
    }
}
