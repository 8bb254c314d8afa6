/// The statistics of the residual checks, with their distributions under the fitted model.
[<RequireQualifiedAccess>]
module internal Lmn.Core.ResidualScores

/// How much of each node's d was estimated from that node: 1 if its own, 1/N if shared, and 0 if absent or on a boundary.
let private memoryShares (residuals: Residuals) =
    let n = residuals.Nodes
    match
        residuals.Fit.Coefficients
        |> List.filter _.Role.IsD
        |> List.map (fun row -> if row.OnBoundary then 0.0 else 1.0)
    with
    | [] -> Array.create n 0.0
    | [ shared ] -> Array.create n (shared / float n)
    | own -> List.toArray own

/// Ljung-Box: n (n+2) Σ_h r_h² / n_h, with n_h the pairs observed at lag h. A node loses a degree of freedom for each
/// α and d of its own, and 1/N for each that it shares.
let autocorrelation (lags: int) (residuals: Residuals) : Score[] =
    let y, mask, spec = residuals.Standard, residuals.Mask, residuals.Fit.Spec
    let alphas =
        float spec.Lags
        / (if spec.Family.IsNetwork && spec.Alpha = Global then float residuals.Nodes else 1.0)
    let test i (node: string) memory =
        let n = float residuals.Shapes[i].Count
        let terms =
            [| for h in 1..lags do
                   let pairs = Moments.lagged mask mask h i
                   if pairs > 0.0 then
                       pown (Moments.lagged y y h i / n) 2 / pairs |]
        let freedom = float terms.Length - alphas - memory
        if freedom <= 0.0 then
            let cause = $"Node '{node}' has pairs of residuals at only {terms.Length} of {lags} lags."
            refuseAt ErrorKind.Data (Some node) None cause $"Use more lags, or leave it out ({Remedy.ChooseNodes})."
        Score.chiSquared freedom (n * (n + 2.0) * Array.sum terms)
    Array.mapi2 test (List.toArray residuals.Fit.Model.Nodes) (memoryShares residuals)

/// The sum of the nodes' statistics. Two of them have correlation ρ⁴, which multiplies the variance of the sum by
/// c = Σ_il ρ_il⁴ / N. The sum over c is then close to χ² with 1/c of the degrees of freedom (Satterthwaite).
let jointAutocorrelation (residuals: Residuals) (byNode: Score[]) : Score =
    let c = (residuals.Correlations.Data |> Array.sumBy (fun rho -> pown rho 4)) / float residuals.Nodes
    Score.chiSquared ((byNode |> Array.sumBy _.Freedom.Value) / c) ((byNode |> Array.sumBy _.Value) / c)

/// The averages of other nodes' residuals to test: each stage of the fit and the next, or with no graph all the others.
let private others (residuals: Residuals) (e: Mat) =
    let fit, y = residuals.Fit, residuals.Standard
    match fit.Model.Parameters.Autoregression with
    | Autoregression.Network(graph, _, _) when not graph.Edges.IsEmpty ->
        [| for edgeType in graph.EdgeTypes do
               for w in Neighbours.upTo (1 + List.fold max 0 fit.Spec.Stages) edgeType graph -> Neighbours.average w e |]
    | _ ->
        let sums = Product.times (Mat.init 1 y.Rows (fun _ _ -> 1.0)) y
        [| Mat.init y.Rows y.Cols (fun i t -> residuals.Shapes[i].Deviation * (sums[0, t] - y[i, t])) |]

/// A score test for more β. At lag h, u_t = e_{t+h}ᵀ Σ⁻¹ W e_t has mean zero for each W, so (Σu)ᵀ (Σ u uᵀ)⁻¹ (Σu) is χ²
/// for any number of nodes and any correlation between them. The part due to W = I, a node's own past, is taken out.
let spillover (residuals: Residuals) : Score =
    let fit, e = residuals.Fit, Observed.centred residuals.Raw
    let spec, weighted = fit.Spec, Mat.copy e
    // The weights are those of the fit, so that each β it estimated costs one degree of freedom.
    if spec.Family.IsGnar && spec.Method.IsConditional && Panel.missing fit.Panel = 0 then
        Mat.scale (1.0 / Mat.dot e e) weighted
    else
        Sigma.solve fit.Model.Process.Sigma weighted
    let sources, lags = Array.append [| e |] (others residuals e), spec.Lags + 4
    let atLag h =
        let u = Mat(sources.Length, e.Cols - h)
        for r in 0 .. sources.Length - 1 do
            for i in 0 .. e.Rows - 1 do
                Simd.addProduct (weighted.Row(i).Slice h) (sources[r].Row i) (u.Row r)
        let sums, squares = Array.init u.Rows (fun r -> Array.sum (u.Row(r).ToArray())), Product.gram u
        let explained count =
            let solved = Array.take count sums
            NormalEquations.solve (squares.Block(0, 0, count, count)) (Mat.column solved)
            Vec.dot solved sums
        explained u.Rows - explained 1
    let fitted =
        if spec.Family.IsNetwork then
            List.sum spec.Stages * spec.Graph.EdgeTypes.Length
        else
            spec.Lags
    Score.chiSquared (float (lags * (sources.Length - 1) - fitted)) (Array.sumBy atLag [| 1..lags |])

/// The larger in size of the scores for skewness and kurtosis. Unlike Jarque-Bera it keeps its level far into the
/// tail, where a test of many nodes reads it.
let normality (sample: Moments) : Score =
    let z = max (abs (Moments.skewnessScore sample)) (abs (Moments.kurtosisScore sample))
    let either = 2.0 * Score.normalTail z
    { Value = z; Freedom = None; Tail = either * (2.0 - either) }

/// The local Whittle d of each node's residuals, and the signed root of its likelihood ratio, one-sided. It uses T^0.6
/// frequencies: few enough that the fitted d, which rests on all of them, takes little from its variance.
let longMemory (residuals: Residuals) : (float * Score)[] =
    let test node (periodogram: float[]) =
        let found = LocalWhittle.minimise node (Array.take (int (float residuals.Rows ** 0.6)) periodogram)
        let z = float (sign found.Memory) * sqrt found.Ratio
        found.Memory, { Value = z; Freedom = None; Tail = Score.normalTail z }
    Array.map2 test (List.toArray residuals.Fit.Model.Nodes) residuals.Periodograms

/// The mean and the largest correlation, and Breusch and Pagan's Σ_{i<l} (n_il − 1) ρ_il².
/// None if no two nodes have rows in common.
let crossCorrelation (residuals: Residuals) : (float * float * Score) option =
    let rho, shared = residuals.Correlations, residuals.SharedRows
    let mutable pairs, sum, largest, statistic = 0.0, 0.0, 0.0, 0.0
    for i in 0 .. residuals.Nodes - 1 do
        for l in 0 .. i - 1 do
            if shared[i, l] > 2.0 then
                pairs <- pairs + 1.0
                sum <- sum + rho[i, l]
                largest <- System.Double.MaxMagnitude(largest, rho[i, l])
                statistic <- statistic + (shared[i, l] - 1.0) * rho[i, l] * rho[i, l]
    if pairs = 0.0 then None else Some(sum / pairs, largest, Score.chiSquared pairs statistic)
