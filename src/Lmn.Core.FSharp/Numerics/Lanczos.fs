namespace Lmn.Core

open System
open MathNet.Numerics.LinearAlgebra

/// Functions of a positive definite A at one vector z.
type internal Krylov =
    {
        /// zᵀ log(A) z
        Logarithm: float
        /// A^−½ z
        InverseRoot: unit -> float[]
    }

/// A ≈ V T Vᵀ on the span of z, A z, .., with T tridiagonal, so f(A) z ≈ ‖z‖ V f(T) e₁.
[<RequireQualifiedAccess>]
module internal Lanczos =
    let private conclude (size: float) (vectors: ResizeArray<float[]>) (own: float[]) (links: float[]) =
        let entry i l =
            if i = l then own[i]
            elif abs (i - l) = 1 then links[min i l]
            else 0.0
        let evd = Matrix<float>.Build.Dense(own.Length, own.Length, Func<_, _, _> entry).Evd Symmetricity.Symmetric
        let apply (f: float -> float) =
            evd.EigenVectors
            * evd.EigenVectors.Row(0).MapIndexed(fun k share -> share * f evd.EigenValues[k].Real)
        let inverseRoot () =
            let result = Array.zeroCreate vectors[0].Length
            for k, weight in Seq.indexed (apply (fun value -> size / sqrt value)) do
                Simd.addScaled weight (Span vectors[k]) (Span result)
            result
        { Logarithm = size * size * (apply log)[0]; InverseRoot = inverseRoot }

    /// Steps until conjugate gradients would have solved A x = z to the relative tolerance. None past the limit.
    let run (multiply: float[] -> float[]) (tolerance: float) (limit: int) (z: float[]) : Krylov option =
        let vectors, own, links = ResizeArray<float[]>(), ResizeArray<float>(), ResizeArray<float>()
        let size = sqrt (Vec.dot z z)
        // The pivots of T give that residual without x.
        let rec step (next: float[]) (length: float) (lost: float) (residual: float) =
            Cancellation.check ()
            Simd.scale (1.0 / length) (Span next)
            let image = multiply next
            if vectors.Count > 0 then
                Simd.addScaled -length (Span vectors[vectors.Count - 1]) (Span image)
            let diagonal = Vec.dot next image
            Simd.addScaled -diagonal (Span next) (Span image)
            let link, pivot = sqrt (Vec.dot image image), diagonal - lost
            vectors.Add next
            own.Add diagonal
            links.Add link
            if not (pivot > 0.0 && link < infinity) || vectors.Count > limit then
                None
            elif residual * link / pivot <= tolerance then
                Some(conclude size vectors (own.ToArray()) (links.ToArray()))
            else
                step image link (link * link / pivot) (residual * link / pivot)
        step (Array.copy z) size 0.0 1.0
