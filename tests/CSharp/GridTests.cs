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
    public void ACandidatesSpecGivesItsFitAgain()
    {
        var (data, gnar) = (Examples.Draw(), new Gnar(Graph.FiveNet) { Method = LikelihoodMethod.Conditional });
        var winner = Selection.Run([gnar], data).Candidates[0];
        Assert.Equal(gnar with { Maximised = true }, winner.Spec);
        Assert.Equal(winner.Fit!.Model, winner.Spec.Fit(data).Model);
        Assert.True(gnar.Fit(data).LogLikelihood < winner.Fit.LogLikelihood);
    }
}
