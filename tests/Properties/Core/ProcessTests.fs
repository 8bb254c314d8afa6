module ProcessTests

open Expecto
open FsCheck.FSharp
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private model parameters = Model.create parameters |> ok
let private gamma lag parameters = model parameters |> Model.autocovariance lag |> ok
let private loglik parameters panel = Likelihood.exact (model parameters) panel |> ok

let private companion (lags: Matrix<float> list) =
    let n = lags.Head.RowCount
    Matrix<float>
        .Build.Dense(
            n * lags.Length,
            n * lags.Length,
            fun i j ->
                if i < n then lags[j / n][i, j % n]
                elif i = j + n then 1.0
                else 0.0
        )

[<Tests>]
let tests =
    testList
        "process"
        [ let sufficient =
              Gen.choose (1, 6)
              |> Gen.bind Models.graph
              |> Gen.bind (fun graph ->
                  Gen.choose (1, 3)
                  |> Gen.bind (fun p -> Models.network graph p 0.999)
                  |> Gen.map (fun (alpha, beta) -> Parameters.network Family.Gnar graph alpha beta []))
          law "the sufficient condition implies stationarity" 100 sufficient (fun parameters ->
              let made = model parameters
              let largest = (companion (Model.lagMatrices made)).Evd().EigenValues.AbsoluteMaximum().Magnitude
              Expect.isTrue made.MeetsSufficientCondition "condition"
              Expect.isLessThan largest 1.0 "eigenvalues"
              near 1e-4 made.SpectralRadius largest "radius")

          law
              "the covariance is symmetric positive definite"
              60
              (Models.parameters Models.everyFamily)
              (fun parameters ->
                  let whole = Dense.covariance 12 (model parameters)
                  matrixNear 1e-9 whole (whole.Transpose()) "symmetry"
                  Expect.isGreaterThan
                      (whole.Evd(Symmetricity.Symmetric).D.Diagonal().Minimum())
                      1e-3
                      "smallest eigenvalue")

          law
              "Γ(−h) is Γ(h)ᵀ, the sum of products of impulse responses"
              40
              (Models.parameters Models.everyFamily)
              (fun drawn ->
                  // With d at most 0.05 the sum is within 1e-4 of its limit after 3000 terms.
                  let parameters = { drawn with D = drawn.D |> List.map ((*) 0.1) }
                  let psi, sigma =
                      Model.impulseResponses 3000 (model parameters) |> ok |> List.toArray,
                      Model.noiseCovariance (model parameters)
                  let behind = [ for j in 0..2998 -> psi[j] * sigma * psi[j + 2].Transpose() ] |> List.reduce (+)
                  let tolerance = 1e-4 * (gamma 0 parameters).Diagonal().Maximum()
                  matrixNear tolerance (gamma -2 parameters) behind "Γ(−2)"
                  matrixNear tolerance (gamma 2 parameters) (behind.Transpose()) "Γ(2)")

          law "FIGNAR equals GNARFI under a global d" 40 (Models.withData [ Family.Fignar ]) (fun (drawn, panel) ->
              let parameters = { drawn.Parameters with D = [ drawn.Parameters.D.Head ] }
              near 1e-5 (loglik parameters panel) (loglik { parameters with Family = Family.Gnarfi } panel) "loglik")

          law "FIGNAR equals GNARFI for a diagonal A" 40 (Models.withData [ Family.Fignar ]) (fun (drawn, panel) ->
              let alpha = [ for lag in Model.lagMatrices drawn -> List.ofSeq (lag.Diagonal()) ]
              let parameters =
                  { drawn.Parameters with
                      Autoregression = Autoregression.Network(Graph.none, alpha, [ for _ in alpha -> [] ]) }
              near 1e-5 (loglik parameters panel) (loglik { parameters with Family = Family.Gnarfi } panel) "loglik")

          law
              "FIGNAR differs from GNARFI otherwise"
              30
              (Gen.zip (Models.uniform 0.1 0.5) (Models.uniform 0.1 0.3))
              (fun (beta, gap) ->
                  let parameters =
                      Parameters.network
                          Family.Fignar
                          Graph.fiveNet
                          [ [ 0.2 ] ]
                          [ [ beta ] ]
                          [ 0.1 + gap; 0.1; 0.1; 0.1; 0.1 ]
                  let difference = gamma 1 parameters - gamma 1 { parameters with Family = Family.Gnarfi }
                  Expect.isGreaterThan (difference.FrobeniusNorm()) 1e-3 "Γ(1)")

          law "d = 0 gives GNAR" 40 (Models.withData [ Family.Gnar ]) (fun (drawn, panel) ->
              for family in [ Family.Fignar; Family.Gnarfi ] do
                  near
                      1e-8
                      (loglik { drawn.Parameters with Family = family; D = [ 0.0 ] } panel)
                      (loglik drawn.Parameters panel)
                      $"{family}")

          law
              "(1−L)^d undoes (1−L)^−d"
              50
              (Gen.zip
                  (Models.uniform 0.0 0.4999)
                  (Gen.choose (1, 700) |> Gen.bind (fun rows -> Gen.arrayOfLength rows (Models.uniform -3.0 3.0))))
              (fun (d, values) ->
                  use scratch = new Scratch()
                  let x = Mat(Array.copy values, 1, values.Length)
                  Differencing(scratch, [| -d |], values.Length, false).Apply(x, x)
                  if values.Length > 1 then
                      near 1e-12 x[0, 1] (values[1] + d * values[0]) "ψ_1 = d"
                  Differencing(scratch, [| d |], values.Length, false).Apply(x, x)
                  allNear 1e-11 x.Data values "series")

          law
              "simulated series have the model's autocovariance"
              10
              (Models.parameters Models.everyFamily)
              (fun parameters ->
                  let made, draws, rows = model parameters, 1500, 12
                  let expected = Dense.covariance rows made
                  let samples =
                      Matrix<float>.Build.DenseOfRowArrays
                          [ for seed in 1..draws ->
                                (Simulation.run rows seed made |> ok |> Panel.values).ToRowMajorArray() ]
                  // Whitened, each entry of the sample covariance has a standard error of at most √(2 / draws).
                  let white = expected.Cholesky().Factor.Solve(samples.Transpose())
                  matrixNear
                      (4.5 * sqrt (2.0 / float draws))
                      (white * white.Transpose() / float draws)
                      (Matrix<float>.Build.DenseIdentity expected.RowCount)
                      "covariance") ]
