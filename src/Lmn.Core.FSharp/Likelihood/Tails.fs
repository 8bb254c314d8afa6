namespace Lmn.Core

open System
open System.Numerics
open System.Runtime.CompilerServices

/// v, what the past of a series Y adds when (1−L)^d is run on (1−L)^−d Y with zeros before row 1.
/// In the basis, v_i = Σ_j E_i[·,j] s_ij, with the states s_ij = Σ_n x_j^n Y_i[−n]. Rows are (node, basis vector).
type internal Tails =
    {
        Poles: Poles
        /// N × T: the coefficients of (1−L)^d.
        Pi: Dual
        /// NK × J: E, times the weight of each pole but pole 0.
        Loadings: Dual
    }

[<RequireQualifiedAccess>]
module internal Tails =
    /// Takes a node l and the derivative in its g.
    type PullStates = int -> Mat -> unit

    /// Takes the derivative in V, adds that in d, and passes on the derivative in each g.
    type PullCovariance = Mat -> Gradient -> PullStates -> unit

    /// Takes the derivative in a contraction, and adds those in G, its second argument, and in d.
    type PullContraction = Mat -> Mat -> Gradient -> unit

    /// (1−L)^d [1, x, x², ..] at the skeleton rows, for every pole: z_t = x z_{t−1} + π_t.
    [<MethodImpl(Simd.Hot)>]
    let private respond (poles: float[]) (skeleton: int[]) (pi: Span<float>) (samples: Mat) =
        let width = Vector<float>.Count
        let x = Array.zeroCreate ((poles.Length + width - 1) / width * width)
        let z = Array.zeroCreate x.Length
        poles.CopyTo(x, 0)
        let xs = &x[0]
        let zs = &z[0]
        let mutable t = 0
        for s in 0 .. skeleton.Length - 1 do
            while t <= skeleton[s] do
                // The floor keeps decayed states out of the subnormal range, where arithmetic is slow.
                let a = Vector(pi[t] + 1e-100)
                let mutable j = 0
                if t + 3 <= skeleton[s] then
                    let b = Vector(pi[t + 1])
                    let c = Vector(pi[t + 2])
                    let d = Vector(pi[t + 3])
                    while j < x.Length do
                        let pole = Simd.load &xs j
                        Simd.store
                            &zs
                            j
                            (Simd.fma pole (Simd.fma pole (Simd.fma pole (Simd.fma pole (Simd.load &zs j) a) b) c) d)
                        j <- j + width
                    t <- t + 4
                else
                    while j < x.Length do
                        Simd.store &zs j (Simd.fma (Simd.load &xs j) (Simd.load &zs j) a)
                        j <- j + width
                    t <- t + 1
            Span(z, 0, poles.Length).CopyTo(samples.Row s)

    /// Each node's rows times its weights, with pole 0 times the given number.
    let private weigh (scratch: Scratch) (rows: Mat) (weights: Mat) (first: float) =
        let k = rows.Rows / weights.Rows
        let result = scratch.Take(rows.Rows, rows.Cols)
        for row in 0 .. rows.Rows - 1 do
            Simd.multiply (rows.Row row) (weights.Row(row / k)) (result.Row row)
            result[row, 0] <- first * rows[row, 0]
        result

    let create (scratch: Scratch) (basis: Basis) (d: float[]) : Tails =
        let poles = Poles.create basis.Rows d
        let k, count = basis.Size, poles.X.Length
        let responses (sequences: Mat) =
            let result = scratch.Zeros(d.Length * k, count)
            let samples = scratch.Take(d.Length * k, count)
            Work.each (4.0 * float d.Length * float count * float basis.Rows) d.Length (fun i ->
                respond poles.X basis.Skeleton (sequences.Row i) (samples.RowRange(i * k, k))
                Product.add 1.0 basis.FromSkeleton (samples.RowRange(i * k, k)) (result.RowRange(i * k, k)))
            result
        let pi = Fractional.table scratch d basis.Rows
        let piSlope = lazy (Fractional.slopeTable scratch d pi)
        let e = responses pi
        let slope () =
            let result = weigh scratch (responses piSlope.Value) poles.Weights.Value 1.0
            Mat.add 1.0 (weigh scratch e poles.Weights.Slope.Value 0.0) result
            result
        { Poles = poles
          Pi = { Value = pi; Slope = piSlope }
          Loadings = { Value = weigh scratch e poles.Weights.Value 1.0; Slope = lazy (slope ()) } }

    /// target[row] += (pole 0 of that row of the loadings) × (its node's row of the factors)
    let private addSlowest (loadings: Mat) (factors: Mat) (target: Mat) =
        let k = loadings.Rows / factors.Rows
        for row in 0 .. loadings.Rows - 1 do
            Simd.addScaled loadings[row, 0] (factors.Row(row / k)) (target.Row row)

    /// loadings × matrix, with pole 0's share supplied by each pair of (loadings, factors).
    let private gramProduct (scratch: Scratch) (loadings: Mat) (matrix: Mat) (slowest: (Mat * Mat) list) =
        let result = Product.into scratch loadings matrix
        for rows, factors in slowest do
            addSlowest rows factors result
        result

    /// H, half of V = Cov(v), when Cov(s_ij, s_lj′) = (g_il[j′] + g_li[j]) / (1 − x_j x_j′): V = H + Hᵀ and
    /// H_il = E_i Gram_il diag(g_il) E_lᵀ. The function g gives N × J for node l. Unless coupled, only g_ll counts.
    let halfCovariance
        (scratch: Scratch)
        (tails: Tails)
        (coupled: bool)
        (g: int -> Mat)
        : Reversible<Mat, PullCovariance> =
        let poles, e = tails.Poles, tails.Loadings.Value
        let n, count, size = poles.Total.Value.Rows, e.Cols, e.Rows
        let k = size / n
        let cost = 2.0 * float size * float (if coupled then size else k) * float count
        let partners l = if coupled then 0, size else l * k, k
        // E_i Gram_il is the same for every l but in the column of pole 0, which is column l of slow.
        let fast = gramProduct scratch e poles.Cauchy [ e, poles.Edge.Value ]
        let slow = gramProduct scratch e poles.Edge.Value.T [ e, poles.Corner.Value ]
        let leftFactor (inner: Scratch) l (weights: Mat) =
            let first, rows = partners l
            let m = inner.Take(rows, count)
            for row in first .. first + rows - 1 do
                Simd.multiply (fast.Row row) (weights.Row(row / k)) (m.Row(row - first))
                m[row - first, 0] <- slow[row, l] * weights[row / k, 0]
            m

        let h = scratch.Zeros(size, size)
        Work.each cost n (fun l ->
            use inner = new Scratch()
            let first, rows = partners l
            Product.add 1.0 (leftFactor inner l (g l)) (e.RowRange(l * k, k)).T (h.Block(first, l * k, rows, k)))

        let pull (vBar: Mat) (gradient: Gradient) (pullG: PullStates) =
            let eSlope, edgeSlope, cornerSlope =
                tails.Loadings.Slope.Value, poles.Edge.Slope.Value, poles.Corner.Slope.Value
            let fastSlope = gramProduct scratch eSlope poles.Cauchy [ eSlope, poles.Edge.Value; e, edgeSlope ]
            let slowByRow = gramProduct scratch eSlope poles.Edge.Value.T [ eSlope, poles.Corner.Value; e, cornerSlope ]
            let slowByColumn = gramProduct scratch e edgeSlope.T [ e, Mat.copy cornerSlope.T ]
            let shares = Mat(n, n)
            Work.each (2.0 * cost) n (fun l ->
                use inner = new Scratch()
                let first, rows = partners l
                let weights = g l
                let eBar = Product.into inner (vBar.Block(l * k, first, k, rows)) (leftFactor inner l weights)
                let mBar = Product.into inner (vBar.Block(first, l * k, rows, k)) (e.RowRange(l * k, k))
                let gBar, moved = inner.Zeros(n, count), inner.Zeros(n, count)
                let mutable own = Mat.dot eBar (eSlope.RowRange(l * k, k))
                for row in first .. first + rows - 1 do
                    let i, bar = row / k, mBar[row - first, 0]
                    Simd.addProduct (mBar.Row(row - first)) (fast.Row row) (gBar.Row i)
                    Simd.addProduct (mBar.Row(row - first)) (fastSlope.Row row) (moved.Row i)
                    gBar[i, 0] <- gBar[i, 0] + bar * slow[row, l]
                    moved[i, 0] <- moved[i, 0] + bar * slowByRow[row, l]
                    own <- own + bar * weights[i, 0] * slowByColumn[row, l]
                for i in 0 .. n - 1 do
                    shares[l, i] <- Simd.dot (moved.Row i) (weights.Row i) + (if i = l then own else 0.0)
                Mat.scale 2.0 gBar
                pullG l gBar)
            for l in 0 .. n - 1 do
                Simd.addScaled 2.0 (shares.Row l) (Span gradient.D)
        { Value = h; Pull = pull }

    /// For each node l, its rows of the loadings times column l of every G_j: Cov(v, state) and the like.
    let contract (scratch: Scratch) (n: int) (loadings: Dual) (g: Mat) : Reversible<Mat, PullContraction> =
        let k = loadings.Value.Rows / n
        let cost = 4.0 * float loadings.Value.Rows * float g.Rows * float loadings.Value.Cols
        let own (rows: Mat) l = rows.RowRange(l * k, k)
        let result = scratch.Zeros(n * k, g.Rows)
        Work.each cost n (fun l -> Product.add 1.0 (own loadings.Value l) (Resolvents.ByNode(g, n, l)).T (own result l))
        let pull (bar: Mat) (gBar: Mat) (gradient: Gradient) =
            let slope = loadings.Slope.Value
            Work.each (2.0 * cost) n (fun l ->
                use inner = new Scratch()
                Mat.add 1.0 (Product.into inner (own bar l).T (own loadings.Value l)) (Resolvents.ByNode(gBar, n, l))
                gradient.AddD(l, Mat.dot (Product.into inner (own bar l) (Resolvents.ByNode(g, n, l))) (own slope l)))
        { Value = result; Pull = pull }
