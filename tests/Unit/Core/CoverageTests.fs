/// Intervals in 500 seeded simulations of the paper's first design, at T = 500 with a known mean.
module CoverageTests

open Expecto
open Lmn.Core

let private spec = Spec.fignar Graph.fiveNet [ 1 ] |> Spec.withMean Mean.Zero

let private nominal label (hits: bool seq) =
    let share = hits |> Seq.averageBy (fun hit -> if hit then 1.0 else 0.0)
    printfn $"coverage of {label}: {share:F3}"
    near 0.03 share 0.95 label

[<Tests>]
let tests =
    testList
        "coverage"
        [ test "sandwich intervals hold with correlated innovations" {
              let covers seed =
                  let fit = draw 500 seed { dgp1 Family.Fignar with Noise = equicorrelated 5 0.7 } |> Fit.run spec |> ok
                  [| for row, truth in Seq.zip fit.Coefficients [ 0.35; 0.2 ] ->
                         abs (row.Estimate - truth) <= 1.96 * row.StandardError.Value |]
              let hits = Array.Parallel.init 500 covers |> Array.transpose
              nominal "alpha" hits[0]
              nominal "beta" hits[1]
          }
          test "correlation ρ among N nodes makes the sandwich variance of a shared α 1 + (N−1) ρ² times the classical" {
              let data =
                  draw
                      20_000
                      1
                      { Parameters.network Family.Gnar Graph.fiveNet [ [ 0.5 ] ] [ [] ] [] with
                          Noise = equicorrelated 5 0.7 }
              let error kind =
                  (Fit.run (Spec.gnar Graph.none [ 0 ] |> Spec.withStandardErrors kind) data |> ok)
                      .Coefficients.Head.StandardError.Value
              near
                  0.15
                  ((error StandardErrors.Sandwich / error StandardErrors.Classical) ** 2.0)
                  (1.0 + 4.0 * 0.49)
                  "ratio"
          }
          test "forecast intervals hold at horizons 1 and 10" {
              let covers seed =
                  let whole = draw 510 seed (dgp1 Family.Fignar)
                  let forecast =
                      Panel.slice 0 500 whole |> Result.bind (Fit.run spec) |> Result.bind (Forecast.ahead 10) |> ok
                  let x = Panel.values whole
                  [| for h in [ 0; 9 ] ->
                         [ for i in 0..4 ->
                               forecast.Lower[h, i] <= x[500 + h, i] && x[500 + h, i] <= forecast.Upper[h, i] ] |]
              let hits = Array.Parallel.init 500 covers |> Array.transpose
              nominal "horizon 1" (List.concat hits[0])
              nominal "horizon 10" (List.concat hits[1])
          } ]
