using MathNet.Numerics.LinearAlgebra;
using Microsoft.FSharp.Core;

namespace Lmn;

/// <summary>Errors over some of a backtest's forecasts, in the data's own units.</summary>
/// <param name="Count">The forecasts whose outcome was observed.</param>
/// <param name="MeanSquaredError">Of the forecast mean.</param>
/// <param name="MeanAbsoluteError">Of the forecast mean.</param>
/// <param name="Coverage">The share of outcomes inside their interval, for a forecaster that gives one.</param>
public sealed record Accuracy(int Count, double MeanSquaredError, double MeanAbsoluteError, double? Coverage);

/// <summary>One way of forecasting, and how it did. An accuracy is null where no outcome was observed.</summary>
public sealed class Forecaster
{
    private readonly Matrix<double>[] forecasts;

    internal Forecaster(Core.Forecaster inner) =>
        (Name, forecasts, Overall, ByHorizon, ByNode) =
            (inner.Name, [.. inner.Forecasts], Of(inner.Overall), [.. inner.ByHorizon.Select(Of)], [.. inner.ByNode.Select(Of)]);

    /// <summary>The model's notation, "GNAR baseline", "mean" or "last value".</summary>
    public string Name { get; }

    /// <summary>Over all origins, steps and nodes.</summary>
    public Accuracy? Overall { get; }

    /// <summary>For each step ahead.</summary>
    public IReadOnlyList<Accuracy?> ByHorizon { get; }

    /// <summary>For each node.</summary>
    public IReadOnlyList<Accuracy?> ByNode { get; }

    /// <summary>A copy of the forecast from one origin, counted from 0: horizon × nodes.</summary>
    public Matrix<double> ForecastAt(int origin) => forecasts[origin].Clone();

    private static Accuracy? Of(FSharpOption<Core.Accuracy>? accuracy) =>
        accuracy?.Value is { } some ? new(some.Count, some.MeanSquaredError, some.MeanAbsoluteError, some.Coverage.ToNullable()) : null;
}

/// <summary>Forecasts from a run of origins, each made from the rows before it alone, against what followed.</summary>
public sealed class Backtest
{
    private Backtest(Core.Backtest inner, Timeline time, double level) =>
        (Nodes, Origins, Forecasters, Unconverged, Warnings, Level) = (
            [.. inner.Nodes],
            [.. inner.Origins.Select(rows => time.Labels[rows - 1])],
            [.. inner.Forecasters.Select(forecaster => new Forecaster(forecaster))],
            inner.Unconverged,
            CoreText.Reword(inner.Warnings),
            level);

    /// <summary>The names of the nodes.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>The time of the last row known at each origin.</summary>
    public IReadOnlyList<string> Origins { get; }

    /// <summary>The model, then any baselines.</summary>
    public IReadOnlyList<Forecaster> Forecasters { get; }

    /// <summary>The coverage that the intervals aim at.</summary>
    public double Level { get; }

    /// <summary>How many of the model's fits did not converge. Their forecasts still count.</summary>
    public int Unconverged { get; }

    /// <summary>What to know before trusting the figures.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Runs the backtest on all cores. Regressors are taken as known in advance.</summary>
    public static Backtest Run(
        ModelSpec spec,
        Panel panel,
        BacktestOptions? options = null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(spec);
        ArgumentNullException.ThrowIfNull(panel);
        options ??= new();
        var settings = new Core.BacktestSettings(
            options.Horizon,
            options.Origins,
            options.Step,
            options.RefitEvery.ToOption(),
            options.Window.ToOption(),
            options.Level,
            options.Method.ToCore(),
            options.Baselines);
        var specFor = FuncConvert.FromFunc((Core.Panel past) => FSharpResult<Core.Spec, Core.LmnError>.NewOk(
            (spec is NetworkSpec network && options.FindGraph is { } find
                ? network with { Graph = find(new(past, panel.Time.Slice(past.Start, past.Rows), [])) }
                : spec).ToCore()));
        var result = Core.BacktestModule.runWith(Interop.Monitor(progress, cancellationToken), settings, specFor, spec.Regressors.AttachTo(panel));
        return new(result.OrThrow(), panel.Time, options.Level);
    }

    /// <summary>One JSON object, with every forecaster's accuracy and forecasts.</summary>
    public string ToJson() => Json.Format(new Members
    {
        { "nodes", Nodes },
        { "origins", Origins },
        { "level", Level },
        { "unconverged", Unconverged },
        { "warnings", Warnings },
        {
            "forecasters", Forecasters.Select(forecaster => new Members
            {
                { "name", forecaster.Name },
                { "overall", Members(forecaster.Overall) },
                { "byHorizon", forecaster.ByHorizon.Select(Members) },
                { "byNode", forecaster.ByNode.Select(Members) },
                { "forecasts", Enumerable.Range(0, Origins.Count).Select(forecaster.ForecastAt) },
            })
        },
    });

    /// <summary>Tables of the errors overall, by horizon and by node.</summary>
    public override string ToString()
    {
        static string Share(Accuracy? accuracy) => TextTable.Decimals(100 * accuracy?.Coverage, 1);
        string Errors(string heading, IEnumerable<string> labels, Func<Forecaster, IReadOnlyList<Accuracy?>> part) => TextTable.Format(
            1,
            [heading, .. Forecasters.Select(forecaster => forecaster.Name), "% covered"],
            labels.Select(IEnumerable<string> (label, i) =>
                [label, .. Forecasters.Select(
                    forecaster => TextTable.Number(part(forecaster)[i]?.MeanSquaredError)), Share(part(Forecasters[0])[i])]));
        var overall =
            Forecasters.Select(row => new[] { row.Name, TextTable.Number(row.Overall?.MeanSquaredError), TextTable.Number(row.Overall?.MeanAbsoluteError), Share(row.Overall) });
        return string.Join(
            "\n\n",
            $"{Wording.Count(Origins.Count, "origin")} from {Origins[0]} to {Origins[^1]}, with {TextTable.Percent(Level)} intervals",
            TextTable.Format(1, ["forecaster", "mean squared error", "mean absolute error", "% covered"], overall),
            "Mean squared error by horizon and by node, with the model's coverage",
            Errors("horizon", Enumerable.Range(1, Forecasters[0].ByHorizon.Count).Select(step => $"{step}"), forecaster => forecaster.ByHorizon),
            Errors("node", Nodes, forecaster => forecaster.ByNode));
    }

    private static Members? Members(Accuracy? accuracy) => accuracy is null
        ? null
        : new() { { "count", accuracy.Count }, { "mse", accuracy.MeanSquaredError }, { "mae", accuracy.MeanAbsoluteError }, { "coverage", accuracy.Coverage } };
}
