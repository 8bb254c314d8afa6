/// Fixed coefficients and warm starts.
module FixedTests

open Expecto
open Lmn.Core

let private data = lazy (draw 300 5 { dgp1 Family.Fignar with Noise = equicorrelated 5 0.4; Mean = [ 2.0 ] })
let private spec = Spec.fignar Graph.fiveNet [ 1 ]
let private fitOf spec = Fit.run spec data.Value |> ok
let private conditional = Spec.withMethod Method.Conditional
let private full = Spec.withVariance Variance.Full
let private row label (fit: Fit) = fit.Coefficients |> List.find (fun row -> row.Label = label)

/// The held value is kept, and the slope in every coefficient that has a standard error is nil on that scale.
let private holds name (spec: Spec) label value =
    test $"fixing {label} in {name} maximises over the rest" {
        let free, fit = fitOf spec, fitOf (Spec.withFixed label value spec)
        Expect.isTrue fit.Converged "converged"
        Expect.equal
            [ for row in fit.Fixed -> row.Label, row.Estimate, row.StandardError ]
            [ label, value, None ]
            "fixed"
        Expect.equal fit.ParameterCount (free.ParameterCount - 1) "parameters"
        Expect.isLessThan fit.LogLikelihood free.LogLikelihood "loglik"
        near 1e-6 (Likelihood.evaluate spec.Method Engine.Fast fit.Model data.Value |> ok) fit.LogLikelihood "loglik"
        for label, slope in Likelihood.gradient spec.Method fit.Model data.Value |> ok do
            for error in Option.toList (row label fit).StandardError do
                near 0.01 (slope * error) 0.0 label
    }

let private ofFixed =
    [ holds "FIGNAR" spec "beta1.1" 0.05
      holds "FIGNAR" spec "d[n3]" 0.1
      holds "FIGNAR" spec "variance[n2]" 1.5
      holds "FIGNAR" spec "mean[n1]" 1.5
      holds "conditional FIGNAR" (conditional spec) "variance[n2]" 1.5
      holds "a shared variance" (Spec.withVariance Variance.Global spec) "variance" 1.2
      holds "two lags" (Spec.fignar Graph.fiveNet [ 0; 0 ]) "alpha1" 1.02
      holds "a regression" (Spec.withTerm Term.Trend Global spec) "trend" 0.01
      holds "a full Σ" (full spec) "covariance[n1][n2]" 0.0
      holds "a full Σ" (full spec) "covariance[n1][n1]" 0.1
      holds "a conditional full Σ" (full spec |> conditional) "covariance[n2][n5]" 0.9
      holds "VARFI" (Spec.varfi 1) "ar1[n4][n1]" 0.0
      for name, change in [ "exact", id; "conditional", conditional ] do
          for preset in [ Spec.fignar; Spec.gnarfi ] do
              let long = preset Graph.fiveNet [ 1 ] |> change
              test $"{name} {long} with d at 0 is GNAR" {
                  let gnar = Spec.gnar Graph.fiveNet [ 1 ] |> change |> Spec.withMaximisation |> fitOf
                  for d in [ 0.0; 1e-9 ] do
                      let fit = fitOf (Spec.withFixed "d" d long)
                      near 1e-5 fit.LogLikelihood gnar.LogLikelihood "loglik"
                      near 1e-4 fit.Bic gnar.Bic "BIC"
                      near 1e-6 (row "beta1.1" fit).StandardError.Value (row "beta1.1" gnar).StandardError.Value "error"
                      Expect.isEmpty fit.Warnings "a fixed d is not on a boundary"
              }
      test "the paper's engines hold a coefficient too" {
          let held = spec |> Spec.withD Global |> Spec.withFixed "d" 0.2 |> Spec.withFixed "variance" 1.0
          let fit engine =
              Panel.slice 0 40 data.Value |> Result.bind (Fit.run (Spec.withEngine engine held)) |> ok
          near 1e-4 (fit Engine.Levinson).LogLikelihood (fit Engine.Fast).LogLikelihood "loglik"
      }
      test "with everything fixed, a fit is the likelihood" {
          let values = [ "alpha", 0.3; "beta", 0.1; "d", 0.2; "variance", 1.1; "mean", 2.0 ]
          let fit = values |> List.fold (fun spec (name, value) -> Spec.withFixed name value spec) spec |> fitOf
          let model =
              { Parameters.network Family.Fignar Graph.fiveNet [ [ 0.3 ] ] [ [ 0.1 ] ] [ 0.2 ] with
                  Noise = Noise.Variances [ 1.1 ]
                  Mean = [ 2.0 ] }
          near 1e-8 fit.LogLikelihood (Likelihood.exact (Model.create model |> ok) data.Value |> ok) "loglik"
          Expect.equal fit.ParameterCount 0 "parameters"
      }
      test "the narrower name counts, and a summary's own words serve" {
          let fit = spec |> Spec.withFixed "d   n2" 0.3 |> Spec.withFixed "d" 0.1 |> fitOf
          Expect.equal fit.Model.Parameters.D [ 0.1; 0.3; 0.1; 0.1; 0.1 ] "d"
          Expect.isMatch fit.Summary @"d +n2 +0.30000 +fixed" "summary"
      }
      test "a backtest's baseline does not take the model's fixed values" {
          let run spec =
              (Backtest.run (Backtest.settings 1 2) spec data.Value |> ok).Forecasters |> List.map _.Overall
          let free, held = run spec, run (Spec.withFixed "d" 0.4 spec)
          Expect.equal held[1] free[1] "baseline"
          Expect.notEqual held[0] free[0] "model"
      }
      for name, value, words in
          [ "gamma", 0.0, [ "'gamma'"; "'beta1.1'"; "'d[n1]'" ]
            "d", 0.5, [ "'d[n1]'"; "below 0.5" ]
            "variance[n4]", 0.0, [ "positive" ]
            "beta", nan, [ "finite" ]
            "alpha1", 1.5, [ "stationary"; "Spec.withStart" ] ] do
          test $"{name} = {value} is refused" {
              refused ErrorKind.Setting words (Fit.run (Spec.withFixed name value spec) data.Value)
          }
      test "an impossible covariance is refused" {
          refused
              ErrorKind.Setting
              [ "positive definite" ]
              (Fit.run (full spec |> Spec.withFixed "covariance" 1.0) data.Value)
      } ]

let private ofStarts =
    [ for name, spec in
          [ "exact", spec
            "conditional", conditional spec
            "full Σ and seasons", full spec |> Spec.withSeason 7.0 1 Global ] do
          test $"a start at the maximum takes no step: {name}" {
              let cold = fitOf spec
              let warm =
                  Panel.select (List.rev data.Value.Nodes) data.Value
                  |> Result.bind (Fit.run (Spec.withStart cold.Model spec))
                  |> ok
              near 1e-6 warm.LogLikelihood cold.LogLikelihood "loglik"
              Expect.equal (warm.Optimiser.Iterations, warm.Optimiser.Starts) (0, 1) "steps and starts"
          }
      test "a start of another shape, or in other units, leads to the same maximum" {
          let target = Spec.gnarfi Graph.fiveNet [ 2; 1 ] |> Spec.withAlpha Individual
          let scaled = Fit.run target (remap (fun _ _ x -> 1e6 * x) data.Value) |> ok
          for start in [ fitOf (Spec.gnar Graph.fiveNet [ 1 ]); fitOf (Spec.fivar 1); scaled ] do
              near 1e-4 (fitOf (Spec.withStart start.Model target)).LogLikelihood (fitOf target).LogLikelihood "loglik"
      }
      test "a start with none of the data's nodes is refused" {
          let other = Parameters.vector Family.Fivar [ "x" ] [] [ 0.1 ] |> Model.create |> ok
          refused ErrorKind.Model [ "'x'"; "'n1'" ] (Fit.run (Spec.withStart other spec) data.Value)
      } ]

[<Tests>]
let tests = testList "fixed values and starts" (ofFixed @ ofStarts)
