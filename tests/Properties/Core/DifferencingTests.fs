module DifferencingTests

open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

[<Tests>]
let tests =
    testList
        "differencing"
        [ law
              "(1−L)^d undoes (1−L)^−d"
              50
              (Any.triple (Any.number 0.0 0.4999) (Any.integer 1 700) Any.seed)
              (fun (d, rows, seed) ->
                  use scratch = new Scratch()
                  let values = Vector<float>.Build.Random(rows, seed).ToArray()
                  let x = Mat(Array.copy values, 1, rows)
                  Differencing(scratch, [| -d |], rows, false).Apply(x, x)
                  if rows > 1 then
                      near 1e-12 x[0, 1] (values[1] + d * values[0]) "ψ_1 = d"
                  Differencing(scratch, [| d |], rows, false).Apply(x, x)
                  allNear 1e-11 x.Data values "series") ]
