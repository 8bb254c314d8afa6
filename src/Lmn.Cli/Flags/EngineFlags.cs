using System.CommandLine;

namespace Lmn.Cli;

/// <summary>The flags that choose a likelihood and how it is computed.</summary>
internal sealed class EngineFlags(Verb verb)
{
    private readonly Option<LikelihoodMethod?> method =
        verb.Choice("--method", "The likelihood. Conditional is much cheaper for hundreds of nodes. [default: exact]", Words.Methods);
    private readonly Option<LikelihoodEngine?> engine = verb.Choice(
        "--engine",
        "How it is computed. The last three are the paper's, and far slower. [default: fast]",
        ("fast", LikelihoodEngine.Fast),
        ("levinson", LikelihoodEngine.Levinson),
        ("pcg", LikelihoodEngine.Pcg),
        ("spline", LikelihoodEngine.Spline));

    private readonly Option<double?> tolerance =
        verb.Number("--spline-tolerance", "EPS", "Where the spline engine stops its recursion. [default: 1e-6]");

    public LikelihoodOptions Read(ParseResult line)
    {
        var options = new LikelihoodOptions { Method = line.GetValue(method) ?? default, Engine = line.GetValue(engine) ?? default };
        if (options.Engine != LikelihoodEngine.Spline)
        {
            Verb.RequireAbsent(line, "without --engine spline", tolerance);
        }

        return options with { SplineTolerance = line.GetValue(tolerance) ?? options.SplineTolerance };
    }
}
