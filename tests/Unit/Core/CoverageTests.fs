/// Intervals in 500 seeded simulations of the paper's first design, at T = 500 with a known mean.
module CoverageTests

open Expecto
open Lmn.Core

let private share (hits: bool seq) = hits |> Seq.averageBy (fun hit -> if hit then 1.0 else 0.0)
let private spec = Spec.fignar Graph.fiveNet [ 1 ] |> Spec.withMean Mean.Zero

let private nominal label hits =
    printfn $"coverage of {label}: {share hits:F3}"
    near 0.03 (share hits) 0.95 label

[<Tests>]
let tests =
    testList
        "coverage"
        [ test "sandwich intervals hold with correlated innovations, where classical ones fail" {
              let covers kind seed =
                  let data = draw 500 seed { dgp1 Family.Fignar with Noise = equicorrelated 5 0.7 }
                  let fit = Fit.run (Spec.withStandardErrors kind spec) data |> ok
                  [| for row, truth in Seq.zip fit.Coefficients [ 0.35; 0.2 ] ->
                         abs (row.Estimate - truth) <= 1.96 * row.StandardError.Value |]
              let hits = Array.Parallel.init 500 (covers StandardErrors.Sandwich) |> Array.transpose
              nominal "alpha" hits[0]
              nominal "beta" hits[1]
              Expect.isLessThan
                  (Array.Parallel.init 200 (covers StandardErrors.Classical) |> Seq.map Array.last |> share)
                  0.9
                  "classical, for beta"
          }
          test "forecast intervals hold at horizons 1 and 10" {
              let covers seed =
                  let whole = draw 510 seed (dgp1 Family.Fignar)
                  let forecast, x =
                      Panel.slice 0 500 whole |> Result.bind (Fit.run spec) |> Result.bind (Forecast.ahead 10) |> ok,
                      Panel.values whole
                  [| for h in [ 0; 9 ] ->
                         [ for i in 0..4 ->
                               forecast.Lower[h, i] <= x[500 + h, i] && x[500 + h, i] <= forecast.Upper[h, i] ] |]
              let hits = Array.Parallel.init 500 covers |> Array.transpose
              nominal "horizon 1" (List.concat hits[0])
              nominal "horizon 10" (List.concat hits[1])
          } ]
