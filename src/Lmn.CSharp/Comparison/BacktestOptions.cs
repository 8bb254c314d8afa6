namespace Lmn;

/// <summary>How to run a <see cref="Backtest"/>.</summary>
public sealed record BacktestOptions
{
    /// <summary>The steps forecast from each origin.</summary>
    public int Horizon { get; init; } = 1;

    /// <summary>How many origins. The last leaves a full horizon before the data ends.</summary>
    public int Origins { get; init; } = 50;

    /// <summary>The rows between origins.</summary>
    public int Step { get; init; } = 1;

    /// <summary>The model is fitted at the first origin and again after this many. Null keeps the first fit throughout.</summary>
    public int? RefitEvery { get; init; } = 1;

    /// <summary>The most recent rows to use at each origin. Null uses all of them.</summary>
    public int? Window { get; init; }

    /// <summary>The coverage of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Which of the three forecasts.</summary>
    public ForecastMethod Method { get; init; }

    /// <summary>Whether to add least-squares GNAR, the mean and the last value.</summary>
    public bool Baselines { get; init; } = true;

    /// <summary>Finds a network model's graph at each fit, from the rows before that origin. It may be called on several threads at once.</summary>
    public Func<Panel, Graph>? FindGraph { get; init; }
}
