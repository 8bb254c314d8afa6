/// Fits of a case's own form to its draw.
module FitTests

open System
open Expecto
open Lmn.Core

let private options =
    Any.pair (Any.oneOf [ Method.Exact; Method.Conditional ]) (Any.oneOf [ Mean.Sample; Mean.Estimated ])

let private specOf case (method, mean) =
    Spec.ofModel (Case.model case) |> Spec.withMethod method |> Spec.withMean mean

let private converged spec panel =
    let fit = Fit.run spec panel |> ok
    Expect.isTrue fit.Converged "converged"
    fit

/// The estimates of A and d and their errors are the same, once each is divided by its units.
let private sameDynamics (units: Coefficient -> float) (actual: Fit) (expected: Fit) =
    let dynamics (fit: Fit) =
        fit.Coefficients
        |> List.filter (fun row -> row.Role.IsAlpha || row.Role.IsBeta || row.Role.IsAr || row.Role.IsD)
        |> List.sortBy (fun row -> row.Name, row.Node)
    for moved, row in List.zip (dynamics actual) (dynamics expected) do
        let label = $"{row.Name} {row.Node}"
        near 1e-4 (moved.Estimate / units row) row.Estimate label
        allNear
            1e-4
            [ for error in Option.toList moved.StandardError -> error / units row ]
            (Option.toList row.StandardError)
            $"error of {label}"

let private cases = Cases.within Scope.estimable
let private several = { Scope.estimable with MinNodes = 2 }

[<Tests>]
let tests =
    testList
        "fits"
        [ law
              "permuting the nodes permutes the fit"
              20
              (Any.triple (Cases.within several) options Any.seed)
              (fun (case, chosen, seed) ->
                  let spec, panel = specOf case chosen, Case.panel case
                  let order = List.randomShuffleWith (Random seed) case.Nodes
                  let fit, permuted = converged spec panel, Panel.select order panel |> ok |> converged spec
                  near 1e-4 permuted.LogLikelihood fit.LogLikelihood "loglik"
                  sameDynamics (fun _ -> 1.0) permuted fit)

          law
              "the units of the data change only the level and the variances"
              20
              (Any.triple cases options (Any.oneOf [ 1e6, 0.0; 1e-6, 0.0; 1.0, 1e4 ]))
              (fun (case, chosen, (factor, offset)) ->
                  let spec, panel = specOf case chosen, Case.panel case
                  let fit, moved =
                      converged spec panel, panel |> remap (fun _ _ value -> factor * value + offset) |> converged spec
                  sameDynamics (fun _ -> 1.0) moved fit
                  near
                      1e-4
                      (moved.LogLikelihood + float (case.Rows * case.Nodes.Length) * log factor)
                      fit.LogLikelihood
                      "loglik"
                  allNear
                      1e-4
                      [ for mean in estimates Role.Mean moved -> (mean - offset) / factor ]
                      (estimates Role.Mean fit)
                      "means")

          law
              "each node may have its own units, unless a β or a variance ties it to another"
              25
              (Any.triple
                  (Cases.shaped
                      (Case.keepEdges [])
                      { several with Families = [ Family.Fignar; Family.Gnarfi; Family.Fivar; Family.Varfi ] })
                  (Any.pair options (Any.oneOf [ Variance.Individual; Variance.Full ]))
                  (Any.listOf 4 (Any.oneOf [ 1.0; 1e3; 1e-3 ])))
              (fun (case, (chosen, variance), units) ->
                  let spec, panel = specOf case chosen |> Spec.withVariance variance, Case.panel case
                  let fit, moved =
                      converged spec panel, panel |> remap (fun _ i value -> value * units[i]) |> converged spec
                  let unitOf matches = units[List.findIndex matches case.Nodes]
                  let ratio (row: Coefficient) =
                      if row.Role.IsAr then
                          unitOf (Some >> (=) row.Node) / unitOf (fun source -> row.Name.EndsWith $"[{source}]")
                      else
                          1.0
                  let jacobian = float case.Rows * List.sumBy log (List.take case.Nodes.Length units)
                  near 1e-4 (moved.LogLikelihood + jacobian) fit.LogLikelihood "loglik"
                  sameDynamics ratio moved fit)

          law
              "a fit reports the likelihood of its model, and beats the truth"
              30
              (Any.pair (Cases.within { Scope.estimable with WithGaps = true }) options)
              (fun (case, chosen) ->
                  let spec, panel = specOf case chosen, Case.panel case
                  let fit = converged spec panel
                  let likelihoodOf parameters =
                      Likelihood.evaluate spec.Method Engine.Fast (Model.create parameters |> ok) panel |> ok
                  near 1e-7 fit.LogLikelihood (likelihoodOf fit.Model.Parameters) "loglik"
                  // Conditional GNAR is ordinary least squares, which does not maximise it.
                  if spec.Method.IsExact || not case.Family.IsGnar then
                      let truth = { Case.parameters case with Mean = fit.Model.Parameters.Mean }
                      Expect.isGreaterThan fit.LogLikelihood (likelihoodOf truth) "maximum") ]
