module DifferencingTests

open Expecto
open Lmn.Core
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

let private series = Any.pair (Any.integer 1 700) Any.seed
let private values (rows, seed: int) = Vector<float>.Build.Random(rows, seed).ToArray()
let private size (x: float[]) = Array.map abs x |> Array.max

[<Tests>]
let tests =
    testList
        "differencing"
        [ law
              "differencing undoes integration, and the reverse"
              50
              (Any.pair (Any.number -2.0 2.0) series)
              (fun (d, drawn) ->
                  let x = values drawn
                  for first, second in
                      [ Filter.integrate d, Filter.difference d; Filter.difference d, Filter.integrate d ] do
                      // Two whole sums multiply the rounding by up to T².
                      allNear (1e-11 + 1e-15 * float x.Length ** 2.0) (first x |> ok |> second |> ok) x "series")

          law "each is the convolution with its weights" 40 (Any.pair (Any.number -2.0 2.0) series) (fun (d, drawn) ->
              let x = values drawn
              for filter, weights in
                  [ Filter.difference, Filter.differenceWeights; Filter.integrate, Filter.integrationWeights ] do
                  let pi: float[] = weights d x.Length |> ok
                  let expected =
                      Array.init x.Length (fun t -> Array.sum (Array.init (t + 1) (fun j -> pi[j] * x[t - j])))
                  allNear (1e-11 * size expected) (filter d (Seq.ofArray x) |> ok) expected "series")

          law "ψ_j = Γ(j + d) / (Γ(d) j!)" 30 (Any.pair (Any.number 0.001 2.0) (Any.integer 0 500)) (fun (d, j) ->
              let expected =
                  exp (
                      SpecialFunctions.GammaLn(float j + d)
                      - SpecialFunctions.GammaLn d
                      - SpecialFunctions.FactorialLn j
                  )
              near (1e-10 * expected) (Filter.integrationWeights d (j + 1) |> ok |> Array.last) expected "weight")

          law
              "a model's whitening filter inverts its responses"
              60
              (Any.pair (Cases.within Scope.complete) (Any.integer 0 12))
              (fun (case, lag) ->
                  let pi, psi =
                      Model.whiteningFilter lag (Case.model case) |> ok,
                      Definition.responses (lag + 1) (Case.parameters case)
                  let product = List.init (lag + 1) (fun j -> pi[j] * psi[lag - j]) |> List.reduce (+)
                  let scale = psi |> Array.sumBy _.FrobeniusNorm()
                  matrixNear
                      (1e-12 * scale)
                      product
                      ((if lag = 0 then 1.0 else 0.0) * Definition.identity case.Nodes.Length)
                      "Σ Π_j Ψ_{h−j}") ]
