using System.Collections;
using System.Reflection;

namespace Lmn.Tests;

public sealed class EqualityTests
{
    private static Graph Pair => new([new("a", "b")]);

    [Fact]
    public void SpecsCompareByValue() => AllDiffer(
        () => new Fignar(),
        () => new Gnarfi(),
        () => new Fivar(2),
        () => new Fivar(2) { Seasons = [new(7)] },
        () => new Fignar { D = Sharing.Global },
        () => new Fignar { Alpha = Sharing.Individual },
        () => new Fignar { Seasons = [new(7)] },
        () => new Fignar { Seasons = [new(7, 2)] },
        () => new Fignar(Pair),
        () => new Fignar(Pair) { Stages = [0] },
        () => new Fignar(Pair) { Stages = [1, 0] },
        () => new Fignar { Regressors = Regressors.Common(Examples.Draw(9)) });

    [Fact]
    public void TheDefaultStagesEqualTheSameList()
    {
        Same(new Fignar(Pair), new Fignar(Pair) { Stages = [1] });
        Same(new Gnar(), new Gnar { Stages = [0] });
    }

    [Fact]
    public void GraphsCompareByNodesEdgesAndDirection()
    {
        AllDiffer(
            () => Pair,
            () => new Graph([new("a", "b")], directed: true),
            () => new Graph([new("a", "b")], ["a", "b", "c"]),
            () => new Graph([new("a", "b", 2)]),
            () => new Graph([new("a", "b", Type: "road")]));

        var noted = Graph.Read(Examples.Text("from,to\na,b\na,a"));
        Assert.NotEmpty(noted.Notes);
        Same(Pair, noted);
    }

    [Fact]
    public void RegressorsCompareByNamesTimesAndValues()
    {
        AllDiffer(
            () => Regressors.Common(Examples.Draw(9)),
            () => Regressors.Common(Examples.Draw(9, seed: 2)),
            () => Regressors.Common(new(Graph.FiveNet.Nodes, Examples.Draw(9).Values, Timeline.Counting(9).Continue(9))),
            () => Regressors.Common(Examples.Draw(9).Select("n1")),
            () => Regressors.PerNode("n1", Examples.Draw(9).Select("n1")),
            () => Regressors.PerNode("n1", new(["n2"], Examples.Draw(9).Select("n1").Values)),
            () => Regressors.PerNode("rain", Examples.Draw(9).Select("n1")));

        var table = Examples.Draw(9);
        Same(Regressors.Common(table.Select("n1", "n2")), Regressors.Common(table.Select("n1")).And(Regressors.Common(table.Select("n2"))));
    }

    [Fact]
    public void ParametersAndModelsCompareByValue()
    {
        Func<ModelParameters>[] all =
        [
            () => Examples.Parameters,
            () => Examples.Parameters with { Beta = [[0.1]] },
            () => Examples.Parameters with { Effects = [new(EffectTerm.Trend, [0.1])] },
            () => Examples.Parameters with { Effects = [new(EffectTerm.Trend, [0.2])] },
            () => new(Family.Fivar, ["x"]) { Ar = [[[0.5]]], D = [0.1], Covariance = [[2]] },
            () => new(Family.Fivar, ["x"]) { Ar = [[[0.4]]], D = [0.1], Covariance = [[2]] },
        ];
        AllDiffer(all);
        AllDiffer([.. all.Select(Func<object> (make) => () => new Model(make()))]);
    }

    [Fact]
    public void AFittedModelEqualsItsFile()
    {
        foreach (var spec in new ModelSpec[] { new Gnar(), new Gnar(Graph.FiveNet) { Trend = Sharing.Global }, new Fivar(0) })
        {
            var model = spec.Fit(Examples.Draw()).Model;
            Same(model, Model.Parse(model.ToJson()));
        }
    }

    [Fact]
    public void OptionsCompareByValue() => AllDiffer(
        () => new SelectionGrid(),
        () => new SelectionGrid { Orders = [[1, 0]], Variance = [VarianceForm.Full] },
        () => new SelectionGrid { Graphs = new Dictionary<string, Graph> { ["pair"] = Pair } },
        () => new SelectionGrid { Graphs = new Dictionary<string, Graph> { ["other"] = Pair } },
        () => new SelectionGrid { Graphs = new Dictionary<string, Graph> { ["pair"] = Graph.FiveNet } },
        () => new PanelOptions(),
        () => new PanelOptions { Time = ["t"], Columns = ["a"], MissingValues = ["-9"] },
        () => new GraphOptions { Nodes = ["a"] },
        () => new ReportOptions { Nodes = ["a"], Coordinates = new(["a"], [0], [1], false) },
        () => new ReportOptions { Nodes = ["a"], Coordinates = new(["a"], [0], [2], false) },
        () => new ForecastOptions { Regressors = Regressors.Common(Examples.Draw(9)) });

    [Fact]
    public void TheOrderOfAGridsGraphsIsKeptButNotCompared()
    {
        var grid = new SelectionGrid { Graphs = new Dictionary<string, Graph> { ["z"] = Pair, ["a"] = Graph.FiveNet } };
        Assert.Equal(["z", "a"], grid.Graphs.Keys);
        Same(grid, new SelectionGrid { Graphs = new Dictionary<string, Graph> { ["a"] = Graph.FiveNet, ["z"] = Pair } });
    }

    [Fact]
    public void EveryListOfEveryRecordIsCopiedAndComparedByValue()
    {
        var lists = Surface.Setters.Where(setter => setter.Property.PropertyType.IsAssignableTo(typeof(IEnumerable)))
            .Where(setter => setter.Property.PropertyType != typeof(string)).ToList();
        Assert.Contains(lists, setter => setter.Property.Name == nameof(ModelSpec.Seasons));
        Assert.All(lists, setter =>
        {
            object With(object list)
            {
                object record = Surface.Sample(setter.Owner);
                setter.Property.SetValue(record, list, BindingFlags.DoNotWrapExceptions, null, null, null);
                return record;
            }

            var type = setter.Property.PropertyType;
            object mine = Surface.Sample(type), record = With(mine);
            (mine as IList)?.Clear();
            (mine as IDictionary)?.Clear();
            Same(record, With(Surface.Sample(type)));
        });
    }

    [Fact]
    public void InnerListsAreCopiedToo()
    {
        double[] row = [0.3];
        var parameters = Examples.Parameters with { Alpha = [row] };
        row[0] = 0.9;
        Assert.Equal(0.3, parameters.Alpha[0][0]);
    }

    private static void Same(object left, object right)
    {
        Assert.True(left.Equals(right), $"{left} should equal {right}");
        Assert.Equal(left.GetHashCode(), right.GetHashCode());
    }

    /// <summary>Each equals another made the same way, and none of the rest.</summary>
    private static void AllDiffer(params Func<object>[] makers) => Assert.All(makers, make =>
    {
        Same(make(), make());
        Assert.Single(makers, other => other().Equals(make()));
    });
}
