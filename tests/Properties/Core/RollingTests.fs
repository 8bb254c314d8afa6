/// Forecasts that share one pass over the rows, against a forecast made afresh from each origin.
module RollingTests

open System
open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

type private Dress = { Differenced: bool; Transform: Transform; Intervals: Intervals }

let private dresses =
    Any.oneOf
        [ for intervals in [ Intervals.Gaussian; Intervals.Adaptive ] do
              for transform in [ Transform.Identity; Transform.Log ] do
                  for differenced in [ false; true ] ->
                      { Differenced = differenced; Transform = transform; Intervals = intervals } ]

let private scope =
    { Scope.dense with
        MaxNodes = 4
        MinRows = 12
        MaxCells = 240
        MaxRadius = 0.95
        MaxD = 0.49 }

let private wave (first: int) (count: int) =
    Regressor.Common [ for t in first .. first + count - 1 -> cos (float (t * t)) ]

/// The case with a mean, a season, a regressor and a clock that starts at 5. Each node has a value in row 4.
let private dressed (case: Case) (dress: Dress) =
    // A logarithm of modest size keeps the exponentials comparable.
    let size = if dress.Transform.IsLog then 0.02 else 1.0
    let noise =
        match case.Noise with
        | Noise.Variances values -> Noise.Variances [ for value in values -> size * size * value ]
        | Noise.Covariance rows -> Noise.Covariance(List.map (List.map ((*) (size * size))) rows)
    let model =
        { Case.parameters case with
            Noise = noise
            Mean = [ 0.3 * size ]
            Differenced = dress.Differenced
            Transform = dress.Transform
            Effects =
                [ { Term = Term.Sine(7.0, 1); Coefficients = [ size ] }
                  { Term = Term.Regressor "w"; Coefficients = [ 0.5 * size ] } ] }
        |> Model.create
        |> ok
    let panel =
        Case.panel { case with Gaps = case.Gaps |> List.filter (fun (_, t) -> t <> 3) }
        |> remap (fun _ _ x -> if dress.Transform.IsLog then exp (size * x) else x)
    Model.withIntervals dress.Intervals model, panel

let private placed (panel: Panel) =
    panel |> Panel.withRegressor "w" (wave 0 panel.Rows) |> ok |> Panel.startingAt 5

let private afresh method horizon model (panel: Panel) origin =
    let settings =
        { Forecast.settings horizon with
            Method = method
            Regressors = Map [ "w", wave origin horizon ] }
    Panel.slice 0 origin panel |> Result.bind (Forecast.run settings model) |> ok

let private agree (tolerance: float) (expected: Forecast) (parts: Matrix<float> list) =
    for actual, wanted in List.zip parts [ expected.Mean; expected.Median; expected.Lower; expected.Upper ] do
        matrixNear (tolerance * Seq.max (expected.StandardDeviation.Enumerate())) actual wanted "forecast"

let private parts (card: Scorecard) k =
    [ card.Backtest.Forecasters.Head.Forecasts[k]; card.Median k; card.Lower k; card.Upper k ]

/// Three origins, from the first third of the rows or from near their end.
let private settingsFor method (case: Case) =
    { Backtest.settings 3 3 with
        Step = (if case.Seed % 2 = 0 then 1 else (case.Rows - 7) / 3)
        Method = method
        Baselines = false }

[<Tests>]
let tests =
    testList
        "one pass"
        [ let cases = Any.pair (Cases.within scope) dresses
          for method in [ ForecastMethod.Recursive; ForecastMethod.Expectation ] do
              law $"a backtest of a model has the {method} forecast of each origin" 60 cases (fun (case, dress) ->
                  let model, panel = dressed case dress
                  let card = Backtest.ofModel (settingsFor method case) model (placed panel) |> ok
                  let tolerance = if method.IsRecursive then 1e-6 else 1e-6 + Rounding.truncation case
                  for k, origin in List.indexed card.Backtest.Origins do
                      agree tolerance (afresh method 3 model (placed panel) origin) (parts card k))

              law $"no {method} forecast depends on a row after its origin" 30 cases (fun (case, dress) ->
                  let model, panel = dressed case dress
                  let run = placed >> Backtest.ofModel (settingsFor method case) model >> ok
                  let plain = run panel
                  let cut = plain.Backtest.Origins[1]
                  // Later gaps are filled, and later values move, vanish or become unfit for a logarithm.
                  let change t i (x: float) =
                      if t < cut then x
                      elif Double.IsNaN x || t = cut then 7.0
                      else [ nan; -1.0; 3.0 * x ][(t + i) % 3]
                  let changed = run (remap change panel)
                  Expect.equal [ parts changed 0; parts changed 1 ] [ parts plain 0; parts plain 1 ] "bit for bit"
                  if dress.Differenced && not dress.Transform.IsLog then
                      Expect.notEqual (parts changed 2) (parts plain 2) "a later origin sees the change")

          law "the online forecaster has the recursive forecast of all its rows" 60 cases (fun (case, dress) ->
              let model, panel = dressed case dress
              let values = Panel.values panel
              let update forecaster t =
                  Online.updateGiven (Map [ "w", wave t 1 ]) (List.ofSeq (values.Row t)) forecaster |> ok
              let start = Panel.slice 0 5 (placed panel) |> Result.bind (Online.start 4 model) |> ok
              // The earlier ones are asked only after their successors exist.
              let all = List.scan update start [ 5 .. case.Rows - 1 ]
              for rows in [ 5; (5 + case.Rows) / 2; case.Rows ] do
                  let online = Online.forecastGiven (Map [ "w", wave rows 4 ]) 0.95 all[rows - 5] |> ok
                  let batch = afresh ForecastMethod.Recursive 4 model (placed panel) rows
                  agree 1e-6 batch [ online.Mean; online.Median; online.Lower; online.Upper ]) ]
