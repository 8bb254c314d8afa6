/// What a study's figures are held against: the information bound, and HAR.
module BenchmarkTests

open System
open Expecto
open Lmn.Core

let private bound parameters = (InformationBound.variances (Model.create parameters |> ok)).Value

let private single family ar d = Parameters.vector family [ "A" ] [ for a in ar -> [ [ a ] ] ] [ d ]

[<Tests>]
let tests =
    testList
        "Study benchmarks"
        [ test "the bound of ARFIMA(0,d,0) is 6/π²" {
              allNear 1e-5 (bound (single Family.Fivar [] 0.3)) [ 6.0 / Math.PI ** 2.0; 2.0 ] "d and variance"
          }
          test "the bound of ARFIMA(1,d,0) has its closed form, in either order of the filters" {
              let a = 0.6
              let cross = -log(1.0 - a) / a
              let inverse = (matrix [ [ 1.0 / (1.0 - a * a); cross ]; [ cross; Math.PI ** 2.0 / 6.0 ] ]).Inverse()
              for family in [ Family.Fivar; Family.Varfi ] do
                  allNear 1e-3 (bound (single family [ a ] 0.45)) [ inverse[0, 0]; inverse[1, 1]; 2.0 ] $"{family}"
          }
          test "with a full Σ, the bound of GNAR is that of generalised least squares" {
              let parameters =
                  { Parameters.network Family.Gnar Graph.fiveNet [ [ 0.35 ] ] [ [ 0.2 ] ] [] with
                      Noise = equicorrelated 5 0.5 }
              let model = Model.create parameters |> ok
              let gamma, precision = Model.autocovariance 0 model |> ok, (Model.noiseCovariance model).Inverse()
              let w = (Stages.weights 1 Graph.fiveNet |> ok).Head
              let directions = [ w.Power 0; w ]
              let information =
                  matrix
                      [ for a in directions ->
                            [ for b in directions -> (a.Transpose() * precision * b * gamma).Trace() ] ]
              let expected = [ yield! information.Inverse().Diagonal(); 2.0; 1.25; 2.0 ]
              allNear 1e-6 (List.take 5 (bound parameters)) expected "α, β and the first entries of Σ"
          }
          test "a model too large for the integral has no bound" {
              let nodes = List.init 40 (fun i -> $"v{i}")
              let large = Parameters.vector Family.Fivar nodes [ List.replicate 40 (List.replicate 40 0.0) ] [ 0.2 ]
              Expect.isNone (InformationBound.variances (Model.create large |> ok)) "too large"
          }
          test "HAR is least squares on the day, week and month, iterated" {
              let panel = draw 150 4 (dgp1 Family.Fignar)
              let forecast = Har.forecast 2 panel |> ok
              let x = List.ofSeq ((Panel.values panel).Column 3)
              let row (past: float list) =
                  1.0 :: [ for span in [ 1; 5; 22 ] -> List.rev past |> List.take span |> List.average ]
              let design = matrix [ for t in 22..149 -> row (List.take t x) ]
              let coefficients = design.QR().Solve((matrix [ x[22..] ]).Transpose())
              let next past = (matrix [ row past ] * coefficients)[0, 0]
              allNear 1e-7 (forecast.Column 3) [ next x; next (x @ [ next x ]) ] "two steps"
              Har.forecast 1 (Panel.slice 0 30 panel |> ok) |> refused ErrorKind.Data [ "44 rows" ]
          } ]
