using MathNet.Numerics.LinearAlgebra;

namespace Lmn;

/// <summary>A model fitted to a panel.</summary>
[Microsoft.FSharp.Core.StructuredFormatDisplay("{Display}")]
public sealed class FitResult
{
    private readonly Regressors regressors;

    internal FitResult(Core.Fit inner, Model model, Panel data, Regressors regressors, TimeSpan elapsed)
    {
        (Inner, Model, Data, this.regressors, Elapsed) = (inner, model, data, regressors, elapsed);
        (Aic, Bic, ParameterCount, Warnings) = (inner.Aic, inner.Bic, inner.ParameterCount, CoreText.Reword(inner.Warnings));
    }

    /// <summary>The fitted model. Its file keeps the standard errors, criteria and warnings too.</summary>
    public Model Model { get; }

    /// <summary>The data, as it was given.</summary>
    public Panel Data { get; }

    /// <summary>The paper's notation for the model, such as FIGNAR(1,[2]).</summary>
    public string Name => field ??= Inner.Spec.ToString();

    /// <summary>Which likelihood was maximised.</summary>
    public LikelihoodMethod Method => (LikelihoodMethod)Inner.Spec.Method.Tag;

    /// <summary>Of the data after its transform and differencing.</summary>
    public double LogLikelihood => Inner.LogLikelihood;

    /// <summary>−2ℓ + 2 (parameters).</summary>
    public double Aic { get; }

    /// <summary>−2ℓ + (parameters) log T, as in the paper.</summary>
    public double Bic { get; }

    /// <summary>Every estimated parameter, with sample means and the times of level shifts.</summary>
    public int ParameterCount { get; }

    /// <summary>A row for each estimate, with its standard error.</summary>
    public IReadOnlyList<Coefficient> Coefficients => field ??= Coefficient.Of(Inner.Coefficients);

    /// <summary>The kind of those standard errors.</summary>
    public StandardErrorKind StandardErrors => (StandardErrorKind)Inner.Spec.StandardErrors.Tag;

    /// <summary>Whether the optimiser reached a maximum.</summary>
    public bool Converged => Inner.Converged;

    /// <summary>What the optimiser did.</summary>
    public OptimiserRecord Optimiser => new(
        (Termination)Inner.Optimiser.Termination.Tag,
        Inner.Optimiser.Iterations,
        Inner.Optimiser.Evaluations,
        Inner.Optimiser.LeastSquaresEvaluations,
        Inner.Optimiser.Starts,
        Inner.Optimiser.RemainingGain);

    /// <summary>What to know before trusting the fit.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The time spent estimating. For the candidates of a selection, which run side by side, that of them all.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>
    /// The expected innovations given the data, on the transformed scale. Past the first few rows they are the one-step errors.
    /// A missing cell has none. For differenced data they start at the second row.
    /// </summary>
    public Panel Residuals => field ??= OnLastRows(Core.FitModule.residuals(Inner));

    /// <summary>The data less its residuals, in the data's own units.</summary>
    public Panel FittedValues => field ??= OnLastRows(Core.FitModule.fittedValues(Inner));

    internal Core.Fit Inner { get; }

    /// <summary>What F# Interactive prints, in place of every property.</summary>
    internal string Display => Summary();

    /// <summary>Forecasts the rows that follow the data, in its own units.</summary>
    public Forecast Forecast(int horizon, ForecastOptions? options = null) =>
        Model.Forecast(Data, horizon, (options ?? new()) with { Regressors = options?.Regressors ?? regressors });

    /// <summary>The data's missing cells at their conditional means, with their standard deviations.</summary>
    public Imputation Impute() => Model.Impute(Data, regressors);

    /// <summary>Tests the residuals, and says what to try next.</summary>
    /// <param name="lags">The lags in the autocorrelation checks. By default they grow with the rows.</param>
    /// <param name="significance">A check fails when its p-value is below this. By default 0.01.</param>
    public Diagnosis Diagnose(int? lags = null, double? significance = null) => new(Inner, lags, significance);

    /// <summary>Saves the model file. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => Model.Save(path);

    /// <summary>The criteria and the table of estimates, as text.</summary>
    public string Summary() => CoreText.Reword(Inner.ToString());

    /// <inheritdoc cref="Summary"/>
    public override string ToString() => Summary();

    internal static FitResult Estimated(Core.Fit fit, ModelSpec spec, Panel data, TimeSpan elapsed)
    {
        var bare = new FitResult(fit, new(fit.Model, null), data, spec.Regressors, elapsed);
        var record = new FitRecord(
            fit.LogLikelihood,
            fit.Aic,
            fit.Bic,
            spec.Method,
            elapsed.TotalSeconds,
            bare.Warnings,
            spec.StandardErrors,
            ErrorTable.Of(bare.Model, bare.Coefficients),
            [.. bare.Coefficients.Where(row => row.OnBoundary).Select(row => (row.Name, row.Node))],
            bare.Optimiser)
        {
            Parameters = fit.ParameterCount,
            Rows = fit.Rows,
            SpectralRadius = fit.Model.SpectralRadius,
            SufficientCondition = fit.Model.MeetsSufficientCondition,
        };
        var model = new Model(fit.Model, new(data.Time.Slice(0, 1).Labels[0], data.Time.Step)) { Missing = spec.Missing, Record = record };
        return new(fit, model, data, spec.Regressors, elapsed);
    }

    private Panel OnLastRows(Matrix<double> values) => new(Model.Nodes, values, Data.Time.Slice(Data.RowCount - values.RowCount, values.RowCount));
}
