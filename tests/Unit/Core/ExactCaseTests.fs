/// Answers from a dense NumPy computation, which agrees with numerical integration of the spectrum to 1e-14.
module ExactCaseTests

open System.IO
open Expecto
open Lmn.Core
open Cases

let private case (name: string) =
    let model, data = lazy (model $"exact/{name}.model.json"), lazy (panel $"exact/{name}.csv")
    let expected = json $"exact/{name}.expected.json"
    let absolute, relative = if name.Contains "near_boundary" then 1e-3, 1e-4 else 1e-5, 1e-6
    let sd = (matrix (rows (expected?autocovariance.GetProperty "0"))).Diagonal().PointwiseSqrt()
    let gaps = name.Contains "missing_cells"
    let scaled (values: MathNet.Numerics.LinearAlgebra.Matrix<float>) =
        values.MapIndexed(fun _ i value -> value / sd[i])
    testList
        name
        [ for engine in (if gaps then [ Engine.Fast ] else [ Engine.Fast; Engine.Levinson; Engine.Pcg ]) do
              for method, key in [ Method.Exact, "loglik"; Method.Conditional, "conditionalLoglik" ] do
                  if has key expected then
                      test $"{key} by {engine}" {
                          let actual = Likelihood.evaluate method engine model.Value data.Value |> ok
                          near absolute actual (expected.GetProperty(key).GetDouble()) key
                      }
          test "autocovariance" {
              for lag in [ 0; 1; 50 ] do
                  let correlation gamma = scaled ((scaled gamma).Transpose())
                  let wanted = matrix (rows (expected?autocovariance.GetProperty(string lag)))
                  matrixNear
                      relative
                      (correlation (Model.autocovariance lag model.Value |> ok))
                      (correlation wanted)
                      $"lag {lag}"
          }
          for method in ForecastMethod.Expectation :: (if gaps then [] else [ ForecastMethod.DurbinLevinson ]) do
              test $"forecast by {method}" {
                  let forecast = Forecast.run { Forecast.settings 5 with Method = method } model.Value data.Value |> ok
                  matrixNear relative (scaled forecast.Mean) (scaled (matrix (rows expected?forecast?mean))) "mean"
                  matrixNear
                      relative
                      (scaled forecast.StandardDeviation)
                      (scaled (matrix (rows expected?forecast?sd)))
                      "sd"
              } ]

[<Tests>]
let tests =
    let names =
        Directory.GetFiles(path "exact", "*.csv")
        |> Array.map Path.GetFileNameWithoutExtension
        |> Array.sort
    testList
        "exact cases"
        [ test "all are present" { Expect.equal names.Length 16 "cases" }; yield! Array.map case names ]
