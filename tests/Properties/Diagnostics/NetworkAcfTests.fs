/// The network autocorrelations against their definitions, written out with dense matrices.
module NetworkAcfTests

open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private centred (x: Matrix<float>) =
    let means = x.ColumnSums() / float x.RowCount
    x.MapIndexed((fun _ i value -> value - means[i]), Zeros.Include)

/// Stage 0 is the identity.
let private nacf (w: Matrix<float> list) (x: Matrix<float>) h r =
    let y, all = centred x, List.reduce (+) w.Tail
    let lambda = sqrt (all.PointwisePower(2.0).ColumnSums().Maximum())
    List.sum [ for t in 0 .. y.RowCount - h - 1 -> y.Row(t + h) * ((w[r] + w[0]) * y.Row t) ]
    / ((1.0 + lambda) * y.FrobeniusNorm() ** 2.0)

let private partial (w: Matrix<float> list) (x: Matrix<float>) h r =
    let p = max 1 (h - 1)
    let lagged j s =
        (x.SubMatrix(p - j, x.RowCount - p, 0, x.ColumnCount) * w[s].Transpose()).ToColumnMajorArray()
    match [ for j, s in List.allPairs [ 1..p ] [ (if h = 1 then 1 else 0) .. r - 1 ] -> lagged j s ] with
    | [] -> nacf w x h r
    | columns ->
        let design, y = CreateMatrix.DenseOfColumnArrays columns, CreateVector.Dense(lagged 0 0)
        nacf w (CreateMatrix.Dense(x.RowCount - p, x.ColumnCount, (y - design * design.QR().Solve y).ToArray())) h r

/// A path with chords, uneven distances and one node apart.
let private graphOf (directed: bool) (seed: int) =
    let random, nodes = System.Random seed, [ for i in 0..7 -> $"n{i}" ]
    let edges =
        [ for i, l in List.allPairs [ 0..6 ] [ 0..6 ] do
              if l = i + 1 || (l = i + 2 && random.Next 3 = 0) then
                  { Edge.between nodes[i] nodes[l] with Distance = 0.5 + random.NextDouble() } ]
    (if directed then Graph.directed else Graph.create) nodes edges |> ok

[<Tests>]
let tests =
    testList
        "network ACF"
        [ law
              "it and its partial version are as defined"
              20
              (Any.triple (Any.integer 1 4) Any.flag Any.seed)
              (fun (lags, directed, seed) ->
                  let graph, x = graphOf directed seed, Matrix<float>.Build.Random(150, 8, seed) + 0.7
                  let w =
                      CreateMatrix.DenseIdentity 8
                      :: [ for r in 1 .. Stages.depth graph -> (Stages.weights r graph |> ok).Head ]
                  // The columns are shuffled, since nodes are matched by name.
                  let panel = Panel.ofMatrix graph.Nodes x |> Result.bind (Panel.select (List.rev graph.Nodes)) |> ok
                  let check statistic plain label =
                      matrixNear
                          1e-9
                          (statistic lags 3 graph panel |> ok)
                          (matrix [ for h in 1..lags -> List.map (plain h) [ 1..3 ] ])
                          label
                  check NetworkAcf.sample (nacf w x) "NACF"
                  check NetworkAcf.partial (partial w (centred x)) "partial"
                  check NetworkAcf.partialUncentred (partial w x) "uncentred") ]
