using Microsoft.FSharp.Collections;

namespace Lmn;

/// <summary>
/// A model that has read some rows, and can forecast the next ones. It never changes, so threads can share it: a new row gives a
/// successor. Neither its size nor the cost of a row grows with the history. <see cref="Model.Online"/> makes one.
/// </summary>
public sealed class OnlineForecaster
{
    private readonly Core.OnlineForecaster inner;
    private readonly Timeline anchor;
    private readonly int since;

    /// <summary>Its last row is so many steps after the anchor's last.</summary>
    internal OnlineForecaster(Model model, Core.OnlineForecaster inner, Timeline anchor, int since) =>
        (Model, this.inner, this.anchor, this.since) = (model, inner, anchor, since);

    /// <summary>The model, whose parameters stay as they are.</summary>
    public Model Model { get; }

    /// <summary>The order of the values in a row, which is the model's.</summary>
    public IReadOnlyList<string> Nodes => Model.Nodes;

    /// <summary>The steps that it forecasts.</summary>
    public int Horizon => inner.Horizon;

    /// <summary>The time of the row that it takes next.</summary>
    public string NextTime => Coming(1).Labels[0];

    /// <summary>The successor that has also read the next row.</summary>
    /// <param name="row">A value for each of <see cref="Nodes"/>, with NaN for a gap.</param>
    /// <param name="regressors">The model's regressors, with a row for <see cref="NextTime"/>.</param>
    public OnlineForecaster Update(IEnumerable<double> row, Regressors? regressors = null)
    {
        var time = Coming(1);
        var next = Core.Online.updateGiven(At(time, regressors), Guard.NotNull(row).ToFSharp(), inner).OrThrow();
        // A 30th that February cut short would be lost by counting on from it.
        bool isCutShort = time.Step.Unit == TimeUnit.Month && time.Dates is [{ Month: 2, Day: >= 28 }];
        return isCutShort ? new(Model, next, anchor, since + 1) : new(Model, next, time, 0);
    }

    /// <summary>The recursive forecast from all the rows that it has read.</summary>
    /// <param name="level">The coverage of the intervals.</param>
    /// <param name="regressors">The model's regressors on the rows to come.</param>
    public Forecast Forecast(double level = 0.95, Regressors? regressors = null)
    {
        var time = Coming(Horizon);
        return new(Core.Online.forecastGiven(At(time, regressors), level, inner).OrThrow(), time, Model.Inner);
    }

    /// <summary>Its horizon and its next time.</summary>
    public override string ToString() => $"Online forecaster of {Wording.Count(Horizon, "step")}, whose next row is {NextTime}";

    private Timeline Coming(int count) => anchor.Continue(since + count).Slice(since, count);

    private FSharpMap<string, Core.Regressor> At(Timeline time, Regressors? regressors) => (regressors ?? Regressors.None).At(time, Nodes, byPosition: true);
}
