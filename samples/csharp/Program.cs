// From raw wind speeds to a checked forecast in knots: dotnet run -c Release --project samples/csharp
using Lmn;

Panel knots = IrishWind.Speeds.Slice(0, 1095);
Graph tree = Graph.SpanningTree(IrishWind.Stations);

// Weather moves all the stations at once, so their shocks need a full covariance.
var grid = new SelectionGrid
{
    Template = new Fignar { Transform = Transform.Sqrt, Seasons = [new(365.25, Harmonics: 2, Sharing.Global)] },
    Graphs = new Dictionary<string, Graph> { ["tree"] = tree },
    MaxLags = 1,
    Alpha = [Sharing.Global],
    Variance = [VarianceForm.Full],
};
Selection selection = Selection.Run(grid.Candidates(), knots);
Console.WriteLine($"{selection}\n");

FitResult fit = selection.Winner ?? throw new InvalidOperationException("No candidate converged.");
Console.WriteLine($"{fit.Diagnose()}\n");
Console.WriteLine($"{fit.Forecast(horizon: 2, new() { Level = 0.8 })}\n");
Console.WriteLine(Backtest.Run(selection.Candidates[0].Spec, knots, new() { Horizon = 3, Origins = 60, RefitEvery = 30 }));

Console.WriteLine();
DataSources.Run();
