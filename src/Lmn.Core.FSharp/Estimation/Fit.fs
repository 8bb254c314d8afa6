namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// A model fitted to a panel by maximum likelihood.
[<Sealed; StructuredFormatDisplay("{Summary}")>]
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

    /// What was asked for.
    member _.Spec: Spec = spec

    /// The data, with interpolated values if the fit used them.
    member _.Panel: Panel = panel

    /// The estimates, as a model.
    member _.Model: Model = model

    /// Of the transformed, differenced data.
    member _.LogLikelihood: float = logLikelihood

    /// Every estimated parameter, with sample means and the times of level shifts.
    member _.ParameterCount: int = coefficients.Length + shifts

    /// The rows in the likelihood: one fewer than the panel has, if it was differenced.
    member _.Rows: int = residuals.Cols

    /// −2ℓ + 2 (parameters).
    member this.Aic: float = -2.0 * logLikelihood + 2.0 * float this.ParameterCount

    /// −2ℓ + (parameters) log T, as in the paper.
    member this.Bic: float = -2.0 * logLikelihood + log (float this.Rows) * float this.ParameterCount

    /// A row for each estimate, with its standard error.
    member _.Coefficients: Coefficient list = coefficients

    /// What the optimiser did.
    member _.Optimiser: OptimiserRecord = optimiser

    /// Whether it reached a maximum.
    member _.Converged: bool = optimiser.Termination.IsConverged

    /// What to know before trusting the fit.
    member _.Warnings: string list = warnings

    member internal _.Residuals: Mat = residuals

    override this.ToString() = this.Summary

    /// The criteria and the table of estimates, as text.
    member this.Summary: string =
        let method = if spec.Method.IsExact then "exact" else "conditional"
        let condition = if model.MeetsSufficientCondition then "met" else "not met"
        let steps, nodes = Text.count optimiser.Iterations "step", Text.count panel.Nodes.Length "node"
        let outcome =
            if not this.Converged then $"NOT CONVERGED after {steps}."
            elif optimiser.Starts = 0 then "The parameters are as given."
            elif optimiser.Iterations = 0 then "Converged."
            else $"Converged after {steps}."
        let errors =
            match spec.StandardErrors with
            | StandardErrors.Sandwich -> " Sandwich standard errors."
            | StandardErrors.Classical -> " Classical standard errors."
            | StandardErrors.Skip -> ""
        [ $"{spec}, {method} likelihood: {nodes}, {this.Rows} rows, {this.ParameterCount} parameters"
          $"log-likelihood {Text.decimals 2 logLikelihood}   AIC {Text.decimals 2 this.Aic}   BIC {Text.decimals 2 this.Bic}"
          $"Spectral radius {Text.decimals 4 model.SpectralRadius}; the sufficient condition for stationarity is {condition}."
          outcome + errors
          ""
          Coefficient.format coefficients ]
        |> String.concat "\n"

[<RequireQualifiedAccess>]
module Fit =
    let private markMissing (observed: Mat option) (residuals: Mat) =
        observed
        |> Option.iter (fun cells -> Mat.fill residuals (fun i t -> if cells[i, t] > 0.0 then residuals[i, t] else nan))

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
            markMissing problem.Observed residuals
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

    /// A known model held against a panel with nothing estimated: for residuals and checks of a saved fit.
    let ofModel (method: Method) (model: Model) (panel: Panel) : Result<Fit, LmnError> =
        attempt (fun () ->
            let spec = Spec.ofModel model |> Spec.withMethod method |> Spec.withStandardErrors StandardErrors.Skip
            let data, notes = Sample.align model panel |> Panel.withinMissingLimit |> orRefuse
            let sample = Sample.centred model (Design.effects model.Parameters data) data
            use scratch = new Scratch()
            let evaluation = Sample.evaluate scratch method model.Process sample
            let residuals = evaluation.Residuals()
            markMissing (Sample.observed sample) residuals
            let rows =
                Coefficient.table model
                |> List.filter (fun row -> not (row.Role.IsMean && spec.Settings.Mean.IsZero))
            let idle =
                { Termination = Termination.Converged
                  Iterations = 0
                  Evaluations = 0
                  LeastSquaresEvaluations = 0
                  Starts = 0
                  RemainingGain = 0.0 }
            Fit(spec, data, model, Sample.logLikelihood evaluation.Cost, rows, idle, notes, residuals))

    /// Gives such a fit back what was recorded when its model was estimated.
    let withRecord
        (kind: StandardErrors)
        (coefficients: Coefficient list)
        (optimiser: OptimiserRecord)
        (warnings: string list)
        (fit: Fit)
        : Fit =
        let all = List.distinct (fit.Warnings @ warnings)
        Fit(
            Spec.withStandardErrors kind fit.Spec,
            fit.Panel,
            fit.Model,
            fit.LogLikelihood,
            coefficients,
            optimiser,
            all,
            fit.Residuals
        )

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
