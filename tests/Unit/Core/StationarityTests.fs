/// Stationarity of states too large to square without thought. A ring's W has the eigenvalues cos(2πk/N).
module StationarityTests

open Expecto
open Lmn.Core

let private names n = List.init n (fun i -> $"v{i}")
let private ring n =
    Graph.ofEdges [ for i in 0 .. n - 1 -> Edge.between $"v{i}" $"v{(i + 1) % n}" ] |> ok
let private create graph alpha beta = Parameters.network Family.Gnar graph alpha beta [] |> Model.create

/// AR(2) on a ring. The constant vector has the roots r and 0.5, and the other eigenvectors have smaller ones.
let private withRoot n r = create (ring n) [ [ r + 0.4 ]; [ -0.5 * r ] ] [ [ 0.1 ]; [] ]

[<Tests>]
let tests =
    testList
        "stationarity"
        [ for alpha, beta in [ 0.6, 0.4; 0.6, -0.4; -0.6, 0.4; 0.6, 0.4001 ] do
              test $"a ring of 600 with α = {alpha} and β = {beta} is refused" {
                  refused ErrorKind.Model [ "not stationary" ] (create (ring 600) [ [ alpha ] ] [ [ beta ] ])
              }
          for n, margin in [ 300, 1e-5; 2500, 1e-2 ] do
              test $"two lags on a ring of {n} are decided within {margin} of the edge" {
                  let inside = withRoot n (1.0 - margin) |> ok
                  Expect.isFalse inside.MeetsSufficientCondition "the row sums cannot prove it"
                  near 1e-3 inside.SpectralRadius (1.0 - margin) "radius"
                  Expect.isLessThan inside.SpectralRadius 1.0 "radius"
                  refused ErrorKind.Model [ "not stationary" ] (withRoot n (1.0 + margin))
              }
          test "a long directed chain has the radius of its α, though its responses first grow" {
              let chain = Graph.directed (names 3000) [ for i in 1..2999 -> Edge.between $"v{i - 1}" $"v{i}" ] |> ok
              near 1e-9 (create chain [ [ 0.9 ] ] [ [ 0.5 ] ] |> ok).SpectralRadius 0.9 "radius"
          }
          test "one explosive node among many is found" {
              let alpha = List.init 5000 (fun i -> if i = 4321 then -1.00001 else 0.5)
              refused ErrorKind.Model [ "1.00001" ] (create (Graph.create (names 5000) [] |> ok) [ alpha ] [ [] ])
          }
          test "a large least-squares fit of random walks ends stationary" {
              let graph = ring 300
              let walks =
                  draw 60 3 { Parameters.network Family.Gnar graph [] [] [] with Differenced = true; Mean = [ 1.0 ] }
              let spec = Spec.gnar graph [ 1; 0 ] |> Spec.withMethod Method.Conditional |> Spec.withMean Mean.Zero
              let fit = Fit.run (Spec.withMaxIterations 3 spec) walks |> ok
              Expect.isFalse fit.Converged "converged"
              Expect.isLessThan (Stationarity.exactRadius fit.Model.Process.Lags) 1.0 "radius"
          }
          test "the powers of a unit root end" {
              use scratch = new Scratch()
              Expect.hasLength (Companion.powers scratch Companion.Negligible (Mat.identity 3)) 64 "powers"
          } ]
