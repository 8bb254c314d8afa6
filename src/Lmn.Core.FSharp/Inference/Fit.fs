namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// A model fitted to a panel by maximum likelihood.
[<Sealed>]
type Fit
    internal
    (
        spec: Spec,
        panel: Panel,
        model: Model,
        logLikelihood: float,
        coefficients: Coefficient list,
        optimiser: OptimiserRecord,
        warnings: string list,
        residuals: Mat
    ) =
    let shifts = model.Parameters.Effects |> List.filter _.Term.IsShift |> List.length

    member _.Spec: Spec = spec

    /// The data, with interpolated values if the fit used them.
    member _.Panel: Panel = panel

    member _.Model: Model = model

    /// Of the transformed, differenced data.
    member _.LogLikelihood: float = logLikelihood

    /// Every estimated parameter, with sample means and the times of level shifts that were searched for.
    member _.ParameterCount: int = coefficients.Length + (if spec.Settings.LevelShifts then shifts else 0)

    /// The rows in the likelihood: one fewer than the panel has, if it was differenced.
    member _.Rows: int = residuals.Cols

    member this.Aic: float = -2.0 * logLikelihood + 2.0 * float this.ParameterCount

    /// −2ℓ + (parameters) log T, as in the paper.
    member this.Bic: float = -2.0 * logLikelihood + log (float this.Rows) * float this.ParameterCount

    member _.Coefficients: Coefficient list = coefficients
    member _.Optimiser: OptimiserRecord = optimiser
    member _.Converged: bool = optimiser.Termination.IsConverged
    member _.Warnings: string list = warnings
    member internal _.Residuals: Mat = residuals

    /// A summary with the table of estimates.
    override this.ToString() =
        let method = if spec.Method.IsExact then "exact" else "conditional"
        let outcome = if this.Converged then "Converged" else "NOT CONVERGED"
        let condition = if model.MeetsSufficientCondition then "met" else "not met"
        let errors =
            if spec.StandardErrors.IsSkip then
                ""
            else
                $" Standard errors: {(string spec.StandardErrors).ToLowerInvariant()}."
        [ $"{spec}, {method} likelihood: {panel.Nodes.Length} nodes, {this.Rows} rows, {this.ParameterCount} parameters"
          $"log-likelihood {Text.decimals 2 logLikelihood}   AIC {Text.decimals 2 this.Aic}   BIC {Text.decimals 2 this.Bic}"
          $"Spectral radius {Text.decimals 4 model.SpectralRadius}; the sufficient condition for stationarity is {condition}."
          $"{outcome} after {optimiser.Iterations} steps.{errors}"
          ""
          Coefficient.format coefficients ]
        |> String.concat "\n"

[<RequireQualifiedAccess>]
module Fit =
    /// As run, with progress and cancellation.
    let runWith (monitor: Monitor) (spec: Spec) (panel: Panel) : Result<Fit, LmnError> =
        attempt (fun () ->
            let settings = spec.Settings
            let data, notes =
                match settings.Missing with
                | Missing.Exact -> Panel.withinMissingLimit panel |> orRefuse
                | Missing.Interpolate -> Panel.interpolate panel |> orRefuse, []
            let problem = Problem.create settings data
            let theta, proc, record = Search.run monitor problem
            use scratch = new Scratch()
            let x = Problem.centredAt scratch problem theta
            let evaluation =
                Fast.evaluate scratch settings.Method problem.Basis problem.Gaps proc x |> Precision.orRefuse
            let cost =
                if settings.Engine.IsFast then
                    evaluation.Cost
                else
                    Engines.cost settings.Engine settings.Method proc x
            let model, residuals = Estimates.model problem theta proc, evaluation.Residuals()
            let coefficients, undetermined = Estimates.table problem model theta record evaluation residuals
            problem.Observed
            |> Option.iter (fun cells ->
                Mat.fill residuals (fun i t -> if cells[i, t] > 0.0 then residuals[i, t] else nan))
            Fit(
                spec,
                data,
                model,
                -cost,
                coefficients,
                record,
                notes @ Estimates.warnings model record coefficients undetermined,
                residuals
            ))

    /// Fits a model by maximum likelihood. A fit that did not converge is still returned, and says so.
    let run (spec: Spec) (panel: Panel) : Result<Fit, LmnError> = runWith Monitor.silent spec panel

    /// E[ε_t | data] on the transformed scale, rows × nodes. Past the first few rows these are the one-step prediction
    /// errors. A missing cell has none, and holds NaN. For differenced data they start at the second row.
    let residuals (fit: Fit) : Matrix<float> = Mat.toMatrix fit.Residuals.T

    /// The data less its residuals, taken back to the data's own units, on the rows that residuals has.
    let fittedValues (fit: Fit) : Matrix<float> =
        let transform, e = fit.Model.Parameters.Transform, fit.Residuals
        let levels = Scale.forward transform fit.Panel
        Mat.toMatrix
            (Mat.init e.Rows e.Cols (fun i t ->
                Scale.quantile transform (levels[i, t + levels.Cols - e.Cols] - e[i, t])))
                .T
