/// Bad input is refused with the node, row or option at fault, and a fix.
module RefusalTests

open Expecto
open Lmn.Core

let private data = lazy (draw 80 1 (dgp1 Family.Fignar))
let private spec = Spec.fignar Graph.fiveNet [ 1 ]
let private model = lazy (Model.create (dgp1 Family.Fignar) |> ok)
let private fitChanged change spec = Fit.run spec (remap change data.Value)
let private at t i = (Panel.values data.Value)[t, i]
let private holed = lazy (data.Value |> remap (fun t i x -> if t = 9 && i = 2 then nan else x))
let private case name kind words (call: unit -> Result<'T, LmnError>) = test name { refused kind words (call ()) }

let private wide nodes rows =
    MathNet.Numerics.LinearAlgebra.Matrix<float>.Build.Random(rows, nodes, 1)
    |> Panel.ofMatrix (List.init nodes string)
    |> ok

let private ofData =
    [ case "a constant series" ErrorKind.Data [ "'n2'"; "constant" ] (fun () ->
          spec |> fitChanged (fun _ i x -> if i = 1 then 0.1 else x))
      case "a duplicated series" ErrorKind.Data [ "'n4'"; "'n1'"; "copy" ] (fun () ->
          spec |> fitChanged (fun t i x -> if i = 3 then at t 0 else x))
      case "a combination of series, with a full covariance" ErrorKind.Data [ "'n5'"; "Variance.Individual" ] (fun () ->
          Spec.fignar Graph.none []
          |> Spec.withD Global
          |> Spec.withVariance Variance.Full
          |> fitChanged (fun t i x -> if i = 4 then at t 0 - at t 1 else x))
      case "a series with no values" ErrorKind.Data [ "'n3'"; "no values" ] (fun () ->
          spec |> fitChanged (fun _ i x -> if i = 2 then nan else x))
      case "a series that is its own trend" ErrorKind.Data [ "'n1'"; "trend" ] (fun () ->
          spec
          |> Spec.withTerm Term.Trend Individual
          |> fitChanged (fun t i x -> if i = 0 then 3.0 * float t else x))
      case "too few rows" ErrorKind.Data [ "4 usable rows"; "at least" ] (fun () ->
          Panel.slice 0 4 data.Value |> Result.bind (Fit.run spec))
      case "an infinite value" ErrorKind.Data [ "'b'"; "row 2" ] (fun () ->
          Panel.ofSeries [ "a", [ 1.0; 2.0 ]; "b", [ 1.0; infinity ] ])
      case "the log of zero" ErrorKind.Data [ "'n2'"; "row 6"; "positive" ] (fun () ->
          Spec.withTransform Transform.Log spec
          |> fitChanged (fun t i x -> if t = 5 && i = 1 then 0.0 else exp x))
      case "a trend in differenced data" ErrorKind.Data [ "'trend'"; "'mean'" ] (fun () ->
          Fit.run (spec |> Spec.withDifferencing |> Spec.withTerm Term.Trend Individual) data.Value)
      case "an absent regressor" ErrorKind.Data [ "'rain'" ] (fun () ->
          Fit.run (Spec.withTerm (Term.Regressor "rain") Global spec) data.Value)
      case "data that lacks a node of the model" ErrorKind.Data [ "'n5'" ] (fun () ->
          Panel.select [ "n1"; "n2"; "n3"; "n4" ] data.Value |> Result.bind (Likelihood.exact model.Value)) ]

let private ofSettings =
    [ case "names that do not match" ErrorKind.Graph [ "'N1'"; "'n1'" ] (fun () ->
          Fit.run (Spec.fignar (Graph.ofEdges [ Edge.between "N1" "n2" ] |> ok) [ 1 ]) data.Value)
      case "a stage that no node has" ErrorKind.Graph [ "stage 4"; "at most 3" ] (fun () ->
          Fit.run (Spec.fignar Graph.fiveNet [ 4 ]) data.Value)
      case "a stage with no graph" ErrorKind.Graph [ "Spec.withGraph" ] (fun () ->
          Fit.run (Spec.fignar Graph.none [ 1 ]) data.Value)
      case "a repeated edge" ErrorKind.Graph [ "twice" ] (fun () ->
          Graph.ofEdges [ Edge.between "a" "b"; Edge.between "b" "a" ])
      case "too many harmonics" ErrorKind.Setting [ "harmonic 4" ] (fun () ->
          Fit.run (Spec.withSeason 7.0 4 Global spec) data.Value)
      case "gaps with one of the paper's engines" ErrorKind.Setting [ "Engine.Fast" ] (fun () ->
          Likelihood.evaluate Method.Exact Engine.Pcg model.Value holed.Value)
      case "gaps with the Durbin-Levinson forecast" ErrorKind.Setting [ "ForecastMethod.Expectation" ] (fun () ->
          Forecast.run { Forecast.settings 1 with Method = ForecastMethod.DurbinLevinson } model.Value holed.Value)
      case "a level in per cent" ErrorKind.Setting [ "95"; "0.95" ] (fun () ->
          Forecast.run { Forecast.settings 1 with Level = 95.0 } model.Value data.Value)
      case "a negative burn-in" ErrorKind.Setting [ "burn-in" ] (fun () ->
          Simulation.runGiven Map.empty (Some -1) 9 1 model.Value)
      case "a simulation past the limit" ErrorKind.Size [ "limit" ] (fun () ->
          Simulation.run System.Int32.MaxValue 1 model.Value)
      case "an exact fit that cannot be held" ErrorKind.Size [ "GB"; "Method.Conditional" ] (fun () ->
          Fit.run (Spec.fignar Graph.none [ 0 ]) (wide 4000 60)) ]

let private ofModels =
    let plain = dgp1 Family.Fignar
    let network alpha beta =
        { plain with Autoregression = Autoregression.Network(Graph.fiveNet, alpha, beta) }
    [ for name, words, parameters in
          [ "a unit root", [ "not stationary"; "1.1" ], network [ [ 0.6 ] ] [ [ 0.5 ] ]
            "d of one half", [ "'n1'"; "0.5"; "difference" ], { plain with D = [ 0.5 ] }
            "a list of the wrong length", [ "'d'"; "2 values"; "5 nodes" ], { plain with D = [ 0.1; 0.2 ] }
            "NaN", [ "'alpha'" ], network [ [ nan ] ] [ [] ]
            "a variance of zero", [ "variance"; "positive" ], { plain with Noise = Noise.Variances [ 0.0 ] }
            "an impossible correlation", [ "positive definite" ], { plain with Noise = equicorrelated 5 -0.5 } ] do
          case name ErrorKind.Model words (fun () -> Model.create parameters)
      test "the sufficient condition is not required" {
          let stationary = Model.create (network [ [ 1.2 ]; [ -0.5 ] ] [ []; [] ]) |> ok
          Expect.isFalse stationary.MeetsSufficientCondition "condition"
          near 1e-9 stationary.SpectralRadius (sqrt 0.5) "radius"
      } ]

[<Tests>]
let tests = testList "refusals" (ofData @ ofSettings @ ofModels)
