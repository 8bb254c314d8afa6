using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.Optimization.ObjectiveFunctions;

namespace Lmn.Bench;

/// <summary>The paper's way to fit FIGNAR(1,[1]) with individual α, d and σ²: the pcg engine, finite differences and BFGS.</summary>
internal static class PaperFit
{
    /// <summary>The maximised log-likelihood, and the number of evaluations.</summary>
    public static (double LogLikelihood, int Evaluations) Run(Panel data, Graph graph)
    {
        int n = data.Nodes.Count, evaluations = 0;
        Vector<double> Each(double alpha, double beta, double d, double variance) =>
            CreateVector.DenseOfEnumerable([.. Enumerable.Repeat(alpha, n), beta, .. Enumerable.Repeat(d, n), .. Enumerable.Repeat(variance, n)]);

        // Per observation, so that the first step, which follows the gradient, has a sensible length.
        double Cost(Vector<double> theta)
        {
            evaluations++;
            double[] all = [.. theta];
            var values = new ModelParameters(Family.Fignar, data.Nodes)
            {
                Graph = graph,
                Alpha = [all[..n]],
                Beta = [[all[n]]],
                D = all[(n + 1)..^n],
                Variance = all[^n..],
            };
            return -new Model(values).LogLikelihood(data, new() { Engine = LikelihoodEngine.Pcg }) / data.RowCount;
        }

        // This box holds the truth and keeps to the paper's stationarity condition.
        var (lower, upper) = (Each(-0.6, -0.35, 0, 0.1), Each(0.6, 0.35, 0.49, 10));
        var objective = new ForwardDifferenceGradientObjectiveFunction(ObjectiveFunction.Value(Cost), lower, upper, 1e-6, 1e-7);
        var best = new BfgsBMinimizer(1e-4, 1e-6, 1e-7).FindMinimum(objective, lower, upper, Each(0.1, 0.1, 0.25, 1));
        return (-best.FunctionInfoAtMinimum.Value * data.RowCount, evaluations);
    }
}
