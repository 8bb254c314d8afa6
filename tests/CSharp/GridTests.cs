namespace Lmn.Tests;

/// <summary>What a candidate keeps of its template.</summary>
public sealed class GridTests
{
    [Theory]
    [InlineData(Family.Fignar, VarianceForm.Individual, VarianceForm.Individual, VarianceForm.Full)]
    [InlineData(Family.Fignar, VarianceForm.Full, VarianceForm.Full, VarianceForm.Full)]
    [InlineData(Family.Fignar, VarianceForm.Global, VarianceForm.Global, VarianceForm.Global)]
    [InlineData(Family.Fivar, VarianceForm.Full, VarianceForm.Individual, VarianceForm.Full)]
    [InlineData(Family.Fivar, VarianceForm.Individual, VarianceForm.Individual, VarianceForm.Individual)]
    [InlineData(Family.Fivar, VarianceForm.Global, VarianceForm.Global, VarianceForm.Global)]
    public void AVarianceFormThatIsNotTheDefaultIsKept(Family family, VarianceForm given, VarianceForm network, VarianceForm vector)
    {
        var grid = new SelectionGrid { Template = new Fignar().As(family) with { Variance = given }, Families = [Family.Gnarfi, Family.Varfi] };
        Assert.Equal([(Family.Gnarfi, network), (Family.Varfi, vector)], grid.Candidates().Select(spec => (spec.Family, spec.Variance)).Distinct());
    }

    [Fact]
    public void TheGridsOwnFormsComeFirst()
    {
        var grid = new SelectionGrid { Template = new Fignar { Variance = VarianceForm.Full }, Variance = [VarianceForm.Global] };
        Assert.Equal([VarianceForm.Global], grid.Candidates().Select(spec => spec.Variance).Distinct());
    }

    [Theory]
    [InlineData("", "none", "graph", "")]
    [InlineData("logs", "logs: none", "logs: graph", "logs")]
    public void ALabelIsKeptBeforeTheGraphsName(string label, string alone, string joined, string vector)
    {
        var grid = new SelectionGrid { Template = new Fignar(Graph.FiveNet) { Label = label }, Families = [Family.Fignar, Family.Fivar] };
        Assert.Equal([alone, joined, vector], grid.Candidates().Select(spec => spec.Label).Distinct());
    }

    [Fact]
    public void EveryOtherSettingIsKept()
    {
        var template = new Gnarfi(Graph.FiveNet)
        {
            Method = LikelihoodMethod.Conditional,
            Transform = Transform.Sqrt,
            Seasons = [new(7)],
            Regressors = Regressors.Common(Examples.Draw(9)),
            MaxIterations = 7,
        };
        var grid = new SelectionGrid { Template = template, Families = [Family.Gnarfi], Orders = [[1]], Alpha = [template.Alpha], D = [template.D] };
        Assert.Equal(template with { Label = "graph" }, Assert.Single(grid.Candidates()));
    }

    [Fact]
    public void AnotherFamilyHasTheSameLags()
    {
        Assert.Equal("VARFI(2)", new Fignar { Stages = [0, 0] }.As(Family.Varfi).ToString());
        Assert.Equal("GNAR(3,[0,0,0])", new Fivar(3).As(Family.Gnar).ToString());
        Assert.Equal([1, 1], ((NetworkSpec)new Fivar(2).As(Family.Fignar).As(Family.Gnarfi) with { Graph = Graph.FiveNet }).Stages);
    }
}
