namespace Lmn;

/// <summary>One box of a boxplot of estimates: one parameter at one length, in every replicate that did not fail.</summary>
/// <param name="Group">The process and how it was fitted, such as "GNARFI conditional, DGP1".</param>
/// <param name="Role">The part of the model that the parameter belongs to.</param>
/// <param name="Parameter">Its name, as in <see cref="Coefficient"/>.</param>
/// <param name="Node">Null when all nodes share it.</param>
/// <param name="Length">The rows of each draw.</param>
/// <param name="Truth">The value that the data was drawn with.</param>
/// <param name="Values">The estimates, in order of replicate.</param>
public sealed record EstimateSample(
    string Group, CoefficientRole Role, string Parameter, string? Node, int Length, double Truth, IReadOnlyList<double> Values);

/// <summary>One box of a boxplot of forecast errors: one method at one step, in every replicate that did not fail.</summary>
/// <param name="Group">The data and the kind of forecast, such as "FIGNAR data, rolling".</param>
/// <param name="Method">The model that forecast, such as "GNARFI conditional".</param>
/// <param name="Horizon">How far past the fitted rows the outcome lies, or in a backtest past the origin. From 1.</param>
/// <param name="Values">The squared error averaged over nodes, in order of replicate.</param>
public sealed record ForecastErrorSample(string Group, string Method, int Horizon, IReadOnlyList<double> Values);

/// <summary>A fit that failed or did not converge.</summary>
/// <param name="Case">The case of the study.</param>
/// <param name="Replicate">Its number, from 1.</param>
/// <param name="Fit">The name of the fit.</param>
/// <param name="Seed">The seed with which the replicate's data was drawn, if it was simulated.</param>
/// <param name="Failed">Whether it gave no result. Otherwise it did not converge, and its result counts.</param>
/// <param name="Reason">What went wrong.</param>
public sealed record StudyProblem(string Case, int Replicate, string Fit, int Seed, bool Failed, string Reason);
