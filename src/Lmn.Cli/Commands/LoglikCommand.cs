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
        var (panel, options) = (data.Read(line, terminal), engine.Read(line) with { Regressors = regressors });
        if (model.Missing == MissingCells.Exact)
        {
            (panel, var warnings) = panel.WithinMissingLimit();
            terminal.Warn(warnings);
        }

        double value = model.LogLikelihood(panel, options);
        terminal.Print(line.GetValue(json)
            ? Json.Format(new Members { { "loglik", value } })
            : $"{options.Method.Word()} log-likelihood {TextTable.Decimals(value, 6)}");
        return ExitCode.Success;
    }
}
