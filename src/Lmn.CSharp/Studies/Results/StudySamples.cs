namespace Lmn;

/// <summary>One box of a boxplot of estimates: one parameter at one length, in every replicate that did not fail.</summary>
public sealed record EstimateSample(
    string Group, CoefficientRole Role, string Parameter, string? Node, int Length, double Truth, IReadOnlyList<double> Values)
{
    /// <summary>The process and how it was fitted, such as "GNARFI conditional, DGP1".</summary>
    public string Group { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Group);

    /// <summary>The part of the model that the parameter belongs to.</summary>
    public CoefficientRole Role { get; init; } = Role;

    /// <summary>Its name, as in <see cref="Coefficient"/>.</summary>
    public string Parameter { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Parameter);

    /// <summary>Null when all nodes share it.</summary>
    public string? Node { get; init; } = Node;

    /// <summary>The rows of each draw.</summary>
    public int Length { get; init; } = Length;

    /// <summary>The value that the data was drawn with.</summary>
    public double Truth { get; init; } = Truth;

    /// <summary>The estimates, in order of replicate.</summary>
    public IReadOnlyList<double> Values { get; init => field = Guard.List(value); } = Guard.List(Values);
}

/// <summary>One box of a boxplot of forecast errors: one method at one step, in every replicate that did not fail.</summary>
public sealed record ForecastErrorSample(string Group, string Method, int Horizon, IReadOnlyList<double> Values)
{
    /// <summary>The data and the kind of forecast, such as "FIGNAR data, rolling".</summary>
    public string Group { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Group);

    /// <summary>The model that forecast, such as "GNARFI conditional".</summary>
    public string Method { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Method);

    /// <summary>How far past the fitted rows the outcome lies, or in a backtest past the origin. From 1.</summary>
    public int Horizon { get; init; } = Horizon;

    /// <summary>The squared error averaged over nodes, in order of replicate.</summary>
    public IReadOnlyList<double> Values { get; init => field = Guard.List(value); } = Guard.List(Values);
}

/// <summary>A fit that failed or did not converge.</summary>
public sealed record StudyProblem(string Case, int Replicate, string Fit, int Seed, bool Failed, string Reason)
{
    /// <summary>The case of the study.</summary>
    public string Case { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Case);

    /// <summary>Its number, from 1.</summary>
    public int Replicate { get; init; } = Replicate;

    /// <summary>The name of the fit.</summary>
    public string Fit { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Fit);

    /// <summary>The seed with which the replicate's data was drawn, if it was simulated.</summary>
    public int Seed { get; init; } = Seed;

    /// <summary>Whether it gave no result. Otherwise it did not converge, and its result counts.</summary>
    public bool Failed { get; init; } = Failed;

    /// <summary>What went wrong.</summary>
    public string Reason { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Reason);
}
