namespace Lmn;

/// <summary>Why the optimiser stopped.</summary>
public enum Termination
{
    /// <summary>No step within the bounds promises a gain above the tolerance.</summary>
    Converged,

    /// <summary>The iterations ran out.</summary>
    IterationLimit,

    /// <summary>A gain was promised, and no step achieved it.</summary>
    Stalled,

    /// <summary>The likelihood was still rising where the autoregression stops being stationary.</summary>
    NonStationary,
}

/// <summary>What the optimiser did.</summary>
/// <param name="Termination">Why it stopped.</param>
/// <param name="Iterations">The steps of the run that ended at the estimates.</param>
/// <param name="Evaluations">Evaluations of the full likelihood, in all runs.</param>
/// <param name="LeastSquaresEvaluations">Evaluations of the least-squares objective, in all runs.</param>
/// <param name="Starts">The starting points tried.</param>
/// <param name="RemainingGain">The rise in log-likelihood that it still expected when it stopped.</param>
public sealed record OptimiserRecord(
    Termination Termination, int Iterations, int Evaluations, int LeastSquaresEvaluations, int Starts, double RemainingGain);
