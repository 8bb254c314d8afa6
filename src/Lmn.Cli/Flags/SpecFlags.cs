using System.CommandLine;

namespace Lmn.Cli;

/// <summary>The flags that describe one model to fit.</summary>
internal sealed class SpecFlags(Verb verb)
{
    private readonly GraphFlags graph = new(verb);
    private readonly Option<Family?> family =
        verb.Choice("--model", "gnar has no long memory; fivar and varfi have free matrices in place of a graph. [default: fignar]", Words.Families);
    private readonly Option<int[]> stages = verb.Parsed<int[]>(
        "--stages",
        "S1,S2,..",
        "For each lag, how many hops away neighbours count: 2 is (1,[2]), 1,0 is (2,[1,0]), none is no lags. [default: 1, or 0 with no graph]",
        false,
        Words.Stages);

    private readonly Option<int?> lags = verb.Integer("--lags", "P", "The lags of fivar or varfi. [default: 1]");
    private readonly Option<Sharing?> alpha =
        verb.Choice("--alpha", "Whether nodes share the effect of their own past. Pooled values are shrunk together. [default: global]", Words.Poolings);
    private readonly Option<Sharing?> beta =
        verb.Choice("--beta", "Whether nodes share the effects of their neighbours and the common term. [default: global]", Words.Poolings);
    private readonly Option<Sharing?> d = verb.Choice("--d", "Whether nodes share their long memory. [default: individual]", Words.Poolings);
    private readonly NetworkFlags extras = new(verb);
    private readonly Option<VarianceForm?> variance =
        verb.Choice("--variance", "Full allows shocks correlated between nodes. [default: individual; full for fivar and varfi]", Words.Variances);
    private readonly EstimationFlags estimation = new(verb);

    public string GraphName(ParseResult line) => graph.Name(line);

    /// <summary>The way to find the graph, if it comes from the data.</summary>
    public Func<Panel, Graph>? Finder(ParseResult line, ModelSpec spec) => GraphFlags.Finder(graph.Name(line), spec);

    /// <summary>The spec. A graph that comes from the data is left out unless it is to be found now.</summary>
    public ModelSpec Read(ParseResult line, Terminal terminal, DataFlags data, Panel panel, bool findGraph = true)
    {
        var spec = estimation.Read(line, terminal, data).As(line.GetValue(family) ?? default);
        spec = spec with { D = line.GetValue(d) ?? spec.D, Variance = line.GetValue(variance) ?? spec.Variance };
        if (spec is VectorSpec vector)
        {
            Verb.RequireAbsent(line, "on a vector model, whose order is --lags", stages);
            terminal.Warn(Verb.Unused(line, "on a vector model, which has free matrices", [alpha, beta, .. extras.All, .. graph.Name(line) == "none" ? [] : graph.All]));
            return vector with { Lags = line.GetValue(lags) ?? 1 };
        }

        Verb.RequireAbsent(line, "on a network model, whose order is --stages", lags);
        terminal.Warn(Verb.Unused(line, "on gnar, which has no long memory", spec is Gnar ? [d, estimation.Range] : []));
        terminal.Warn(Verb.Unused(line, "without a graph file", graph.Name(line) is "none" or "complete" ? graph.All.Skip(1) : []));
        if (findGraph && Finder(line, spec) is not null)
        {
            Preflight.Fits([verb is AutoCommand ? Cheapest(line, spec) : spec], panel);
        }

        var network = extras.Apply(line, terminal, data, panel, (NetworkSpec)spec) with
        {
            Graph = findGraph || Finder(line, spec) is null ? graph.Read(graph.Name(line), line, terminal, data, panel, spec) : Graph.None,
            Alpha = line.GetValue(alpha) ?? default,
            Beta = line.GetValue(beta) ?? default,
        };
        terminal.Warn(Verb.Unused(line, "without a graph or --common", graph.Name(line) == "none" && !network.Common && verb is not AutoCommand ? [beta] : []));
        return Verb.Given(line, stages) is { } given ? network with { Stages = given } : network;
    }

    /// <summary>What auto may come down to, where a flag does not hold it.</summary>
    private ModelSpec Cheapest(ParseResult line, ModelSpec spec) =>
        spec.As(line.GetValue(family) ?? Family.Gnar) with { Method = line.GetResult("--method") is null ? LikelihoodMethod.Conditional : spec.Method };
}
