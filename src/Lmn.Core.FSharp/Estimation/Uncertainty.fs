/// Standard errors. With H the information and s_t the score of row t, the classical covariance is H⁻¹ and the
/// sandwich is H⁻¹ (Σ_t s_t s_tᵀ) H⁻¹. A row's score sums over the nodes, so correlation between them is allowed for.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Uncertainty

let private classical (size: int) (solve: Mat -> unit) =
    let variances = Array.zeroCreate size
    Work.runs (float size ** 3.0) size 240 (fun first count ->
        use scratch = new Scratch()
        let columns = scratch.Zeros(size, count)
        for a in 0 .. count - 1 do
            columns[first + a, a] <- 1.0
        solve columns
        for a in 0 .. count - 1 do
            variances[first + a] <- columns[first + a, a])
    variances

/// Σ_t (H⁻¹ s_t)², with the standardised residuals e moved round in time by the given number of rows.
let private sandwich (size: int) (solve: Mat -> unit) (jacobians: Jacobian[]) (e: Mat) (turn: int) =
    use scratch = new Scratch()
    let scores, rest = scratch.Zeros(size, e.Cols), e.Cols - turn
    jacobians
    |> Array.iteri (fun i jacobian ->
        jacobian.Indices
        |> Array.iteri (fun a index ->
            Simd.addProduct (e.Row(i).Slice turn) (jacobian.Rows.Row a) (scores.Row index)
            Simd.addProduct (e.Row(i).Slice(0, turn)) (jacobian.Rows.Row(a).Slice rest) (scores.Row(index).Slice rest)))
    solve scores
    Array.init size (fun a -> Simd.dot (scores.Row a) (scores.Row a))

/// Under long memory a few early rows carry most of what is known of a level, and their own residuals would make a
/// noisy sandwich. Regressors are fixed, so any pairing of their rows with residual rows serves: this averages many.
let private regressionSandwich (size: int) (solve: Mat -> unit) (jacobians: Jacobian[]) (e: Mat) =
    let turns = min 32 e.Cols
    Work.map (1e3 * float size * float e.Cols) turns (fun k -> sandwich size solve jacobians e (k * (e.Cols / turns)))
    |> Array.transpose
    |> Array.map Array.average

/// The cells that the estimates rest on.
let private counted (problem: Problem) =
    if problem.IsOrdinaryLeastSquares then LeastSquares.mask problem else problem.Observed

/// For θ without Σ, with None for a parameter that the data does not determine.
/// A d on its boundary counts as free: taking it as known would make the errors of α far too small.
let ofCoefficients (problem: Problem) (proc: Process) (x: Mat) (residuals: Mat) : float option[] =
    use scratch = new Scratch()
    let mask = counted problem
    let e, free = scratch.Copy residuals, Array.create problem.Size true
    Columns.mask mask e
    let sigma =
        if problem.IsOrdinaryLeastSquares then
            Diagonal(Array.create problem.Nodes (Mat.dot e e / Array.sum (Problem.counts mask e)))
        else
            proc.Sigma
    Sigma.whiten sigma e
    let errors (scaled: bool) (robust: (Mat -> unit) -> Jacobian[] -> float[]) =
        let filters = Filters(scratch, proc, problem.Rows, scaled)
        let jacobians = Information.jacobians scratch problem filters (filters.Run x) sigma mask
        let information = { Size = problem.Size; Blocks = Information.curvature problem filters jacobians }
        match Symmetric.solver free information with
        | None -> Array.create problem.Size None
        | Some solve ->
            let variances =
                if problem.Settings.StandardErrors.IsClassical then
                    classical problem.Size solve
                else
                    robust solve jacobians
            (variances, Symmetric.undetermined information solve)
            ||> Array.map2 (fun variance undetermined -> if undetermined then None else Some(sqrt variance))
    let plain solve jacobians = sandwich problem.Size solve jacobians e 0
    let withLevels solve jacobians =
        (regressionSandwich problem.Size solve jacobians e)[problem.FirstColumn ..]
        |> Array.append (Array.take problem.FirstColumn (plain solve jacobians))
    let all = errors (LeastSquares.isScaled problem) (if problem.Columns.Length = 0 then plain else withLevels)
    // The likelihood bends sharply just below d = ½. That bend does restrain the other estimates, but an interval
    // for d itself reaches down to where it is gone, so the error of d leaves it out.
    if problem.Memories > 0 && LeastSquares.isScaled problem then
        Array.blit (errors false plain) problem.Pattern.Count all problem.Pattern.Count problem.Memories
    all

/// For the variances, or the lower triangle of a full Σ by rows. Each is in effect a mean of products of residuals.
let ofNoise (problem: Problem) (sigma: Sigma) (residuals: Mat) : float[] =
    let n, rows = problem.Nodes, problem.Rows
    let mask = counted problem
    let seen i t = mask |> Option.forall (fun cells -> cells[i, t] > 0.0)
    let sd = Array.init n (fun i -> sqrt (Sigma.item sigma i i))
    // In standardised units, since fourth powers of the data could overflow.
    let error (pairs: (int * int) list) =
        let i, l = pairs.Head
        let correlation = Sigma.item sigma i l / (sd[i] * sd[l])
        let sums = Array.zeroCreate rows
        let mutable count = 0.0
        for i, l in pairs do
            for t in 0 .. rows - 1 do
                if seen i t && seen l t then
                    sums[t] <- sums[t] + residuals[i, t] / sd[i] * residuals[l, t] / sd[l] - correlation
                    count <- count + 1.0
        let spread =
            if problem.Settings.StandardErrors.IsClassical then
                count * (1.0 + correlation ** 2.0)
            else
                Vec.dot sums sums
        sd[i] * sd[l] * sqrt spread / count
    match problem.Settings.Variance with
    | Variance.Global -> [| error (List.init n (fun i -> i, i)) |]
    | Variance.Individual -> Array.init n (fun i -> error [ i, i ])
    | Variance.Full ->
        [| for i in 0 .. n - 1 do
               for l in 0..i -> error [ i, l ] |]
