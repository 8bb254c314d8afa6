namespace Lmn.Core

/// Which likelihood to use.
[<RequireQualifiedAccess>]
type Method =
    /// The Gaussian likelihood of the stationary process.
    | Exact
    /// The data is taken as zero before its first row, and all rows count. For GNARFI and VARFI this is the paper's
    /// conditional likelihood, in which the fractional noise stays stationary. For the others it is least squares.
    | Conditional

/// The inverse covariance of T rows of a process, in factors. The filtered data u = Π x is white noise outside the
/// span of Q, and w = Qᵀu has covariance C, so Cov(x)⁻¹ = Πᵀ [Σ⁻¹ ⊗ (I − QQᵀ) + Q C⁻¹ Qᵀ] Π.
type internal Precision =
    {
        Filters: Filters
        Basis: Basis
        /// C = Σ ⊗ I + Cov(Qᵀr)
        Inside: Cholesky
        PullInside: ToGradient
        /// Whether the fractional noise has a past, or starts from rest.
        IsStationary: bool
    }

/// Cov(u)⁻¹ u, in its two parts.
type internal Solved =
    {
        /// N × T: Σ⁻¹ u⊥
        Outside: Mat
        /// NK × 1: C⁻¹ w
        Inside: Mat
        /// uᵀ Cov(u)⁻¹ u
        Quadratic: float
    }

[<RequireQualifiedAccess>]
module internal Precision =
    /// The basis that a likelihood needs. With few gaps it also has to span the filters' own coefficients.
    let basis (method: Method) (order: Order) (lags: int) (denseSigma: bool) (gaps: bool) (rows: int) : Basis =
        let leading = if gaps then lags + 2 else lags
        let tolerance = if order = NoDifference then None else Some Basis.Tolerance
        if method = Method.Exact || gaps || (order = DifferenceLast && denseSigma) then
            Basis.get rows leading tolerance
        else
            Basis.empty rows

    /// Refuses a problem whose matrix C, with its working copies, cannot be held.
    let requireMemory (nodes: int) (basis: Basis) (fix: string) : unit =
        let what = $"The exact computation for {nodes} nodes and {basis.Rows} rows"
        Limits.requireMemory what (4 + basis.Shifts.Length) ((float nodes * float basis.Size) ** 2.0) fix

    /// None if C is not positive definite to working precision.
    let create (scratch: Scratch) (method: Method) (basis: Basis) (proc: Process) : Precision option =
        let n, k = proc.Nodes, basis.Size
        let { Value = c; Pull = pullPast } =
            if k > 0 && method = Method.Exact then Past.covariance scratch basis proc
            elif k > 0 && proc.Order = DifferenceLast then Past.noiseOnly scratch basis proc
            else { Value = scratch.Zeros(n * k, n * k); Pull = fun _ _ -> () }
        let eachNoiseCell (visit: int -> int -> int -> int -> unit) =
            for i in 0 .. n - 1 do
                for l in (if proc.Sigma.IsDense then 0 else i) .. (if proc.Sigma.IsDense then n - 1 else i) do
                    for m in 0 .. k - 1 do
                        visit i l (i * k + m) (l * k + m)
        eachNoiseCell (fun i l row col -> c[row, col] <- c[row, col] + Sigma.item proc.Sigma i l)
        let pull (cBar: Mat) (gradient: Gradient) =
            eachNoiseCell (fun i l row col -> gradient.AddSigma(i, l, cBar[row, col]))
            pullPast cBar gradient
        // With no basis to hold the past of the fractional noise, the scaled filter accounts for it.
        let filters = Filters(scratch, proc, basis.Rows, k = 0 && proc.Order = DifferenceLast)
        Cholesky.overwrite c
        |> Option.map (fun factor ->
            { Filters = filters
              Basis = basis
              Inside = factor
              PullInside = pull
              IsStationary = method.IsExact || proc.Order = DifferenceLast })

    /// Of the process with zeros before its first row, as the recursive forecast takes it.
    let fromRest (scratch: Scratch) (rows: int) (proc: Process) : Precision =
        { Filters = Filters(scratch, proc, rows, false)
          Basis = Basis.empty rows
          Inside = { Square = Mat(0, 0) }
          PullInside = fun _ _ -> ()
          IsStationary = false }

    let logDeterminant (precision: Precision) : float =
        float (precision.Basis.Rows - precision.Basis.Size)
        * Sigma.logDeterminant precision.Filters.Process.Sigma
        + Cholesky.logDeterminant precision.Inside
        + precision.Filters.LogDeterminant

    let solve (scratch: Scratch) (precision: Precision) (u: Mat) : Solved =
        let q = precision.Basis.Vectors
        let w = (Product.times u q.T).Reshape(u.Rows * q.Rows, 1)
        let rest = scratch.Copy u
        Product.add -1.0 (w.Reshape(u.Rows, q.Rows)) q rest
        let outside, inside = scratch.Copy rest, Mat.copy w
        Sigma.solve precision.Filters.Process.Sigma outside
        Cholesky.solve precision.Inside inside
        { Outside = outside
          Inside = inside
          Quadratic = Mat.dot rest outside + Vec.dot w.Data inside.Data }

    /// Cov(u)⁻¹ u, N × T.
    let whole (scratch: Scratch) (precision: Precision) (solved: Solved) : Mat =
        let result = scratch.Copy solved.Outside
        Product.add 1.0 (solved.Inside.Reshape(result.Rows, precision.Basis.Size)) precision.Basis.Vectors result
        result

    /// Cov(u)⁻¹ Π x
    let weigh (scratch: Scratch) (precision: Precision) (x: Mat) : Mat =
        solve scratch precision (precision.Filters.Using(scratch).Run x).Output |> whole scratch precision

    /// Cov(x)⁻¹ x
    let times (scratch: Scratch) (precision: Precision) (x: Mat) : Mat =
        precision.Filters.Using(scratch).Transposed(weigh scratch precision x)
