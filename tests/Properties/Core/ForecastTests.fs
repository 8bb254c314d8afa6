/// Each way to forecast against a dense conditional distribution.
module ForecastTests

open System
open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private forecast method horizon model panel =
    Forecast.run { Forecast.settings horizon with Method = method } model panel |> ok

/// 30 is past the size of the basis, where the exact forecast changes its route.
let private horizons = Any.oneOf [ 1; 4; 30 ]

/// Checks a method on a model with a mean and a trend, given the covariance that it assumes for any number of rows.
let private follows method (covariance: int -> Case -> Matrix<float>) (case: Case, horizon, differenced) =
    let n, total, mean, slope = case.Nodes.Length, case.Rows + horizon, 0.3, -0.02
    let x = Panel.values (Case.panel case)
    // Differenced levels have one more row, and their errors add up.
    let levels =
        if differenced then
            let drift t _ = 1.5 + mean * float t
            CreateMatrix.Dense(case.Rows + 1, n, fun t i -> drift t i + Seq.sum (Seq.take t (x.Column i)))
        else
            x + mean
    let adding =
        Definition.square (n * total) (fun a b ->
            if a = b || (differenced && b >= n * case.Rows && a > b && a % n = b % n) then
                1.0
            else
                0.0)
        |> CreateMatrix.SparseOfMatrix
    let assumed = (adding * (adding * covariance total case).Transpose())
    let centre, sd = Dense.conditional assumed (Dense.extended horizon x)
    let expected =
        centre
        |> Array.mapi (fun a value ->
            let start = if differenced then levels[case.Rows, a % n] + mean * float (a / n + 1) else mean
            value + start + slope * float (levels.RowCount + a / n))
    let model =
        { Case.parameters case with
            Mean = [ mean ]
            Differenced = differenced
            Effects = [ { Term = Term.Trend; Coefficients = [ slope ] } ] }
        |> Model.create
        |> ok
    let panel = Panel.ofMatrix case.Nodes levels |> ok |> remap (fun t _ value -> value + slope * float t)
    let actual = forecast method horizon model panel
    let tolerance = (1e-6 + Rounding.loss { case with Rows = total }) * Array.max sd
    allNear tolerance (actual.Mean.ToRowMajorArray()) expected "mean"
    allNear tolerance (actual.StandardDeviation.ToRowMajorArray()) sd "sd"

let private stationary rows case = Dense.covariance rows (Case.model case)

[<Tests>]
let tests =
    testList
        "forecasts"
        [ let complete =
              Any.triple (Cases.within { Scope.complete with MaxNodes = 6; MaxCells = 150 }) horizons Any.flag
          law "EF is the conditional distribution" 50 complete (follows ForecastMethod.Expectation stationary)
          law "DLF is the conditional distribution" 40 complete (follows ForecastMethod.DurbinLevinson stationary)

          law
              "RF is the conditional distribution of a process that starts from rest"
              40
              complete
              (follows ForecastMethod.Recursive (fun rows -> Case.parameters >> Definition.covarianceFromRest rows))

          law
              "forecasts and imputations with gaps are the conditional distribution"
              70
              (Any.pair (Cases.within { Scope.dense with MaxCells = 240 }) horizons)
              (fun (case, horizon) ->
                  let model, panel = Case.model case, Case.panel case
                  let values = Dense.extended horizon (Panel.values panel)
                  let mean, sd = Dense.conditional (stationary (case.Rows + horizon) case) values
                  let ahead, filled =
                      forecast ForecastMethod.Expectation horizon model panel, Imputation.run model panel |> ok
                  let unknown (past: Matrix<float>) future =
                      past.Stack(future).ToRowMajorArray()
                      |> Array.indexed
                      |> Array.filter (fun (a, _) -> Double.IsNaN values[a])
                      |> Array.map snd
                  let tolerance = 1e-5 + Rounding.loss { case with Rows = case.Rows + horizon } * Array.max sd
                  allNear tolerance (unknown filled.Values ahead.Mean) mean "mean"
                  allNear tolerance (unknown filled.StandardDeviation ahead.StandardDeviation) sd "sd")

          law
              "with gaps, RF is still the conditional distribution of a process that starts from rest"
              40
              (Any.pair (Cases.within { Scope.dense with MaxCells = 150 }) (Any.oneOf [ 1; 4 ]))
              (fun (case, horizon) ->
                  let panel, count = Case.panel case, horizon * case.Nodes.Length
                  let mean, sd =
                      Dense.extended horizon (Panel.values panel)
                      |> Dense.conditional (Definition.covarianceFromRest (case.Rows + horizon) (Case.parameters case))
                  let ahead = forecast ForecastMethod.Recursive horizon (Case.model case) panel
                  allNear (1e-6 * Array.max sd) (ahead.Mean.ToRowMajorArray()) mean[mean.Length - count ..] "mean"
                  allNear
                      (1e-6 * Array.max sd)
                      (ahead.StandardDeviation.ToRowMajorArray())
                      sd[sd.Length - count ..]
                      "sd")

          law
              "an empty last row is one more step of the forecast"
              30
              (Any.pair (Cases.within { Scope.long with MinRows = 2; WithGaps = false }) Any.flag)
              (fun (case, differenced) ->
                  let effects = [ { Term = Term.Sine(7.0, 1); Coefficients = [ 2.0 ] } ]
                  let model =
                      Model.create
                          { Case.parameters case with Differenced = differenced; Mean = [ 0.3 ]; Effects = effects }
                      |> ok
                  let panel, n = Case.panel case, case.Nodes.Length
                  let longer =
                      (Panel.values panel).Stack(matrix [ List.replicate n nan ]) |> Panel.ofMatrix panel.Nodes |> ok
                  let direct, through =
                      forecast ForecastMethod.Expectation 4 model panel,
                      forecast ForecastMethod.Expectation 3 model longer
                  let tolerance = Rounding.tolerance case
                  matrixNear tolerance through.Mean (direct.Mean.RemoveRow 0) "mean"
                  matrixNear tolerance through.StandardDeviation (direct.StandardDeviation.RemoveRow 0) "sd") ]
