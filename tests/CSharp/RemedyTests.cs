namespace Lmn.Tests;

public sealed class RemedyTests
{
    [Fact]
    public void AProgramCanActOnARemedy()
    {
        const string Table = "d,A\n01/02/2024,1\n01/03/2024,2";
        var error = Assert.Throws<LmnException>(() => Panel.Read(Examples.Text(Table)));
        Assert.Equal(RemedyKind.DateOrder, error.Remedies.Select(remedy => remedy.Kind).Distinct().Single());
        Assert.Equal([DateOrder.Dmy, DateOrder.Mdy], error.Remedies.Select(remedy => remedy.Value));
        Assert.Equal("2024-02-01", Panel.Read(Examples.Text(Table), new() { DateOrder = (DateOrder)error.Remedies[0].Value! }).Time.Labels[0]);
    }

    [Fact]
    public void AnErrorOfTheCoreHasItsRemediesInOrder()
    {
        var (model, values) = (new Model(Examples.Parameters), Examples.Draw().Values);
        values[3, 1] = double.NaN;
        var error = Assert.Throws<LmnException>(() => model.LogLikelihood(new(model.Nodes, values), new() { Engine = LikelihoodEngine.Pcg }));
        Assert.Equal([RemedyKind.FastEngine, RemedyKind.Interpolate], error.Remedies.Select(remedy => remedy.Kind));
        Assert.Equal("Use it (`Engine = LikelihoodEngine.Fast`), or interpolate them (`Missing = MissingCells.Interpolate`).", error.Fix);
    }

    [Fact]
    public void RemediesOutliveTheNamingOfAFileAndALine()
    {
        string path = Examples.Case("wind_train.csv");
        Assert.Equal(RemedyKind.Columns, Assert.Throws<LmnException>(() => Panel.Load(path, new() { Columns = ["?"] })).Remedies.Single().Kind);
        Assert.Equal(RemedyKind.RunStudy, Assert.Throws<LmnException>(() => StudyResult.Load(path)).Remedies.Single().Kind);
        Assert.Empty(Assert.Throws<LmnException>(() => Panel.Load(path + "?")).Remedies);
    }
}
