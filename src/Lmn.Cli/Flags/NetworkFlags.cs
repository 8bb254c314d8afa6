using System.CommandLine;

namespace Lmn.Cli;

/// <summary>The flags for the parts of a network that the paper lacks.</summary>
internal sealed class NetworkFlags(Verb verb)
{
    private readonly Option<bool> common = verb.Switch("--common", "Add the mean of all nodes at each lag, as one more neighbourhood. It needs no graph.");
    private readonly Option<LinkScope?> links = verb.Choice(
        "--links",
        "Add a shrunken coefficient at lag 1 for each directed edge, or for every pair of nodes. [default: none]",
        ("none", LinkScope.None),
        ("edges", LinkScope.Edges),
        ("all", LinkScope.All));

    private readonly Option<string?> groups =
        verb.Text("--groups", "FILE", "A table of node,group. A global alpha, beta or d then has a value for each group, and a pooled one a centre.");

    public Option[] All => [common, links, groups];

    public NetworkSpec Apply(ParseResult line, Terminal terminal, DataFlags data, Panel panel, NetworkSpec spec)
    {
        var read = line.GetValue(groups) is { } path ? data.ReadOther(line, new TableOptions(), options => NodeGroups.Load(path, options)) : spec.Groups;
        var (spelled, notes) = (spec with { Common = line.GetValue(common), Links = line.GetValue(links) ?? default, Groups = read }).SpelledAs(panel);
        terminal.Note(notes);
        return (NetworkSpec)spelled;
    }
}
