/// The autoregression as one step of a state S_t = (Y_t, .., Y_{t−p+1}): S_t = F S_{t−1} + noise.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Companion

/// F, with [A_1 .. A_p] as its first N rows.
let matrix (lags: Sparse[]) : Mat =
    let n = lags[0].Size
    let f = Mat.init (n * lags.Length) (n * lags.Length) (fun i j -> if i = j + n then 1.0 else 0.0)
    lags |> Array.iteri (fun j lag -> Mat.copyTo (Sparse.toMat lag) (f.Block(0, j * n, n, n)))
    f

/// Scales to unit length, and gives the log of the length it had.
let private normalise (x: Mat) =
    let length = sqrt (Mat.dot x x)
    if length > 0.0 then
        Mat.scale (1.0 / length) x
    log length

/// Gelfand's formula ‖F^n‖^{1/n} at n = 2^44, by squaring. Unlike an eigendecomposition it suits a defective F.
let private radiusBySquaring (f: Mat) =
    let mutable power = f
    let mutable next = Mat(f.Rows, f.Rows)
    let mutable logRadius = normalise power
    for k in 1..44 do
        Mat.clear next
        Product.add 1.0 power power next
        logRadius <- logRadius + normalise next / pown 2.0 k
        let spare = power
        power <- next
        next <- spare
    exp logRadius

/// The growth rate of one sequence under the sparse recursion, good to about 1e-3.
let private radiusByIteration (lags: Sparse[]) =
    let n, steps = lags[0].Size, 1000
    let state = Mat.init lags.Length n (fun j i -> 1.5 + cos (float (i * i + j)))
    let next = Array.zeroCreate n
    let mutable logGrowth = 0.0
    for step in 1 .. 2 * steps do
        System.Array.Clear next
        lags
        |> Array.iteri (fun j a -> Sparse.iter a (fun i l entry -> next[i] <- next[i] + a.Values[entry] * state[j, l]))
        Array.blit state.Data 0 state.Data n (state.Data.Length - n)
        Array.blit next 0 state.Data 0 n
        let growth = normalise state
        if step > steps then
            logGrowth <- logGrowth + growth
    exp (logGrowth / float steps)

/// With B = Σ_j |A_j|, max_i (Bv)_i / v_i for any positive v: below 1, the process is stationary. For v = 1 these are
/// the paper's row sums, and each step of the power method tightens them.
let private rowSumBounds (lags: Sparse[]) =
    Array.create lags[0].Size 1.0
    |> Seq.unfold (fun v ->
        let image = Array.zeroCreate v.Length
        for lag in lags do
            Sparse.iter lag (fun i l entry -> image[i] <- image[i] + abs lag.Values[entry] * v[l])
        Some(Array.max (Array.map2 (/) image v), Vec.addScaled 0.1 v image))

/// The spectral radius of F.
let radius (lags: Sparse[]) : float =
    if lags[0].Size * lags.Length <= 500 then
        radiusBySquaring (matrix lags)
    else
        radiusByIteration lags

/// Closer to a unit root than this, the stationary covariance is lost to rounding.
[<Literal>]
let private LargestRadius = 0.9999999

let isStationary (lags: Sparse[]) : bool =
    rowSumBounds lags |> Seq.truncate 20 |> Seq.exists (fun bound -> bound < LargestRadius)
    || radius lags < LargestRadius

/// F, F², F⁴, .. until they vanish.
let powers (scratch: Scratch) (f: Mat) : Mat list =
    f
    |> List.unfold (fun power ->
        let size = Mat.dot power power
        if size < 1e-26 || not (size < 1e300) then
            None
        else
            Some(power, Product.into scratch power power))

/// Solves P = F P Fᵀ + source by doubling, given the powers of F. With their transposes it solves the adjoint equation.
let lyapunov (scratch: Scratch) (powers: Mat list) (source: Mat) : Mat =
    let p = scratch.Copy source
    for power in powers do
        use inner = new Scratch()
        Product.add 1.0 (Product.into inner power p) power.T p
    p
