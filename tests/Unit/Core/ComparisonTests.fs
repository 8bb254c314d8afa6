/// Comparing engines, forecasts and models.
module ComparisonTests

open Expecto
open Lmn.Core

let private data = lazy (draw 400 11 (dgp1 Family.Fignar))
let private spec = Spec.fignar Graph.fiveNet [ 1 ]

let private engines =
    [ for family in [ Family.Fignar; Family.Gnarfi ] do
          test $"RF approaches EF as the data grows, for {family} with distinct d" {
              let model = Model.create (dgp1 family) |> ok
              let gap rows =
                  [ for seed in 1..8 do
                        let run method =
                            Forecast.run
                                { Forecast.settings 3 with Method = method }
                                model
                                (draw rows seed (dgp1 family))
                            |> ok
                        let exact, recursive = run ForecastMethod.Expectation, run ForecastMethod.Recursive
                        (exact.Mean - recursive.Mean).FrobeniusNorm()
                        + (exact.StandardDeviation - recursive.StandardDeviation).FrobeniusNorm() ]
                  |> List.average
              let gaps = List.map gap [ 30; 300; 3000 ]
              Expect.all (List.pairwise gaps) (fun (short, long) -> long < 0.6 * short) $"{gaps}"
              Expect.isLessThan gaps[2] 0.05 "at 3000 rows"
          }
      test "a draw from rest starts with the variance of one innovation, and after a burn-in has the stationary one" {
          let model = Model.create (Parameters.vector Family.Fivar [ "x" ] [ [ [ 0.8 ] ] ] [ 0.0 ]) |> ok
          let variance burnIn =
              List.averageBy
                  (fun seed ->
                      (Simulation.runGiven Map.empty (Some burnIn) 1 seed model |> ok |> Panel.values).[0, 0] ** 2.0)
                  [ 1..2000 ]
          allNear 0.1 [ variance 0; variance 50 * 0.36 ] [ 1.0; 1.0 ] "variances"
      }
      test "the spline's error falls with its tolerance, to nothing" {
          let model = Model.create (dgp1 Family.Fignar) |> ok
          let error tolerance =
              abs (
                  (Likelihood.evaluate Method.Exact (Engine.Spline tolerance) model data.Value |> ok)
                  - (Likelihood.exact model data.Value |> ok)
              )
          let errors = List.map error [ 1e-3; 1e-4; 1e-5; 1e-9 ]
          Expect.isDescending errors "errors"
          Expect.isGreaterThan errors[0] 1e-2 "the spline is in use"
          Expect.isLessThan errors[3] 1e-5 "the recursion runs to its end"
      } ]

let private selection =
    [ test "BIC finds the true order, and a failure is a row with its reason" {
          let specs = [ for stages in [ []; [ 0 ]; [ 9 ]; [ 1 ]; [ 2 ]; [ 1; 1 ] ] -> Spec.fignar Graph.fiveNet stages ]
          let ranked = Selection.run Criterion.Bic specs data.Value |> ok
          Expect.equal ranked.Winner.Value.Spec.Stages [ 1 ] "winner"
          Expect.isAscending [ for row in List.take 5 ranked.Candidates -> (ok row.Outcome).Bic ] "ranking"
          refused ErrorKind.Graph [ "stage 9" ] (List.last ranked.Candidates).Outcome
      }
      test "conditional GNAR is ranked at its maximum, where FIGNAR with d = 0 is the same model" {
          let walk = draw 300 5 { Parameters.network Family.Gnar Graph.fiveNet [] [] [] with Differenced = true }
          let specs =
              [ for preset in [ Spec.gnar; Spec.fignar ] ->
                    preset Graph.none [ 0 ] |> Spec.withD Global |> Spec.withMethod Method.Conditional ]
          let fits = (Selection.run Criterion.Bic specs walk |> ok).Candidates |> List.map (_.Outcome >> ok)
          Expect.equal fits.Head.Spec.Family Family.Gnar "winner"
          near 1.0 fits[0].LogLikelihood fits[1].LogLikelihood "loglik"
      }
      test "a winner with no lags forecasts" {
          let noise = draw 400 2 (Parameters.network Family.Fignar Graph.fiveNet [] [] [ 0.3 ])
          let specs = Selection.orders 1 1 |> ok |> List.map (Spec.fignar Graph.fiveNet)
          let winner = (Selection.run Criterion.Bic specs noise |> ok).Winner.Value
          Expect.equal winner.Spec.Lags 0 "lags"
          allNear 0.15 ((Forecast.ahead 1 winner |> ok).StandardDeviation.Row 0) (List.replicate 5 1.0) "sd"
      }
      test "the orders have stages that do not rise" {
          Expect.equal (Selection.orders 2 1 |> ok) [ []; [ 0 ]; [ 1 ]; [ 0; 0 ]; [ 1; 0 ]; [ 1; 1 ] ] "orders"
      }
      test "likelihoods that are not comparable are not ranked" {
          refused
              ErrorKind.Setting
              [ "conditional" ]
              (Selection.run Criterion.Aic [ spec; Spec.withMethod Method.Conditional spec ] data.Value)
          refused
              ErrorKind.Setting
              [ "differencing" ]
              (Selection.run Criterion.Aic [ spec; Spec.withDifferencing spec ] data.Value)
      } ]

let private backtest =
    [ for refit in [ Some 1; None ] do
          for missing in [ Missing.Exact; Missing.Interpolate ] do
              test $"changing data after an origin leaves its forecast unchanged ({refit}, {missing})" {
                  // The graph, means, trend, level shifts and the gap at the origin could each leak.
                  let specFor past =
                      GnarSearch.run { GnarSearch.settings with Candidates = 20 } past
                      |> Result.map (fun found ->
                          Spec.fignar found.Graph [ 1 ]
                          |> Spec.withTerm Term.Trend Individual
                          |> Spec.withLevelShifts
                          |> Spec.withMissing missing)
                  let settings = { Backtest.settings 2 3 with Step = 30; RefitEvery = refit }
                  let run after =
                      data.Value
                      |> remap (fun t i x ->
                          if t = 367 && i = 0 then nan
                          elif t >= 368 then after t x
                          else x)
                      |> Backtest.runWith Monitor.silent settings specFor
                      |> ok
                  let plain, changed = run (fun _ x -> x), run (fun t x -> 9.0 * x + float t)
                  Expect.equal plain.Origins [ 338; 368; 398 ] "origins"
                  for a, b in List.zip plain.Forecasters changed.Forecasters do
                      Expect.equal (List.take 2 b.Forecasts) (List.take 2 a.Forecasts) a.Name
                      Expect.notEqual b.Forecasts[2] a.Forecasts[2] "a later origin sees the change"
              }
      test "its errors are those of fits and forecasts made by hand" {
          let result, x =
              Backtest.run { Backtest.settings 2 4 with Window = Some 200 } spec data.Value |> ok,
              Panel.values data.Value
          let byHand origin =
              Panel.slice (origin - 200) 200 data.Value
              |> Result.bind (Fit.run spec)
              |> Result.bind (Forecast.ahead 2)
              |> ok
          let mean (value: int -> int -> float) =
              List.average
                  [ for origin in 395..398 do
                        for i in 0..4 -> value origin i ]
          let forecasts = Map [ for origin in 395..398 -> origin, byHand origin ]
          let second (index: int) = result.Forecasters[index].ByHorizon[1].Value
          Expect.equal
              (result.Forecasters |> List.map _.Name)
              [ "FIGNAR(1,[1])"; "GNAR baseline"; "mean"; "last value"; "ARFIMA per node" ]
              "names"
          near
              1e-12
              (second 0).MeanSquaredError
              (mean (fun o i -> (x[o + 1, i] - forecasts[o].Mean[1, i]) ** 2.0))
              "model"
          near
              1e-12
              (second 0).Coverage.Value
              (mean (fun o i ->
                  if forecasts[o].Lower[1, i] <= x[o + 1, i] && x[o + 1, i] <= forecasts[o].Upper[1, i] then
                      1.0
                  else
                      0.0))
              "coverage"
          near
              1e-12
              (second 2).MeanAbsoluteError
              (mean (fun o i -> abs (x[o + 1, i] - x.Column(i, o - 200, 200).Sum() / 200.0)))
              "mean"
          near 1e-12 (second 3).MeanSquaredError (mean (fun o i -> (x[o + 1, i] - x[o - 1, i]) ** 2.0)) "last value"
      } ]

[<Tests>]
let tests = testList "comparison" (engines @ selection @ backtest)
