/// Each way of finding a graph against a plain computation of what it stands for.
module DiscoveryTests

open System
open System.Numerics
open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private names n = [ for i in 0 .. n - 1 -> $"n{i}" ]

/// Rows × nodes, dependent across both.
let private series rows n (seed: int) =
    let x = Matrix<float>.Build.Random(rows, n, seed) * Matrix<float>.Build.Random(n, n, seed + 1)
    for t in 1 .. rows - 1 do
        for i in 0 .. n - 1 do
            x[t, i] <- x[t, i] + 0.6 * x[t - 1, (i + 1) % n]
    x

/// The held-out error from a design matrix with a row for each cell.
let private heldOutError (settings: GnarSearchSettings) (graph: Graph) stages (data: Matrix<float>) =
    let n, split = data.ColumnCount, data.RowCount - settings.Holdout.Value
    let means = data.SubMatrix(0, split, 0, n).ColumnSums() / float split
    let x = data.MapIndexed((fun _ i value -> value - means[i]), Zeros.Include)
    let averages = [ for r in 1..stages -> x * (Stages.weights r graph |> ok).Head.Transpose() ]
    let row t i =
        [ for j in 1 .. settings.Lags do
              for g in 0 .. (if settings.Alpha = Global then 0 else n - 1) do
                  if settings.Alpha = Global || g = i then x[t - j, i] else 0.0
              for z in averages do
                  z[t - j, i] ]
    let cells first last = List.allPairs [ first..last ] [ 0 .. n - 1 ]
    let design cells =
        matrix [ for t, i in cells -> row t i ], CreateVector.DenseOfEnumerable [ for t, i in cells -> x[t, i] ]
    let (a, y), (b, z) = design (cells settings.Lags (split - 1)), design (cells split (data.RowCount - 1))
    (z - b * a.QR().Solve y).L2Norm() ** 2.0 / float z.Count

/// S_k, from the definition of the Fourier transform.
let private blockAverages blocks (x: Matrix<float>) =
    let rows, size = x.RowCount, (x.RowCount - 1) / 2 / blocks
    let average k =
        let wave j t =
            Complex.FromPolarCoordinates(1.0, -Math.Tau * float ((k * size + j + 1) * t) / float rows)
        let f = (Matrix<Complex>.Build.Dense(size, rows, Func<_, _, _> wave) * x.ToComplex()).Transpose()
        f * f.ConjugateTranspose() / Complex(float (rows * size), 0.0)
    Array.init blocks average

[<Tests>]
let tests =
    testList
        "discovery"
        [ law
              "the spanning tree is Kruskal's, and the neighbours are the nearest"
              40
              (Any.pair (Any.integer 4 25) Any.seed)
              (fun (n, seed) ->
                  let p, name = Matrix<float>.Build.Random(n, 2, seed), List.toArray (names n)
                  let sites = List.init n (fun i -> { Name = name[i]; X = p[i, 0]; Y = p[i, 1] })
                  let length (i, l) = (p.Row i - p.Row l).L2Norm()
                  let pairs = List.allPairs [ 0 .. n - 1 ] [ 0 .. n - 1 ] |> List.filter (fun (i, l) -> i < l)
                  let same graph expected =
                      Expect.equal
                          (set [ for edge in (ok graph: Graph).Edges -> edge.From, edge.To ])
                          (set [ for i, l in expected -> name[i], name[l] ])
                          "edges"
                  let grow (tree, parts: int[]) (i, l) =
                      if parts[i] = parts[l] then
                          tree, parts
                      else
                          (i, l) :: tree, parts |> Array.map (fun c -> if c = parts[l] then parts[i] else c)
                  same
                      (Proximity.spanningTree Metric.Planar sites)
                      (pairs |> List.sortBy length |> List.fold grow ([], Array.init n id) |> fst)
                  let rank i l =
                      [ 0 .. n - 1 ] |> List.filter (fun m -> length (i, m) < length (i, l)) |> List.length
                  same
                      (Proximity.nearestNeighbours 3 Metric.Planar sites)
                      (pairs |> List.filter (fun (i, l) -> min (rank i l) (rank l i) <= 3)))

          law
              "the search's errors are those of least squares"
              25
              (Any.triple (Any.pair (Any.integer 1 4) (Any.integer 1 2)) Any.flag Any.seed)
              (fun ((lags, stages), shared, seed) ->
                  let x = series 70 6 seed + 3.0
                  let settings =
                      { GnarSearch.settings with
                          Candidates = 5
                          Lags = lags
                          Stage = stages
                          Alpha = if shared then Global else Individual
                          Holdout = Some 15
                          Seed = seed }
                  let found = Panel.ofMatrix (names 6) x |> Result.bind (GnarSearch.run settings) |> ok
                  near 1e-7 (found.MeanSquaredError / heldOutError settings found.Graph stages x) 1.0 "with the graph"
                  near 1e-7 (found.ErrorWithoutGraph / heldOutError settings found.Graph 0 x) 1.0 "without")

          law "the fit on a known graph is the closed form for a cycle with a chord" 20 Any.seed (fun seed ->
              // The graph is two triangles that share the edge 1-2, and a node apart.
              let x = series 60 5 seed
              let s = (blockAverages 2 x)[1]
              let logDeterminant (nodes: int list) =
                  Matrix<Complex>
                      .Build.Dense(nodes.Length, nodes.Length, fun a b -> s[nodes[a], nodes[b]])
                      .Determinant()
                      .Real
                  |> log
              let expected =
                  5.0 + List.sumBy logDeterminant [ [ 0; 1; 2 ]; [ 1; 2; 3 ]; [ 4 ] ] - logDeterminant [ 1; 2 ]
              let neighbours = [| [| 1; 2 |]; [| 0; 2; 3 |]; [| 0; 1; 3 |]; [| 1; 2 |]; [||] |]
              let loss, settled =
                  (TsGlasso.spectra 2 (Mat.ofMatrix (x.Transpose())))[1] |> KnownGraph.loss 2000 neighbours
              Expect.isTrue settled "converged"
              near 1e-7 loss expected "loss")

          law
              "TSglasso meets its optimality conditions, also with fewer frequencies than nodes"
              25
              (Any.triple
                  (Any.triple (Any.integer 2 8) (Any.integer 40 120) (Any.integer 1 4))
                  (Any.oneOf [ 0.05; 0.2; 0.6 ])
                  Any.seed)
              (fun ((n, rows, blocks), lambda, seed) ->
                  let x = (series rows n seed).NormalizeColumns 2.0 * sqrt (float rows)
                  let s = TsGlasso.spectra blocks (Mat.ofMatrix (x.Transpose()))
                  let found = GroupLasso.minimise 2000 s lambda (GroupLasso.empty s)
                  Expect.isTrue found.Settled "converged"
                  let theta, plain = Array.map Hermitian.toMatrix found.Thresholded, blockAverages blocks x
                  let slope = (theta, plain) ||> Array.map2 (fun t s -> t.Inverse() - s)
                  let loss =
                      (theta, plain) ||> Array.map2 (fun t s -> (s * t).Trace().Real - t.Cholesky().DeterminantLn.Real)
                  near 1e-3 found.Loss (Array.sum loss) "loss"
                  let group (a: Matrix<Complex>[]) i l = CreateVector.DenseOfArray [| for m in a -> m[i, l] |]
                  for i, l in List.allPairs [ 0 .. n - 1 ] [ 0 .. n - 1 ] do
                      let g, t = group slope i l, group theta i l
                      let violation =
                          if i = l then g.L2Norm()
                          elif t.L2Norm() = 0.0 then max 0.0 (g.L2Norm() - lambda)
                          else (g - t * Complex(lambda / t.L2Norm(), 0.0)).L2Norm()
                      near 1e-3 violation 0.0 $"({i}, {l})") ]
