/// A draw is a linear map of its seed's normals, which a model of white noise returns as they are. So its covariance
/// can be checked exactly, with no sampling error.
module SimulationTests

open Expecto
open Lmn.Core
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra

let private stacked (panel: Panel) = CreateVector.Dense((Panel.values panel).ToRowMajorArray())

let private normals nodes rows seed =
    draw rows seed (Parameters.vector Family.Fivar nodes [] [ 0.0 ]) |> stacked

[<Tests>]
let tests =
    testList
        "simulation"
        [ law "a draw has exactly the model's covariance" 100 (Cases.within Scope.complete) (fun case ->
              // x = M z has covariance Γ just when Mᵀ Γ⁻¹ M = I, which keeps every inner product of the z.
              let columns (make: int -> Vector<float>) =
                  CreateMatrix.DenseOfColumnVectors [ for k in 0..3 -> make (case.Seed + k) ]
              let x = columns (fun seed -> stacked (Case.panel { case with Seed = seed }))
              let z = columns (normals case.Nodes case.Rows)
              let factor = (Dense.covariance case.Rows (Case.model case)).Cholesky()
              matrixNear
                  (Rounding.tolerance case)
                  (x.TransposeThisAndMultiply(factor.Solve x))
                  (z.TransposeThisAndMultiply z)
                  "inner products")

          law
              "a draw with a burn-in is the end of a longer one from rest"
              50
              (Any.pair (Cases.within { Scope.complete with MaxCells = 120 }) (Any.integer 0 12))
              (fun (case, burnIn) ->
                  let parameters, total, n = Case.parameters case, case.Rows + burnIn, case.Nodes.Length
                  let root =
                      (Definition.identity total).KroneckerProduct((Definition.sigma parameters).Cholesky().Factor)
                  let expected = Definition.fromRest total parameters * (root * normals case.Nodes total case.Seed)
                  let actual = Simulation.runGiven Map.empty (Some burnIn) case.Rows case.Seed (Case.model case) |> ok
                  allNear (1e-10 * expected.InfinityNorm()) (stacked actual) (Seq.skip (n * burnIn) expected) "values")

          law "the normals are standard, and independent between rows, nodes and seeds" 10 Any.seed (fun seed ->
              let sample = normals [ "a"; "b" ] 5000
              let z, count = sample seed, 10_000.0
              let distance =
                  Seq.sort z |> Seq.mapi (fun k value -> abs (Normal.CDF(0.0, 1.0, value) - (float k + 0.5) / count))
              // Each bound is passed by chance less than once in 100,000 times.
              Expect.isLessThan (Seq.max distance) (2.5 / sqrt count) "Kolmogorov-Smirnov"
              near (4.5 * sqrt (2.0 / count)) (z * z / count) 1.0 "variance"
              near (4.5 / sqrt count) (z * sample (seed + 1) / count) 0.0 "the next seed"
              for lag in 1..4 do
                  let product = z.SubVector(0, z.Count - lag) * z.SubVector(lag, z.Count - lag)
                  near (4.5 / sqrt count) (product / count) 0.0 $"{lag} cells apart") ]
