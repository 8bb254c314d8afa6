/// What the core promises of its values and its errors.
module ContractTests

open System
open Expecto
open FSharp.Reflection
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private data = lazy (draw 120 1 (dgp1 Family.Fignar))
let private spec = Spec.fignar Graph.fiveNet [ 1 ]
let private fit = lazy (Fit.run spec data.Value |> ok)

let private ofValues =
    [ test "no matrix in a result can be changed, and its clone can" {
          let forecast, filled = Forecast.ahead 2 fit.Value |> ok, Imputation.run fit.Value.Model data.Value |> ok
          for held in
              [ yield! [ forecast.Mean; forecast.Median; forecast.StandardDeviation; forecast.Lower; forecast.Upper ]
                yield! [ filled.Values; filled.StandardDeviation; (EstimateCovariance.ofFit fit.Value |> ok).Values ]
                yield! (Paths.ahead 2 1 1 fit.Value |> ok).Draws
                yield!
                    (Backtest.run (Backtest.settings 1 1) spec data.Value |> ok).Forecasters |> List.collect _.Forecasts ] do
              let before = held.Clone()
              for change in
                  [ (fun () -> held[0, 0] <- 9.0)
                    held.Clear
                    (fun () -> held.MapInplace(fun x -> x + 1.0))
                    (fun () -> held.Multiply(2.0, held)) ] do
                  Expect.throwsT<NotSupportedException> change "a change"
              held.AsColumnMajorArray()[0] <- 9.0
              Expect.equal held before "unchanged"
              Expect.equal (held * 2.0 - held) before "arithmetic"
              before[0, 0] <- 9.0
      }
      test "equal specs, graphs and models are equal" {
          let graph () = Graph.ofEdges [ Edge.between "a" "b" ] |> ok
          let start () =
              Parameters.network Family.Fignar (graph ()) [ [ 0.1 ] ] [ [ 0.1 ] ] [ 0.2 ] |> Model.create |> ok
          let make () =
              Spec.fignar (graph ()) [ 1 ]
              |> Spec.withSeason 7.0 1 Global
              |> Spec.withFixed "d" 0.1
              |> Spec.withStart (start ())
          Expect.equal (make (), hash (make ())) (make (), hash (make ())) "the same settings"
          for change in
              [ Spec.withGraph Graph.fiveNet
                Spec.withFixed "d" 0.2
                Spec.withMaximisation
                Spec.withStart fit.Value.Model ] do
              Expect.notEqual (change (make ())) (make ()) "another setting"
      }
      test "a selection's specs say how they were fitted" {
          let gnar, fignar =
              Spec.gnar Graph.fiveNet [ 1 ] |> Spec.withMethod Method.Conditional,
              Spec.withMethod Method.Conditional spec
          let candidates =
              (Selection.run Criterion.Bic [ gnar; fignar ] data.Value |> ok).Candidates |> List.sortBy _.Index
          Expect.equal (candidates |> List.map _.Spec) [ Spec.withMaximisation gnar; fignar ] "specs"
          Expect.equal
              (Fit.run (Spec.withMaximisation gnar) data.Value |> ok).Model
              (ok candidates[0].Outcome).Model
              "refitted"
      }
      test "a regressor named as a coefficient is told apart from it" {
          let names = [ "d"; "variance"; "d[n1]"; "rain" ]
          let attach panel (k, name) =
              Panel.withRegressor name (Regressor.Common(List.init 120 (fun t -> sin (float (t * (k + 1)))))) panel
              |> ok
          let asked = names |> List.fold (fun spec name -> Spec.withTerm (Term.Regressor name) Global spec) spec
          let found = List.fold attach data.Value (List.indexed names) |> Fit.run (Spec.withFixed "d" 0.1 asked) |> ok
          let effects = found.Coefficients |> List.filter _.Role.IsEffect
          Expect.equal
              (effects |> List.map _.Name)
              [ "regressor(d)"; "regressor(variance)"; "regressor(d[n1])"; "rain" ]
              "names"
          Expect.all effects _.StandardError.IsSome "they are not fixed"
      }
      test "a regressor named as a group keeps its name, which is then refused as unclear" {
          let panel = Panel.withRegressor "beta" (Regressor.Common(List.init 120 (float >> sin))) data.Value |> ok
          let asked = Spec.withTerm (Term.Regressor "beta") Global spec
          refused ErrorKind.Setting [ "regressor(beta)"; "beta1.1" ] (Fit.run (Spec.withFixed "beta" 0.0 asked) panel)
          refused ErrorKind.Setting [ "both" ] (Fit.run asked panel |> Result.bind (Hypothesis.wald [ "beta = 0" ]))
          let held = (Fit.run (Spec.withFixed "regressor(beta)" 0.0 asked) panel |> ok).Fixed
          Expect.equal [ for row in held -> row.Role, row.Name ] [ Role.Effect, "beta" ] "held"
      }
      test "an entry of Σ answers to both its names" {
          let asked = spec |> Spec.withVariance Variance.Full |> Spec.withFixed "covariance[n2][n1]" 0.0
          Expect.equal ((Fit.run asked data.Value |> ok).Fixed |> List.map _.Label) [ "covariance[n1][n2]" ] "held"
      }
      test "a trend fixed at 0 leaves the search for level shifts as it is without one" {
          let panel = data.Value |> remap (fun t i x -> if i = 1 && t >= 60 then x + 8.0 else x)
          let plain = Spec.withLevelShifts spec
          let held = plain |> Spec.withTerm Term.Trend Individual |> Spec.withFixed "trend" 0.0
          near 1e-4 (Fit.run held panel |> ok).LogLikelihood (Fit.run plain panel |> ok).LogLikelihood "likelihood"
      } ]

let private ofErrors =
    let likelihood (parameters: Parameters) =
        Likelihood.exact
            (Model.create parameters |> ok)
            (data.Value |> remap (fun t i x -> if (t + i) % 3 = 0 then nan else x))
    [ test "replicates of the longest panel are not refused" {
          let model = Parameters.network Family.Gnar (Graph.create [ "a" ] [] |> ok) [] [] [] |> Model.create |> ok
          let rows = Limits.Rows / 2 + 1
          let long =
              Matrix<float>.Build.Dense(rows, 1)
              |> Panel.ofMatrix [ "a" ]
              |> Result.bind (Fit.ofModel Method.Conditional model)
              |> ok
          Expect.equal (Stationary.replicates 1 1 long |> Seq.head).Rows rows "rows"
      }
      test "a null is refused by name" {
          let absent = Unchecked.defaultof<_>
          refused ErrorKind.Setting [ "values"; "null" ] (Panel.ofMatrix [ "a" ] null)
          refused ErrorKind.Setting [ "'x'"; "null" ] (Panel.withRegressor "x" (Regressor.PerNode null) data.Value)
          refused
              ErrorKind.Setting
              [ "regressor"; "null" ]
              (Panel.withRegressor absent (Regressor.Common []) data.Value)
          refused
              ErrorKind.Setting
              [ "regressor"; "null" ]
              (Fit.run (Spec.withTerm (Term.Regressor absent) Global spec) data.Value)
          refused ErrorKind.Setting [ "coefficient"; "null" ] (Fit.run (Spec.withFixed absent 0.0 spec) data.Value)
          refused ErrorKind.Setting [ "edge"; "null" ] (Graph.ofEdges [ { Edge.between "a" "b" with Type = absent } ])
          refused ErrorKind.Setting [ "series"; "null" ] (Filter.difference 0.2 null)
          refused ErrorKind.Setting [ "equation"; "null" ] (Hypothesis.wald [ absent ] fit.Value)
      }
      test "a covariance lost to a near-singular Σ does not blame stationarity" {
          let model = Model.create { dgp1 Family.Fignar with Noise = equicorrelated 5 (1.0 - 1e-12) } |> ok
          refused
              ErrorKind.Model
              [ "combination of the others"; "Variance.Individual" ]
              (attempt (fun () -> Breakdown.orRefuse model.Process None))
      }
      test "one lost to d names d" {
          refused
              ErrorKind.Model
              [ "d is too close to 0.5" ]
              (likelihood { dgp1 Family.Fignar with D = [ Math.BitDecrement 0.5 ] })
      }
      test "one lost to a unit root names that" {
          let lags = Autoregression.Network(Graph.fiveNet, [ [ 2.0 * 0.99999 ]; [ -0.99999 * 0.99999 ] ], [ []; [] ])
          refused
              ErrorKind.Model
              [ "non-stationarity"; "withDifferencing" ]
              (likelihood { dgp1 Family.Fignar with Autoregression = lags; D = [ 0.45 ] })
      }
      test "every remedy is read back from a message" {
          let sample (field: Reflection.PropertyInfo) =
              if field.PropertyType = typeof<int> then box 12 else box [ 2; 0 ]
          let all =
              [ for case in FSharpType.GetUnionCases typeof<Remedy> ->
                    FSharpValue.MakeUnion(case, Array.map sample (case.GetFields())) :?> Remedy ]
          let message = all |> List.map (fun remedy -> $"Try {remedy} at 'a`b'.") |> String.concat " "
          Expect.equal (Remedy.within message) all "remedies"
          Expect.equal
              (Remedy.reword (fun _ -> "it") $"Try {Remedy.Lags 2}, not `this`.")
              "Try it, not `this`."
              "reworded"
      }
      test "an error lists its remedies" {
          match Fit.run (Spec.fignar Graph.none [ 1 ]) data.Value with
          | Error error -> Expect.equal error.Remedies [ Remedy.Graph ] "remedies"
          | Ok _ -> failtest "Stage 1 needs a graph."
      }
      test "the mathematics refuses what it cannot give" {
          let model = fit.Value.Model
          refused ErrorKind.Size [ "10000" ] (Model.covariance 2001 model)
          refused ErrorKind.Setting [ "infinite" ] (Model.spectralDensity 0.0 model)
          refused ErrorKind.Setting [ "radians" ] (Model.coherence 4.0 model)
          refused ErrorKind.Data [ "row 2"; "Panel.interpolate" ] (Filter.integrate 0.2 [ 1.0; nan ])
          refused ErrorKind.Setting [ "NaN" ] (Filter.differenceWeights nan 3)
          refused ErrorKind.Model [ "not stationary" ] (Coefficient.set "alpha1" 2.0 model)
      } ]

[<Tests>]
let tests = testList "contracts" (ofValues @ ofErrors)
