using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;

namespace Lmn.Cli;

internal sealed class InspectCommand : Verb
{
    private readonly Option<string?> path;
    private readonly Option<int?> autocovariance, impulses;
    private readonly Option<bool> json;

    public InspectCommand()
        : base("inspect", "Show a saved model's parameters, and its autocovariances or impulse responses.")
    {
        path = ModelFlags.Declare(this);
        autocovariance = Integer("--autocovariance", "H", "Show Cov(X[t+h], X[t]) for h = 0 to H.");
        impulses = Integer("--impulses", "H", "Show each node's response, 0 to H steps after a unit innovation at each node.");
        json = JsonSwitch();
    }

    public override int Run(ParseResult line, Terminal terminal)
    {
        var model = Model.Load(line.GetValue(path)!);
        var gamma = line.GetValue(autocovariance) is { } lag ? model.Autocovariances(lag) : [];
        var psi = line.GetValue(impulses) is { } horizon ? model.ImpulseResponses(horizon) : [];
        terminal.Print(line.GetValue(json)
            ? Json.Format(new Members
            {
                { "nodes", model.Nodes },
                { "spectralRadius", model.SpectralRadius },
                { "sufficientCondition", model.MeetsSufficientCondition },
                { "autocovariance", gamma },
                { "impulseResponses", psi },
            })
            : $"{model}\n\nSpectral radius {TextTable.Decimals(model.SpectralRadius, 4)}"
                + Table("Autocovariance of each row's node, h steps later, with each column's", model, gamma)
                + Table("Response of each row's node, h steps after a unit innovation at each column's", model, psi));
        return ExitCode.Success;
    }

    private static string Table(string title, Model model, IReadOnlyList<Matrix<double>> matrices)
    {
        var rows = matrices.SelectMany((matrix, h) => model.Nodes.Select(
            IEnumerable<string> (node, i) => [$"{h}", node, .. matrix.Row(i).Select(value => TextTable.Number(value, 4))]));
        return matrices.Count == 0 ? "" : $"\n\n{title}\n\n{TextTable.Format(2, ["h", "node", .. model.Nodes], rows)}";
    }
}
