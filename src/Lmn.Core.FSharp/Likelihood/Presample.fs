/// What the last p values before the sample add to the first p rows: b_t = Σ_{j>t} A_j Y_{t−j}, or b = B S for the
/// state S. The lift, NK × p, holds the basis coordinates that a unit b_t of each node ends up with.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Presample

/// The coordinates of L^t applied to each node's sequence, for t = 0 .. p−1.
let lift (basis: Basis) (p: int) (n: int) (sequence: int -> int -> float) : Mat =
    let k = basis.Size
    let result = Mat(n * k, p)
    for i in 0 .. n - 1 do
        let samples =
            Mat.init k p (fun s t -> if basis.Skeleton[s] >= t then sequence i (basis.Skeleton[s] - t) else 0.0)
        Product.add 1.0 basis.FromSkeleton samples (result.RowRange(i * k, k))
    result

/// Passes row (i, t) of B and the same entries among [A_1 .. A_p], as one-row views.
let private eachRow (n: int) (b: Mat) (lags: Mat) (visit: Mat -> Mat -> unit) =
    let p = b.Rows / n
    for i in 0 .. n - 1 do
        for t in 0 .. p - 1 do
            visit (b.Block(i * p + t, 0, 1, n * (p - t))) (lags.Block(i, n * t, 1, n * (p - t)))

/// y += (a block-diagonal matrix, with one block per node) × x
let private addByNode (n: int) (block: int -> Mat) (x: Mat) (y: Mat) =
    let inputs, outputs = x.Rows / n, y.Rows / n
    Work.each (8.0 * float y.Rows * float y.Cols * float inputs) n (fun i ->
        Product.add 1.0 (block i) (x.RowRange(i * inputs, inputs)) (y.RowRange(i * outputs, outputs)))

/// The derivatives in Cov(S), in Cov(v, S) and, on demand, in the lift.
type Bars = { StateBar: Mat; CrossBar: Mat; LiftBar: Lazy<Mat> }

/// Takes the derivative in h + hᵀ, and adds that in [A_1 .. A_p] to its second argument.
type Pull = Mat -> Mat -> Bars

/// Adds half of Cov(b) and Cov(b, v) to h, so that h + hᵀ has all of them. It needs Cov(S) and cross = Cov(v, S).
let addHalf (scratch: Scratch) (n: int) (f: Mat) (lift: Mat) (state: Mat) (cross: Mat) (h: Mat) : Pull =
    let k, p = lift.Rows / n, lift.Cols
    let times = Product.into scratch
    let own (rows: Mat) i = rows.RowRange(i * k, k)
    let liftOf (x: Mat) =
        let y = scratch.Zeros(n * k, x.Cols)
        addByNode n (own lift) x y
        y
    let dropOf (x: Mat) =
        let y = scratch.Zeros(n * p, x.Cols)
        addByNode n (fun i -> (own lift i).T) x y
        y
    let b = scratch.Zeros(n * p, n * p)
    eachRow n b f (fun row lags -> Mat.copyTo lags row)
    let bState = times b state
    let lifted = liftOf (times bState b.T)
    let y = times cross b.T
    Mat.add 0.5 lifted y
    addByNode n (own lift) y.T h

    fun cBar lagsBar ->
        let z = dropOf cBar
        let innerBar = dropOf z.T
        let bBar = times z cross
        Product.add 1.0 innerBar bState bBar
        eachRow n bBar lagsBar (Mat.add 2.0)
        let crossBar = times z.T b
        Mat.scale 2.0 crossBar
        let liftBar () =
            let whole, result = scratch.Copy y.T, Mat(n * k, p)
            Mat.add 0.5 lifted.T whole
            Work.each (8.0 * float cBar.Rows * float cBar.Cols) n (fun i ->
                Product.add 2.0 (own cBar i) (whole.RowRange(i * p, p)).T (own result i))
            result
        { StateBar = times b.T (times innerBar b)
          CrossBar = crossBar
          LiftBar = lazy (liftBar ()) }
