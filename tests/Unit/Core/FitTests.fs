module FitTests

open Expecto
open Lmn.Core
open Cases

/// The spec that a list of command-line options stands for.
let private specOf graph (options: string) =
    let option = options.Split ' ' |> Array.chunkBySize 2 |> Array.map (fun pair -> pair[0], pair[1]) |> Map
    let is name value = option.TryFind name = Some value
    (if is "--model" "fignar" then Spec.fignar else Spec.gnarfi)
        graph
        [ for stage in option["--stages"].Split ',' -> int stage ]
    |> Spec.withAlpha (if is "--alpha" "individual" then Individual else Global)
    |> Spec.withMethod (if is "--method" "exact" then Method.Exact else Method.Conditional)
    |> Spec.withMean (if is "--mean" "none" then Mean.Zero else Mean.Sample)

let private known (entry: System.Text.Json.JsonElement) =
    let data, options = entry?data.GetString(), entry?options.GetString()
    test $"{data} {options}" {
        let network = if entry?graph.GetString() = "none" then Graph.none else windTree.Value
        let fit = Fit.run (specOf network options) (panel data) |> ok
        Expect.isTrue fit.Converged "converged"
        near 0.01 fit.LogLikelihood (entry?loglik.GetDouble()) "loglik"
        allNear 5e-3 (estimates Role.Alpha fit) (List.concat (rows entry?alpha)) "alpha"
        allNear 5e-3 (estimates Role.Beta fit) (List.concat (rows entry?beta)) "beta"
        allNear 5e-3 (estimates Role.D fit) (numbers entry?d) "d"
    }

let private windSpec = lazy (Spec.fignar windTree.Value [ 2 ] |> Spec.withAlpha Individual)
let private windFit = lazy (Fit.run windSpec.Value wind.Value |> ok)
let private errors role (fit: Fit) =
    fit.Coefficients |> List.filter (fun row -> row.Role = role) |> List.map _.StandardError.Value

[<Tests>]
let tests =
    testList
        "fit"
        [ yield! List.map known (items (json "fits.json"))

          test "the criteria count every parameter, with log T" {
              let fit = windFit.Value
              Expect.equal fit.ParameterCount 50 "38 parameters and 12 means"
              near 0.02 fit.Aic (2.0 * 9036.5267 + 100.0) "AIC"
              near 0.02 fit.Bic (2.0 * 9036.5267 + 50.0 * log 1095.0) "BIC"
          }

          test "an estimate on a boundary is flagged, and alone has no standard error" {
              let flagged = windFit.Value.Coefficients |> List.filter _.OnBoundary
              Expect.equal
                  [ for row in flagged -> row.Name, row.Node, row.Estimate, row.StandardError ]
                  [ "d", Some "ROS", 0.0, None ]
                  "flagged"
              Expect.all
                  (windFit.Value.Coefficients |> List.except flagged)
                  (fun row -> row.Role.IsMean || row.StandardError.IsSome)
                  "the rest"
              Expect.exists windFit.Value.Warnings (fun warning -> warning.Contains "'ROS'") "warning"
          }

          test "the wind forecast has the published error" {
              let error = (Forecast.ahead 7 windFit.Value |> ok).Mean - Panel.values (panel "wind_test.csv")
              near 1e-3 (error.FrobeniusNorm() ** 2.0 / 84.0) 0.584 "mean squared error"
          }

          test "late residuals are one-step errors, and fitted values the forecasts" {
              let fit = windFit.Value
              let forecast =
                  Panel.slice 0 1094 wind.Value |> Result.bind (Forecast.run (Forecast.settings 1) fit.Model) |> ok
              allNear 1e-3 ((Fit.fittedValues fit).Row 1094) (forecast.Mean.Row 0) "fitted"
              matrixNear 1e-12 (Fit.fittedValues fit + Fit.residuals fit) (Panel.values wind.Value) "sum"
          }

          test "FIVAR(1) converges on the 12 stations, above the network model that it contains" {
              let vector, network =
                  Fit.run (Spec.fivar 1) wind.Value |> ok,
                  Fit.run (windSpec.Value |> Spec.withVariance Variance.Full) wind.Value |> ok
              Expect.isTrue (vector.Converged && network.Converged) "converged"
              Expect.equal vector.ParameterCount (144 + 12 + 78 + 12) "parameters"
              Expect.isGreaterThan vector.LogLikelihood network.LogLikelihood "FIVAR"
              Expect.isGreaterThan network.LogLikelihood windFit.Value.LogLikelihood "full covariance"
          }

          test "each engine finds the same maximum" {
              let data, spec =
                  draw 60 5 (dgp1 Family.Gnarfi),
                  Spec.gnarfi Graph.fiveNet [ 1 ] |> Spec.withD Global |> Spec.withVariance Variance.Global
              let fast = Fit.run spec data |> ok
              for engine in [ Engine.Levinson; Engine.Pcg; Engine.Spline 1e-6 ] do
                  let other = Fit.run (Spec.withEngine engine spec) data |> ok
                  Expect.isTrue other.Converged $"{engine}"
                  near 1e-4 other.LogLikelihood fast.LogLikelihood $"{engine}"
          }

          test "conditional GNAR is least squares on rows p+1..T" {
              let data = draw 80 3 { dgp1 Family.Gnar with D = []; Noise = Noise.Variances [ 1.0; 9.0; 1.0; 4.0; 0.2 ] }
              let x, w = Panel.values data, (Stages.weights 1 Graph.fiveNet |> ok).Head
              let around = x * w.Transpose()
              let design =
                  matrix
                      [ for t in 2..79 do
                            for i in 0..4 -> [ x[t - 1, i]; around[t - 1, i]; x[t - 2, i] ] ]
              let expected =
                  design
                      .QR()
                      .Solve(
                          matrix
                              [ for t in 2..79 do
                                    for i in 0..4 -> [ x[t, i] ] ]
                      )
              let fit =
                  Fit.run
                      (Spec.gnar Graph.fiveNet [ 1; 0 ] |> Spec.withMethod Method.Conditional |> Spec.withMean Mean.Zero)
                      data
                  |> ok
              allNear 1e-9 (fit.Coefficients |> List.take 3 |> List.map _.Estimate) (expected.Column 0) "coefficients"
          }

          test "standard errors are those of the Fisher information of ARFIMA(1,d,0)" {
              let alone = Graph.create [ "x" ] [] |> ok
              let data = draw 20_000 1 (Parameters.network Family.Fignar alone [ [ 0.3 ] ] [ [] ] [ 0.25 ])
              for kind in [ StandardErrors.Classical; StandardErrors.Sandwich ] do
                  let fit = Fit.run (Spec.fignar Graph.none [ 0 ] |> Spec.withStandardErrors kind) data |> ok
                  let phi, variance = (estimates Role.Alpha fit).Head, (estimates Role.Variance fit).Head
                  let cross = -log(1.0 - phi) / phi
                  let inverse =
                      (20_000.0 * matrix [ [ 1.0 / (1.0 - phi * phi); cross ]; [ cross; System.Math.PI ** 2.0 / 6.0 ] ])
                          .Inverse()
                  let expected = [ sqrt inverse[0, 0]; sqrt inverse[1, 1]; variance * sqrt (2.0 / 20_000.0) ]
                  allNear
                      0.05
                      (List.map2 (/) (errors Role.Alpha fit @ errors Role.D fit @ errors Role.Variance fit) expected)
                      [ 1.0; 1.0; 1.0 ]
                      $"{kind}"
          }

          test "a random walk gets advice to difference" {
              let walk = draw 600 2 { dgp1 Family.Fignar with Differenced = true }
              for method in [ Method.Exact; Method.Conditional ] do
                  let fit = Fit.run (Spec.fignar Graph.none [] |> Spec.withMethod method) walk |> ok
                  Expect.isTrue fit.Converged "converged"
                  Expect.all (estimates Role.D fit) (fun d -> d > 0.49 && d < 0.5) "d"
                  Expect.exists fit.Warnings (fun warning -> warning.Contains "differencing") "advice"
          }

          test "a singular information matrix keeps the estimates" {
              let twice =
                  [ for edge in Graph.fiveNet.Edges do
                        for kind in [ "a"; "b" ] -> { edge with Type = kind } ]
              let data = draw 300 4 (dgp1 Family.Fignar)
              let fit, plain =
                  Fit.run (Spec.fignar (Graph.ofEdges twice |> ok) [ 1 ]) data |> ok,
                  Fit.run (Spec.fignar Graph.fiveNet [ 1 ]) data |> ok
              near 1e-4 fit.LogLikelihood plain.LogLikelihood "loglik"
              near 1e-3 (List.sum (estimates Role.Beta fit)) (estimates Role.Beta plain).Head "the sum is determined"
              Expect.equal
                  [ for row in fit.Coefficients do
                        if row.StandardError.IsNone && not row.OnBoundary && not row.Role.IsMean then
                            row.Name ]
                  [ "beta1.1[a]"; "beta1.1[b]" ]
                  "no errors"
              Expect.exists fit.Warnings (fun warning -> warning.Contains "singular") "warning"
          }

          test "a fit that runs out of steps says so" {
              let fit = Fit.run (Spec.withMaxIterations 1 windSpec.Value) wind.Value |> ok
              Expect.equal fit.Optimiser.Termination Termination.IterationLimit "termination"
              Expect.stringContains (string fit) "NOT CONVERGED" "summary"
          }

          test "a fit can be cancelled from its progress" {
              use source = new System.Threading.CancellationTokenSource()
              let monitor = { Cancellation = source.Token; Report = fun _ -> source.Cancel() }
              Expect.throwsT<System.OperationCanceledException>
                  (fun () -> Fit.runWith monitor windSpec.Value wind.Value |> ignore)
                  "cancelled"
          } ]
