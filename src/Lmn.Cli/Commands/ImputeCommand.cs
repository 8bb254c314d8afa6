using System.CommandLine;

namespace Lmn.Cli;

internal sealed class ImputeCommand : Verb
{
    private readonly Option<string?> model, output, deviations;
    private readonly RegressorFlags regressors;
    private readonly Option<bool> json;
    private readonly DataFlags data;

    public ImputeCommand()
        : base("impute", "Fill missing cells with their conditional means under a saved model, and print the data as CSV.")
    {
        model = ModelFlags.Declare(this);
        regressors = new(this);
        output = Text("--out", "FILE.csv", "Save the filled data in place of printing it.");
        deviations = Text("--sd", "FILE.csv", "Save the standard deviation of each cell: zero where it was observed.");
        json = JsonSwitch();
        data = new(this);
    }

    public override int Run(ParseResult line, Terminal terminal)
    {
        var (values, sd) = Model.Load(line.GetValue(model)!).Impute(data.Read(line, terminal), regressors.Read(line, terminal, data));
        if (line.GetValue(json))
        {
            terminal.Print(Json.Format(
                new Members { { "nodes", values.Nodes }, { "time", values.Time.Labels }, { "values", values.Values }, { "sd", sd.Values } }));
        }
        else if (line.GetValue(output) is null)
        {
            values.Write(terminal.Out);
        }

        Save(line, output, values.Save);
        Save(line, deviations, sd.Save);
        return ExitCode.Success;
    }
}
