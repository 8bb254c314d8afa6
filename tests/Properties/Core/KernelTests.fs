/// The kernels against Math.NET, at sizes on both sides of every block boundary.
module KernelTests

open System
open Expecto
open FsCheck.FSharp
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private random rows cols (seed: int) = Matrix<float>.Build.Random(rows, cols, seed)
let private size =
    Arb.fromGenShrink (Gen.frequency [ 3, Gen.choose (1, 30); 1, Gen.choose (235, 270) ], Any.smaller 1 >> Seq.ofList)

/// The matrix as a view into a larger one, stored by rows or by columns.
let private view transposed (source: Matrix<float>) =
    let store =
        if transposed then
            Mat(source.ColumnCount + 3, source.RowCount + 2).T
        else
            Mat(source.RowCount + 2, source.ColumnCount + 3)
    let inner = store.Block(1, 2, source.RowCount, source.ColumnCount)
    Mat.copyTo (Mat.ofMatrix source) inner
    inner

[<Tests>]
let tests =
    testList
        "kernels"
        [ law
              "products"
              80
              (Any.triple (Any.triple size size size) (Any.triple Any.flag Any.flag Any.flag) Any.seed)
              (fun ((m, k, n), (ta, tb, tc), seed) ->
                  let a, b, c = random m k seed, random k n (seed + 1), random m n (seed + 2)
                  let target = view tc c
                  Product.add -0.5 (view ta a) (view tb b) target
                  near 1e-10 ((Mat.toMatrix target - (c - 0.5 * a * b)).FrobeniusNorm()) 0.0 "error")

          law
              "the information under a full Σ is that of the whitened rows, whether nodes have few indices or all"
              40
              (Any.triple (Any.oneOf [ 1; 2; 9 ]) (Any.oneOf [ 3; 256; 300 ]) Any.seed)
              (fun (each, rows, seed) ->
                  let n, count, root = 4, 9, random 4 8 seed
                  let sigma = root * root.Transpose()
                  let parts =
                      Array.init n (fun i ->
                          { Indices = Array.init each (fun a -> (2 * i + a) % count)
                            Rows = Mat.ofMatrix (random each rows (seed + i + 1)) })
                  let wide i = Mat.toMatrix (Jacobian.sum count [| parts[i] |]) * sqrt sigma[i, i]
                  let expected =
                      [ for i, l, omega in sigma.Inverse().EnumerateIndexed() |> Seq.map _.ToTuple() ->
                            omega * wide i * (wide l).Transpose() ]
                      |> List.reduce (+)
                  let found = Jacobian.information count (Sigma.dense (Mat.ofMatrix sigma)).Value parts
                  matrixNear (1e-10 * expected.L2Norm()) (Mat.toMatrix found[0].Values) expected "information")

          law
              "causal filters and their transposes, with and without wrapped terms"
              40
              (Any.pair (Any.oneOf [ 1; 2; 64; 65; 80; 128; 129; 208; 209; 260 ]) Any.seed)
              (fun (rows, seed) ->
                  let fft, both = Causal rows, random 2 rows seed
                  let filter, output = Mat(1, fft.Size), Mat(1, rows)
                  Mat.copyTo ((Mat.ofMatrix both).RowRange(0, 1)) filter
                  fft.Prepare filter
                  let toeplitz =
                      Matrix<float>.Build.Dense(rows, rows, fun t s -> if t >= s then both[0, t - s] else 0.0)
                  for transposed, map in [ false, toeplitz; true, toeplitz.Transpose() ] do
                      fft.Apply(transposed, [ filter, Mat.copyTo ((Mat.ofMatrix both).RowRange(1, 1)) ], output)
                      allNear 1e-11 output.Data (map * both.Row 1) $"transposed: {transposed}")

          law "Cholesky factors, solves and inverses" 30 (Any.pair size Any.seed) (fun (n, seed) ->
              let root = random n (2 * n + 3) seed
              let c = root * root.Transpose()
              let factor = (Cholesky.factor (Product.gram (Mat.ofMatrix root))).Value
              near 1e-9 (Cholesky.logDeterminant factor) (c.Cholesky().DeterminantLn) "log det"
              near 1e-10 ((Mat.toMatrix (Cholesky.inverse factor) - c.Inverse()).FrobeniusNorm()) 0.0 "inverse"
              c[n - 1, n - 1] <- -1.0
              Expect.isTrue (Cholesky.factor (Mat.ofMatrix c)).IsNone "not positive definite")

          law
              "sparse elimination solves among the free indices"
              6
              (Any.pair (Any.oneOf [ 40; 900 ]) Any.seed)
              (fun (n, seed) ->
                  let pick = System.Random seed
                  let block i =
                      let indices = Array.distinct [| i; (i + 1) % n; pick.Next n; 0 |]
                      { Indices = indices
                        Values = Product.gram (Mat.ofMatrix (random indices.Length 6 (seed + i))) }
                  let h, free = Blocks.sum (n) (Array.init n block), Array.init n (fun i -> i % 7 <> 3)
                  let b = (random n 1 seed).ToColumnMajorArray()
                  let x = Array.copy b
                  (Symmetric.solver free h).Value(Mat.column x)
                  let seen =
                      Symmetric.multiply h x |> Array.mapi (fun i value -> if free[i] then value else x[i] + b[i])
                  allNear 1e-8 seen b "H x") ]
