module InferenceTests

open Expecto
open FsCheck.FSharp
open Lmn.Core

let private forecast method horizon model panel =
    Forecast.run { Forecast.settings horizon with Method = method } model panel |> ok

/// A spec, with data from the paper's first design.
let private fits =
    gen {
        let! family, preset = Gen.elements [ Family.Fignar, Spec.fignar; Family.Gnarfi, Spec.gnarfi ]
        let! stages = Gen.elements [ [ 1 ]; [ 2 ]; [ 1; 0 ]; [] ]
        let! alpha, d = Gen.two (Gen.elements [ Global; Individual ])
        let! variance = Gen.elements [ Variance.Global; Variance.Individual; Variance.Full ]
        let! method = Gen.elements [ Method.Exact; Method.Conditional ]
        let! mean = Gen.elements [ Mean.Sample; Mean.Estimated ]
        let! seed = Models.seed
        let spec = preset Graph.fiveNet stages |> Spec.withAlpha alpha |> Spec.withD d |> Spec.withVariance variance
        return spec |> Spec.withMethod method |> Spec.withMean mean, draw 150 seed (dgp1 family)
    }

let private dynamics (fit: Fit) =
    fit.Coefficients
    |> List.filter (fun row -> row.Role.IsAlpha || row.Role.IsBeta || row.Role.IsD)
    |> List.sortBy (fun row -> row.Name, row.Node)

let private sameDynamics (actual: Fit) (expected: Fit) =
    Expect.isTrue (actual.Converged && expected.Converged) "converged"
    allNear 1e-4 (dynamics actual |> List.map _.Estimate) (dynamics expected |> List.map _.Estimate) "estimates"
    let errors fit =
        dynamics fit |> List.map (fun row -> defaultArg row.StandardError -1.0)
    allNear 1e-4 (errors actual) (errors expected) "standard errors"

[<Tests>]
let tests =
    testList
        "inference"
        [ let anyData = Gen.oneof [ Models.withData Models.everyFamily; Models.withGaps Models.everyFamily ]
          law
              "forecasts and imputations are the dense conditional distribution"
              100
              (Gen.zip anyData (Gen.elements [ 1; 4; 40 ]))
              (fun ((model, panel), horizon) ->
                  let values = Dense.extended horizon (Panel.values panel)
                  let mean, sd = Dense.conditional (Dense.covariance (panel.Rows + horizon) model) values
                  let ahead, filled =
                      forecast ForecastMethod.Expectation horizon model panel, Imputation.run model panel |> ok
                  let unknown (past: MathNet.Numerics.LinearAlgebra.Matrix<float>) future =
                      past.Stack(future).ToRowMajorArray()
                      |> Array.indexed
                      |> Array.filter (fun (a, _) -> System.Double.IsNaN values[a])
                      |> Array.map snd
                  allNear 1e-5 (unknown filled.Values ahead.Mean) mean "mean"
                  allNear 1e-5 (unknown filled.StandardDeviation ahead.StandardDeviation) sd "sd")

          law
              "DLF equals EF, on levels and on differences"
              60
              (Gen.zip3 (Models.withData Models.everyFamily) (Gen.elements [ 1; 6; 35 ]) Models.flip)
              (fun ((drawn, panel), horizon, differenced) ->
                  let model = Model.create { drawn.Parameters with Differenced = differenced; Mean = [ 0.3 ] } |> ok
                  let exact, levinson =
                      forecast ForecastMethod.Expectation horizon model panel,
                      forecast ForecastMethod.DurbinLevinson horizon model panel
                  let tolerance = 1e-6 * Seq.max (exact.StandardDeviation.Enumerate())
                  matrixNear tolerance levinson.Mean exact.Mean "mean"
                  matrixNear tolerance levinson.StandardDeviation exact.StandardDeviation "sd")

          law
              "an empty last row is one more step of the forecast"
              30
              (Gen.zip (Models.withData Models.everyFamily) Models.flip)
              (fun ((drawn, panel), differenced) ->
                  let effects = [ { Term = Term.Sine(7.0, 1); Coefficients = [ 2.0 ] } ]
                  let model =
                      Model.create
                          { drawn.Parameters with Differenced = differenced; Mean = [ 0.3 ]; Effects = effects }
                      |> ok
                  let n = panel.Nodes.Length
                  let longer =
                      (Panel.values panel).Stack(matrix [ List.replicate n nan ]) |> Panel.ofMatrix panel.Nodes |> ok
                  let direct, through =
                      forecast ForecastMethod.Expectation 4 model panel,
                      forecast ForecastMethod.Expectation 3 model longer
                  matrixNear 1e-5 through.Mean (direct.Mean.RemoveRow 0) "mean"
                  matrixNear 1e-5 through.StandardDeviation (direct.StandardDeviation.RemoveRow 0) "sd")

          law
              "permuting the nodes permutes the fit"
              15
              (Gen.zip fits (Gen.shuffle Graph.fiveNet.Nodes))
              (fun ((spec, panel), order) ->
                  let fit, permuted =
                      Fit.run spec panel |> ok,
                      Panel.select (List.ofArray order) panel |> Result.bind (Fit.run spec) |> ok
                  near 1e-4 permuted.LogLikelihood fit.LogLikelihood "loglik"
                  sameDynamics permuted fit)

          law
              "the units of the data change only the level and the variances"
              20
              (Gen.zip fits (Gen.elements [ 1e6, 0.0; 1e-6, 0.0; 1.0, 1e4 ]))
              (fun ((spec, panel), (factor, offset)) ->
                  let fit, moved =
                      Fit.run spec panel |> ok,
                      panel |> remap (fun _ _ value -> factor * value + offset) |> Fit.run spec |> ok
                  sameDynamics moved fit
                  near 1e-4 (moved.LogLikelihood + 750.0 * log factor) fit.LogLikelihood "loglik"
                  allNear
                      1e-4
                      [ for mean in estimates Role.Mean moved -> (mean - offset) / factor ]
                      (estimates Role.Mean fit)
                      "means")

          law "a fit reports the likelihood of its model, and beats the truth" 20 fits (fun (spec, panel) ->
              let fit = Fit.run spec panel |> ok
              let likelihoodOf model = Likelihood.evaluate spec.Method Engine.Fast model panel |> ok
              near 1e-7 fit.LogLikelihood (likelihoodOf (Model.create fit.Model.Parameters |> ok)) "loglik"
              if spec.Lags > 0 && spec.D = Individual then
                  Expect.isGreaterThan
                      fit.LogLikelihood
                      (likelihoodOf (Model.create { dgp1 spec.Family with Mean = fit.Model.Parameters.Mean } |> ok))
                      "maximum") ]
