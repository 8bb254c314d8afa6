namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// An orthonormal basis Q for everything that the unobserved past can add to T filtered rows: a few leading values,
/// then a mixture of decaying exponentials. It depends on no parameter, and its size K grows as log T.
type internal Basis =
    {
        /// Qᵀ, K × T.
        Vectors: Mat
        /// K rows, in order, whose values determine a sequence in the span.
        Skeleton: int[]
        /// Takes those values to coordinates in Q.
        FromSkeleton: Mat
        /// Qᵀ L^j Q for j = 1, 2, ..
        Shifts: Mat[]
    }

    member this.Size: int = this.Vectors.Rows
    member this.Rows: int = this.Vectors.Cols

[<RequireQualifiedAccess>]
module internal Basis =
    /// Singular values below this, relative to the largest, are left out. The error in ℓ is of the same order.
    [<Literal>]
    let Tolerance = 1e-7

    /// Gram-Schmidt on the rows, longest first, until those left are shorter than the floor. Gives the rows chosen,
    /// which become orthonormal, each with the component of every original row along it.
    let private pivotRows (floor: float) (rows: Mat) =
        let lengths = Array.init rows.Rows (fun i -> Simd.dot (rows.Row i) (rows.Row i))
        let chosen = ResizeArray<int * float[]>()
        let longest () = System.Array.IndexOf(lengths, Array.max lengths)
        let mutable pivot = longest ()
        while chosen.Count < min rows.Rows rows.Cols && lengths[pivot] > floor * floor do
            let best = pivot
            // A second pass restores the orthogonality that cancellation cost.
            for earlier, _ in chosen do
                Simd.addScaled -(Simd.dot (rows.Row earlier) (rows.Row best)) (rows.Row earlier) (rows.Row best)
            let components = Array.zeroCreate rows.Rows
            components[best] <- sqrt (Simd.dot (rows.Row best) (rows.Row best))
            Simd.scale (1.0 / components[best]) (rows.Row best)
            lengths[best] <- -1.0
            for i in 0 .. rows.Rows - 1 do
                if lengths[i] >= 0.0 then
                    components[i] <- Simd.dot (rows.Row best) (rows.Row i)
                    Simd.addScaled -components[i] (rows.Row best) (rows.Row i)
                    lengths[i] <- Simd.dot (rows.Row i) (rows.Row i)
            chosen.Add((best, components))
            pivot <- longest ()
        chosen.ToArray()

    /// Rows at geometric spacing. The sequences vary on a scale that grows with t, so these stand for all rows.
    let private spaced (rows: int) =
        0
        |> Array.unfold (fun t -> if t < rows then Some(t, max (t + 1) (min (rows - 1) (t + t / 50))) else None)

    let private decay (rate: float) (t: int) = if rate * float t < 70.0 then exp (-rate * float t) else 0.0

    /// The leading singular vectors of unit-length exponentials, as mixtures of them: a row of weights for each.
    let private mixtures (rates: float[]) (length: int) (tolerance: float) =
        let rows = spaced length
        let share a =
            sqrt (
                0.5
                * float ((if a + 1 < rows.Length then rows[a + 1] else length) - (if a > 0 then rows[a - 1] else -1))
            )
        let samples = Mat.init rates.Length rows.Length (fun i a -> share a * decay rates[i] rows[a])
        let norms = Array.init rates.Length (fun i -> sqrt (Simd.dot (samples.Row i) (samples.Row i)))
        norms |> Array.iteri (fun i norm -> Simd.scale (1.0 / norm) (samples.Row i))
        let svd = Matrix<float>.Build.DenseOfRowArrays(pivotRows (0.01 * tolerance) samples |> Array.map snd).Svd()
        let count = svd.S |> Seq.filter (fun value -> value > tolerance * svd.S[0]) |> Seq.length
        Mat.init count rates.Length (fun k i -> svd.VT[k, i] / (svd.S[k] * norms[i]))

    /// Orthonormal rows that span the exponentials, whose rates are evenly spaced in their logarithm.
    let private decays (length: int) (tolerance: float) =
        let slowest = 0.01 / float length
        let rates =
            Array.append [| 0.0 |] [| for k in 0 .. int (log (40.0 / slowest) / 0.2) -> slowest * exp (0.2 * float k) |]
        let mixing = mixtures rates length tolerance
        let vectors = Mat(mixing.Rows, length)
        Work.runs (400.0 * float length * float rates.Length) length 1024 (fun first count ->
            use scratch = new Scratch()
            let samples = scratch.Take(rates.Length, count)
            Mat.fill samples (fun i t -> decay rates[i] (first + t))
            Product.add 1.0 mixing samples (vectors.ColRange(first, count)))
        // They are nearly orthonormal already, so one Cholesky step makes them so to rounding.
        Cholesky.forward (Cholesky.overwrite (Product.gram vectors)).Value vectors
        vectors

    let private complete (lags: int) (vectors: Mat) =
        let size, rows = vectors.Rows, vectors.Cols
        let candidates =
            Array.append [| 0 .. min lags rows - 1 |] (spaced (max 0 (rows - lags)) |> Array.map ((+) lags))
        let values = Mat.init candidates.Length size (fun a k -> vectors[k, candidates[a]])
        let skeleton = pivotRows 0.0 values |> Array.map (fun (a, _) -> candidates[a]) |> Array.sort
        let shift j =
            let overlap = max 0 (rows - j)
            Product.times (vectors.ColRange(rows - overlap, overlap)) (vectors.ColRange(0, overlap)).T
        let fromSkeleton = Mat.init size size (fun s k -> vectors[k, skeleton[s]])
        Square.invert fromSkeleton
        { Vectors = vectors
          Skeleton = skeleton
          FromSkeleton = fromSkeleton
          Shifts = Array.init lags (fun j -> shift (j + 1)) }

    let private build (rows: int, leading: int, tolerance: float option) =
        let head = min leading rows
        let tail =
            match tolerance with
            | Some tolerance when rows > head -> decays (rows - head) tolerance
            | _ -> Mat(0, rows - head)
        let vectors = Mat(head + tail.Rows, rows)
        Mat.copyTo (Mat.identity head) vectors
        Mat.copyTo tail (vectors.Block(head, head, tail.Rows, tail.Cols))
        complete leading vectors

    let private cache = Memo(8, build)

    /// The basis with this many leading values and, given a tolerance, the exponentials.
    let get (rows: int) (leading: int) (tolerance: float option) : Basis = cache[(rows, leading, tolerance)]

    /// For a likelihood that leaves the past out.
    let empty (rows: int) : Basis =
        { Vectors = Mat(0, rows); Skeleton = [||]; FromSkeleton = Mat(0, 0); Shifts = [||] }
