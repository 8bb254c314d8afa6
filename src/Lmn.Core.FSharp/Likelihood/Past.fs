/// Cov(Qᵀr), where r is what the unobserved past adds to the filtered data. No infinite sum is cut short.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Past

/// NK × NK
type Covariance = Reversible<Mat, ToGradient>

/// P = F P Fᵀ + source. Its reverse pass adds the derivative in the lags, and gives that in the source.
let private stationary (scratch: Scratch) (n: int) (f: Mat) (source: Mat) =
    let powers = Companion.powers scratch f
    let p = Companion.lyapunov scratch powers source
    let pull (pBar: Mat) (lagsBar: Mat) =
        Mat.addTranspose pBar
        Mat.scale 0.5 pBar
        let sourceBar = Companion.lyapunov scratch (powers |> List.map _.T) pBar
        Product.add 2.0 (Product.into scratch (sourceBar.RowRange(0, n)) f) p lagsBar
        sourceBar
    { Value = p; Pull = pull }

/// A square of the state's size with these values in its first N rows and columns.
let inline private padded (n: int) (size: int) ([<InlineIfLambda>] value: int -> int -> float) =
    Mat.init size size (fun i l -> if i < n && l < n then value i l else 0.0)

let inline private eachPair (n: int) ([<InlineIfLambda>] visit: int -> int -> unit) =
    for i in 0 .. n - 1 do
        for l in 0 .. n - 1 do
            visit i l

/// The state of the autoregression when it is driven by white noise.
let private whiteState (scratch: Scratch) (proc: Process) (f: Mat) =
    let state = stationary scratch proc.Nodes f (padded proc.Nodes f.Rows (Sigma.item proc.Sigma))
    let pullState stateBar lagsBar (gradient: Gradient) =
        let sourceBar = state.Pull stateBar lagsBar
        eachPair proc.Nodes (fun i l -> gradient.AddSigma(i, l, sourceBar[i, l]))
    { Value = state.Value; Pull = pullState }

let private pulseLift (basis: Basis) (proc: Process) =
    Presample.lift basis proc.Lags.Length proc.Nodes (fun _ t -> if t = 0 then 1.0 else 0.0)

/// x ← A(L) x in the basis, which is I − Σ_j A_j ⊗ QᵀL^jQ, or its transpose. On the way, passes each (I ⊗ shift) x.
let private autoregress (basis: Basis) (proc: Process) (transposed: bool) (observe: int -> Mat -> unit) (x: Mat) =
    use scratch = new Scratch()
    let n, k = proc.Nodes, basis.Size
    let shift j =
        let s = if transposed then Mat.copy basis.Shifts[j].T else basis.Shifts[j]
        let y = scratch.Take(x.Rows, x.Cols)
        Work.each (2.0 * float k * float x.Rows * float x.Cols) n (fun i ->
            Mat.clear (y.RowRange(i * k, k))
            Product.add 1.0 s (x.RowRange(i * k, k)) (y.RowRange(i * k, k)))
        y.Reshape(n, k * x.Cols)
    Array.init proc.Lags.Length shift
    |> Array.iteri (fun j shifted ->
        observe j shifted
        let lag = if transposed then Sparse.transpose proc.Lags[j] else proc.Lags[j]
        Sparse.add -1.0 lag shifted (x.Reshape(n, k * x.Cols)))

/// GNAR: r = b.
let private shortMemory (scratch: Scratch) (basis: Basis) (proc: Process) : Covariance =
    let n, f = proc.Nodes, Companion.matrix proc.Lags
    let size = n * basis.Size
    let { Value = state; Pull = pullState } = whiteState scratch proc f
    let c = scratch.Zeros(size, size)
    let pullStart = Presample.addHalf scratch n f (pulseLift basis proc) state (scratch.Zeros(size, f.Rows)) c
    Mat.addTranspose c
    let pull cBar (gradient: Gradient) =
        let lagsBar = Mat(n, f.Rows)
        pullState (pullStart cBar lagsBar).StateBar lagsBar gradient
        gradient.AddLags lagsBar
    { Value = c; Pull = pull }

/// FIGNAR: r = b + A(L) v, where v comes from the past of the autoregression Y.
/// With G(x) = Σ_h x^h Cov(S_h, Y_0) = (I − xF)⁻¹ P, the states have g = G − P/2.
let private differenceFirst (scratch: Scratch) (basis: Basis) (proc: Process) : Covariance =
    let n, f = proc.Nodes, Companion.matrix proc.Lags
    let tails = Tails.create scratch basis proc.D
    let count, rest = tails.Poles.X.Length, tails.Poles.Rest
    let filter = autoregress basis proc false (fun _ _ -> ())
    let { Value = state; Pull = pullState } = whiteState scratch proc f
    let resolvents = Resolvents(scratch, f, n, tails.Poles.X, fun _ -> state.ColRange(0, n))
    let g = resolvents.Values
    let { Value = half; Pull = pullTails } =
        Tails.halfCovariance scratch tails true (fun l ->
            Mat.init n count (fun i j -> g[i, j * n + l] - 0.5 * state[i, l]))
    let c = scratch.Copy half
    filter c
    Mat.transpose c
    filter c

    // Against the state, pole 0 counts with its own weight.
    let e = tails.Loadings
    let withSlowest (rows: Mat) (slowest: int -> int -> float) =
        let result = scratch.Copy rows
        Mat.fill (result.ColRange(0, 1)) (fun row _ -> slowest row (row / basis.Size))
        result
    let loadings =
        { Value = withSlowest e.Value (fun row i -> e.Value[row, 0] * rest.Value[i, 0])
          Slope =
            lazy
                (withSlowest e.Slope.Value (fun row i ->
                    e.Slope.Value[row, 0] * rest.Value[i, 0] + e.Value[row, 0] * rest.Slope.Value[i, 0])) }
    let { Value = unfiltered; Pull = pullCross } = Tails.contract scratch n loadings g
    let cross = scratch.Copy unfiltered
    filter cross
    let pullStart = Presample.addHalf scratch n f (pulseLift basis proc) state cross c
    Mat.addTranspose c

    let pull (cBar: Mat) (gradient: Gradient) =
        let pullFilter factor (input: Mat) =
            autoregress basis proc true (fun j shifted ->
                Sparse.addOuter -factor proc.Lags[j] shifted (input.Reshape(n, shifted.Cols)) gradient.Lags[j])
        let lagsBar, gBar = Mat(n, f.Rows), scratch.Zeros(g.Rows, g.Cols)
        let start = pullStart cBar lagsBar
        let stateBar, crossBar = start.StateBar, start.CrossBar
        pullFilter 1.0 unfiltered crossBar
        pullCross crossBar gBar gradient
        // A(L) acts on both sides of a symmetric matrix, so one side's derivative counts twice.
        autoregress basis proc true (fun _ _ -> ()) cBar
        Mat.transpose cBar
        Mat.addTranspose half
        pullFilter 2.0 half cBar
        pullTails cBar gradient (fun l bar ->
            for i in 0 .. n - 1 do
                for j in 0 .. count - 1 do
                    gBar[i, j * n + l] <- gBar[i, j * n + l] + bar[i, j]
                    stateBar[i, l] <- stateBar[i, l] - 0.5 * bar[i, j])
        resolvents.Pull(gBar, lagsBar)
        for j in 0 .. count - 1 do
            Mat.add 1.0 (gBar.ColRange(j * n, n)) (stateBar.ColRange(0, n))
        pullState stateBar lagsBar gradient
        gradient.AddLags lagsBar
    { Value = c; Pull = pull }

/// Half of Cov(v), when v comes from the past of the white noise itself, whose states have g = Σ/2.
let private whiteTails (scratch: Scratch) (tails: Tails) (proc: Process) : Covariance =
    let n, count = proc.Nodes, tails.Poles.X.Length
    let g l =
        let result = Mat(n, count)
        for i in 0 .. n - 1 do
            result.Row(i).Fill(0.5 * Sigma.item proc.Sigma i l)
        result
    let { Value = half; Pull = pullTails } = Tails.halfCovariance scratch tails proc.Sigma.IsDense g
    let ones = Array.create count 1.0
    let pull vBar (gradient: Gradient) =
        pullTails vBar gradient (fun l bar ->
            for i in 0 .. n - 1 do
                gradient.AddSigma(i, l, 0.5 * Simd.dot (bar.Row i) (System.Span ones)))
    { Value = half; Pull = pull }

/// The conditional GNARFI likelihood, in which X is zero before the sample: r = v.
let noiseOnly (scratch: Scratch) (basis: Basis) (proc: Process) : Covariance =
    let tails = whiteTails scratch (Tails.create scratch basis proc.D) proc
    Mat.addTranspose tails.Value
    tails

/// G_j = Cov(S, s_j) = (I − x_j F)⁻¹ diag((1−x_j)^−d) Σ, when the autoregression is driven by fractional noise.
let private drivenResolvents (scratch: Scratch) (poles: Poles) (proc: Process) (f: Mat) =
    let n, count = proc.Nodes, poles.X.Length
    let gram, w = poles.Gram, poles.Weights
    let d, total = proc.D, poles.Total
    // Pole 0 takes what the others leave of φ_il(−1) = φ_il(0) d_l / (1 − d_i).
    let remainder (ahead: int -> int -> float) (left: Mat) (right: Mat) =
        let result = Mat.init n n (fun i l -> ahead i l / (1.0 - d[i]))
        Product.add -1.0 left right.T result
        result
    let slowest = remainder (fun i l -> total.Value[i, l] * d[l]) gram.Value w.Value
    let share j i l = if j = 0 then slowest[i, l] else gram.Value[i, j]
    let source j =
        Mat.init f.Rows n (fun i l -> if i < n then Sigma.item proc.Sigma i l * share j i l else 0.0)
    let resolvents = Resolvents(scratch, f, n, poles.X, source)
    let pull (gBar: Mat) lagsBar (gradient: Gradient) =
        resolvents.Pull(gBar, lagsBar)
        let gramSlope, slope = gram.Slope.Value, total.Slope.Value
        let byRow = remainder (fun i l -> (slope[i, l] + total.Value[i, l] / (1.0 - d[i])) * d[l]) gramSlope w.Value
        let byColumn = remainder (fun i l -> slope[l, i] * d[l] + total.Value[i, l]) gram.Value w.Slope.Value
        eachPair n (fun i l ->
            if i = l || proc.Sigma.IsDense then
                let sigma = Sigma.item proc.Sigma i l
                gradient.AddD(l, gBar[i, l] * sigma * byColumn[i, l])
                for j in 0 .. count - 1 do
                    gradient.AddSigma(i, l, gBar[i, j * n + l] * share j i l)
                    gradient.AddD(i, gBar[i, j * n + l] * sigma * (if j = 0 then byRow[i, l] else gramSlope[i, j])))
    { Value = resolvents.Values; Pull = pull }

/// GNARFI: r = D(L) b + v, where v comes from the past of the white noise.
let private differenceLast (scratch: Scratch) (basis: Basis) (proc: Process) : Covariance =
    let n, f = proc.Nodes, Companion.matrix proc.Lags
    let tails = Tails.create scratch basis proc.D
    let poles = tails.Poles
    let { Value = c; Pull = pullTails } = whiteTails scratch tails proc
    let { Value = g; Pull = pullResolvents } = drivenResolvents scratch poles proc f
    let { Value = cross; Pull = pullCross } = Tails.contract scratch n tails.Loadings g

    // S_t = F S_{t−1} + Z_t, and Z_t is correlated with S_{t−1}: Cov(Z_t, S_{t−1}) = Σ_j w_j G_jᵀ.
    let stepped (w: Mat) slowest = Mat.init n w.Cols (fun i j -> if j = 0 then slowest else w[i, j])
    let weights =
        { Value = stepped poles.Weights.Value 1.0
          Slope = lazy (stepped poles.Weights.Slope.Value 0.0) }
    let { Value = ahead; Pull = pullAhead } = Tails.contract scratch n weights g
    let source = padded n f.Rows (fun i l -> 0.5 * Sigma.item proc.Sigma i l * poles.Total.Value[i, l])
    Product.add 1.0 ahead f.T (source.RowRange(0, n))
    Mat.addTranspose source
    let { Value = state; Pull = pullState } = stationary scratch n f source

    let liftOf (sequences: Mat) = Presample.lift basis proc.Lags.Length n (fun i t -> sequences[i, t])
    let pullStart = Presample.addHalf scratch n f (liftOf tails.Pi.Value) state cross c
    Mat.addTranspose c

    let pull (cBar: Mat) (gradient: Gradient) =
        let lagsBar, gBar = Mat(n, f.Rows), scratch.Zeros(g.Rows, g.Cols)
        let start = pullStart cBar lagsBar
        let liftSlope, k = liftOf tails.Pi.Slope.Value, basis.Size
        for i in 0 .. n - 1 do
            gradient.AddD(i, Mat.dot (start.LiftBar.Value.RowRange(i * k, k)) (liftSlope.RowRange(i * k, k)))
        let sourceBar = pullState start.StateBar lagsBar
        eachPair n (fun i l ->
            gradient.AddSigma(i, l, sourceBar[i, l] * poles.Total.Value[i, l])
            gradient.AddD(i, 2.0 * sourceBar[i, l] * Sigma.item proc.Sigma i l * poles.Total.Slope.Value[i, l]))
        Product.add 2.0 (sourceBar.Block(0, 0, n, n)) ahead lagsBar
        let aheadBar = Product.into scratch (sourceBar.RowRange(0, n)) f
        Mat.scale 2.0 aheadBar
        pullAhead aheadBar gBar gradient
        pullCross start.CrossBar gBar gradient
        pullResolvents gBar lagsBar gradient
        pullTails cBar gradient
        gradient.AddLags lagsBar
    { Value = c; Pull = pull }

let covariance (scratch: Scratch) (basis: Basis) (proc: Process) : Covariance =
    match proc.Order with
    | DifferenceFirst -> differenceFirst scratch basis proc
    | DifferenceLast -> differenceLast scratch basis proc
    | NoDifference -> shortMemory scratch basis proc
