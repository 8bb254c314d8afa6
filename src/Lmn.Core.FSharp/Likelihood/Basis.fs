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

    /// The leading singular vectors of unit-length exponentials, with rates evenly spaced in their logarithm.
    let private decays (length: int) (tolerance: float) =
        let slowest = 0.01 / float length
        let rates =
            Array.append [| 0.0 |] [| for k in 0 .. int (log (40.0 / slowest) / 0.2) -> slowest * exp (0.2 * float k) |]
        let samples =
            Mat.init rates.Length length (fun i t ->
                if rates[i] * float t < 70.0 then exp (-rates[i] * float t) else 0.0)
        for i in 0 .. samples.Rows - 1 do
            Simd.scale (1.0 / sqrt (Simd.dot (samples.Row i) (samples.Row i))) (samples.Row i)
        let chosen = pivotRows (0.01 * tolerance) samples
        let svd = Matrix<float>.Build.DenseOfRowArrays(Array.map snd chosen).Svd()
        let count = svd.S |> Seq.filter (fun value -> value > tolerance * svd.S[0]) |> Seq.length
        let mixing = Mat(count, rates.Length)
        chosen
        |> Array.iteri (fun k (row, _) -> Mat.fill (mixing.ColRange(row, 1)) (fun j _ -> svd.U[k, j]))
        Product.times mixing samples

    let private complete (lags: int) (vectors: Mat) =
        let size, rows = vectors.Rows, vectors.Cols
        // The vectors vary on a scale that grows with t, so rows at geometric spacing are enough to choose from.
        let candidates =
            0
            |> Array.unfold (fun t -> if t < rows then Some(t, max (t + 1) (min (rows - 1) (t + t / 50))) else None)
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
