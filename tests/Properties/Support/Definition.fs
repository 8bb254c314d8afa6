/// A model's parts from their definitions, with none of the library's arithmetic. Stacked vectors run row by row.
module Definition

open Lmn.Core
open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

let square n (cell: int -> int -> float) = Matrix<float>.Build.Dense(n, n, System.Func<_, _, _> cell)
let identity n = Matrix<float>.Build.DenseIdentity n
let rowsOf (source: Matrix<float>) = [ for row in source.ToRowArrays() -> List.ofArray row ]

/// Node i's value, from one value or one per node. GNAR's empty d is zero.
let at i (values: float list) = if values.IsEmpty then 0.0 else values[min i (values.Length - 1)]

/// W^(1), W^(2), .. for one edge type, as far as any node has a stage.
let stageWeights (graph: Graph) edgeType =
    let n = graph.Nodes.Length
    let index name = List.findIndex ((=) name) graph.Nodes
    let hop = square n (fun _ _ -> infinity)
    for edge in graph.Edges |> List.filter (fun edge -> edge.Type = edgeType) do
        hop[index edge.To, index edge.From] <- edge.Distance
        if not graph.IsDirected then
            hop[index edge.From, index edge.To] <- edge.Distance
    // The shortest walks of exactly r hops, and of fewer.
    let next (walks: Matrix<float>, fewer: Matrix<float>) =
        let closeness = square n (fun i l -> if fewer[i, l] < infinity then 0.0 else 1.0 / walks[i, l])
        let totals = closeness.RowSums()
        if totals.Maximum() = 0.0 then
            None
        else
            let longer = square n (fun i l -> (walks.Row i + hop.Column l).Minimum())
            let weights = square n (fun i l -> if totals[i] > 0.0 then closeness[i, l] / totals[i] else 0.0)
            Some(weights, (longer, fewer.PointwiseMinimum walks))
    List.unfold next (hop, square n (fun i l -> if i = l then 0.0 else infinity))

/// The deepest stage that every edge type has.
let depth (graph: Graph) =
    graph.EdgeTypes |> List.map (stageWeights graph >> List.length) |> List.min

/// A_j = diag(α_j) + Σ_r Σ_c β_jrc W^(r,c), or the free matrices.
let lagMatrices (parameters: Parameters) =
    match parameters.Autoregression with
    | Autoregression.Free matrices -> List.map matrix matrices
    | Autoregression.Extended _ -> invalidArg "parameters" "The cases have only the paper's networks."
    | Autoregression.Network(graph, alpha, beta) ->
        let weights = List.map (stageWeights graph) graph.EdgeTypes
        let lag own neighbours =
            neighbours
            |> List.mapi (fun a (value: float) -> value * weights[a % weights.Length][a / weights.Length])
            |> List.fold (+) (square parameters.Nodes.Length (fun i l -> if i = l then at i own else 0.0))
        List.map2 lag alpha beta

let sigma (parameters: Parameters) =
    match parameters.Noise with
    | Noise.Variances values -> square parameters.Nodes.Length (fun i l -> if i = l then at i values else 0.0)
    | Noise.Covariance rows -> matrix rows

let companion (parameters: Parameters) =
    let n, lags = parameters.Nodes.Length, lagMatrices parameters
    let f = square (n * max 1 lags.Length) (fun i l -> if i = l + n then 1.0 else 0.0)
    lags |> List.iteri (fun j a -> f.SetSubMatrix(0, j * n, a))
    f

/// The largest eigenvalue of the companion matrix. A directed chain of k nodes makes it defective, which costs an
/// eigendecomposition all but 1/k of its digits, so each strongly connected block is decomposed on its own.
let radius parameters =
    let f = companion parameters
    let all = [| 0 .. f.RowCount - 1 |]
    let reaches = Array.init f.RowCount (fun i -> all |> Array.map (fun l -> i = l || f[i, l] <> 0.0))
    for via in all do
        for row in reaches |> Array.filter (fun row -> row[via]) do
            for l in all do
                row[l] <- row[l] || reaches[via][l]
    let largest (block: int[]) =
        (square block.Length (fun a b -> f[block[a], block[b]])).Evd().EigenValues.AbsoluteMaximum().Magnitude
    all |> Array.groupBy (Array.get reaches) |> Array.map (snd >> largest) |> Array.max

/// The largest variance of the autoregression under unit noise, over 2^16 steps.
let gain parameters =
    let double (sum: Matrix<float>, power: Matrix<float>) _ =
        if power.FrobeniusNorm() < 1e-3 then
            sum, power
        else
            sum + (power * sum).TransposeAndMultiply power, power * power
    let f = companion parameters
    (List.fold double (identity f.RowCount, f) [ 1..16 ] |> fst).Diagonal().Maximum()

/// The first coefficients of (1−L)^d.
let fractionalWeights (d: float) count =
    [| 1 .. count - 1 |] |> Array.scan (fun pi j -> pi * (float j - 1.0 - d) / float j) 1.0

/// Cov(Z_i[t+h], Z_k[t]) for fractional noises driven by one unit noise, in closed form.
let rec fractionalCovariance di dk h =
    if h < 0 then
        fractionalCovariance dk di -h
    else
        // Γ(h + d) / Γ(d), with Γ(d) = Γ(1 + d) / d so that every argument is positive.
        let ln = SpecialFunctions.GammaLn
        let rest = ln (1.0 - di - dk) - ln (1.0 - di) - ln (float h + 1.0 - dk)
        if h = 0 then exp rest else di * exp (rest + ln (float h + di) - ln (1.0 + di))

/// The covariance at lag h of D(L)⁻¹ ε.
let noiseAutocovariance (parameters: Parameters) h =
    (sigma parameters)
        .MapIndexed(fun i k value -> value * fractionalCovariance (at i parameters.D) (at k parameters.D) h)

let differencesLast (parameters: Parameters) = parameters.Family.IsGnarfi || parameters.Family.IsVarfi

/// Ψ_0 .. Ψ_{count−1}: the coefficients of A(L)⁻¹ D(L)⁻¹ or of D(L)⁻¹ A(L)⁻¹.
let responses count (parameters: Parameters) =
    let n, lags = parameters.Nodes.Length, lagMatrices parameters
    let psi = Array.init n (fun i -> fractionalWeights -(at i parameters.D) count)
    let result = Array.init count (fun h -> square n (fun i l -> if i = l then psi[i][h] else 0.0))
    for h in 1 .. count - 1 do
        for j, a in List.indexed lags |> List.truncate h do
            let earlier = result[h - j - 1]
            result[h] <- result[h] + (if differencesLast parameters then a * earlier else earlier * a)
    result

/// The matrix whose block (t, s) depends only on t − s.
let toeplitz rows (block: int -> Matrix<float>) =
    let blocks = Array.init (2 * rows - 1) (fun h -> block (h - rows + 1))
    let n = blocks[0].RowCount
    square (n * rows) (fun a b -> blocks[a / n - b / n + rows - 1][a % n, b % n])

/// The map from innovations to the series that they produce from rest.
let fromRest rows (parameters: Parameters) =
    let psi = responses rows parameters
    toeplitz rows (fun h -> if h >= 0 then psi[h] else 0.0 * psi[0])

/// The covariance of that series.
let covarianceFromRest rows parameters =
    let root = fromRest rows parameters * (identity rows).KroneckerProduct((sigma parameters).Cholesky().Factor)
    root.TransposeAndMultiply root

/// The covariance that the conditional likelihood assumes: zeros before row 1, but for GNARFI's stationary noise.
let conditionalCovariance rows (parameters: Parameters) =
    if differencesLast parameters then
        let autoregress = fromRest rows { parameters with D = [] }
        (autoregress * toeplitz rows (noiseAutocovariance parameters)).TransposeAndMultiply autoregress
    else
        covarianceFromRest rows parameters
