/// Γ(h) at lags of both signs. The library transposes Γ(h) to get Γ(−h), so each is held to something else.
module CovarianceTests

open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private small = { Scope.complete with MaxCells = 8 }
let private gamma model h = Model.autocovariance h model |> ok
let private sum (terms: Matrix<float> list) = List.reduce (+) terms

[<Tests>]
let tests =
    testList
        "covariance"
        [ law
              "the impulse responses invert the two filters"
              100
              (Any.pair (Cases.within small) (Any.integer 0 150))
              (fun (case, horizon) ->
                  let expected = Definition.responses (horizon + 1) (Case.parameters case)
                  let scale = expected |> Array.map _.FrobeniusNorm() |> Array.max
                  for h, actual in Model.impulseResponses horizon (Case.model case) |> ok |> List.indexed do
                      near (1e-11 * scale) ((actual - expected[h]).FrobeniusNorm()) 0.0 $"Ψ_{h}")

          law
              "Γ(h) and Γ(−h) are the sums of products of impulse responses"
              40
              // With d at most 0.05 and roots this far in, the sum is within 1e-4 of its limit after 3000 terms.
              (Any.pair (Cases.within { small with MaxD = 0.05; MaxRadius = 0.9 }) (Any.integer 1 5))
              (fun (case, h) ->
                  let model, parameters = Case.model case, Case.parameters case
                  let psi, sigma = Definition.responses 3000 parameters, Definition.sigma parameters
                  let tolerance = 1e-4 * (gamma model 0).Diagonal().Maximum()
                  for lag in [ h; -h ] do
                      let terms =
                          [ for j in 0 .. 2999 - h ->
                                (psi[j + max lag 0] * sigma).TransposeAndMultiply psi[j + max -lag 0] ]
                      matrixNear tolerance (gamma model lag) (sum terms) $"Γ({lag})")

          law
              "Γ meets the Yule-Walker identities in both directions: A(L) X is fractional noise"
              60
              (Any.pair
                  (Cases.within { small with Families = [ Family.Gnarfi; Family.Varfi; Family.Gnar ] })
                  (Any.oneOf [ 0; 1; 2; 7; 60 ]))
              (fun (case, h) ->
                  let model, parameters, p = Case.model case, Case.parameters case, case.Lags.Length
                  let b = Definition.identity case.Nodes.Length :: List.map (~-) (Definition.lagMatrices parameters)
                  let ahead, behind = Model.autocovariances (h + p) model |> ok, gamma model (-h - 1)
                  let at lag =
                      if lag = -h - 1 then behind
                      elif lag < 0 then ahead[-lag].Transpose()
                      else ahead[lag]
                  // The terms cancel down from this size.
                  let scale = ahead.Head.L2Norm() * (b |> List.sumBy _.L2Norm()) ** 2.0
                  for lag in [ h; -h ] do
                      let filtered =
                          sum
                              [ for j, k in List.allPairs [ 0..p ] [ 0..p ] ->
                                    b[j] * at (lag - j + k) * b[k].Transpose() ]
                      matrixNear (1e-12 * scale) filtered (Definition.noiseAutocovariance parameters lag) $"lag {lag}")

          law
              "the covariance of T rows is positive definite, with no less than Σ left to predict"
              60
              (Cases.within { Scope.complete with MaxCells = 120 })
              (fun case ->
                  let whole, n = Dense.covariance case.Rows (Case.model case), case.Nodes.Length
                  Expect.isGreaterThan
                      (whole.Evd(Symmetricity.Symmetric).D.Diagonal().Minimum())
                      0.0
                      "smallest eigenvalue"
                  let first = whole.RowCount - n
                  let root = whole.Cholesky().Factor.SubMatrix(first, n, first, n)
                  let excess = root.TransposeAndMultiply root - Definition.sigma (Case.parameters case)
                  Expect.isGreaterThan
                      (excess.Evd(Symmetricity.Symmetric).D.Diagonal().Minimum())
                      -(1e-9 + Rounding.loss case)
                      "V(T−1) − Σ"
                  matrixNear
                      (1e-12 * whole.Diagonal().Maximum() + Rounding.inCovariance case)
                      whole
                      (whole.Transpose())
                      "symmetry") ]
