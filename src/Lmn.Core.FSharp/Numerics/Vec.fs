/// Arithmetic on plain vectors. Every result is a new array.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Vec

open System

let dot (x: float[]) (y: float[]) : float = Simd.dot (Span x) (Span y)

/// y + scale x
let addScaled (scale: float) (x: float[]) (y: float[]) : float[] =
    let result = Array.copy y
    Simd.addScaled scale (Span x) (Span result)
    result

let subtract (x: float[]) (y: float[]) : float[] = addScaled -1.0 y x

/// Solves A x = b by preconditioned conjugate gradients, for a positive definite A.
/// Also tells whether the preconditioned residual fell to the target: a function of its start. Both are squares.
let conjugateGradient
    (multiply: float[] -> float[])
    (precondition: float[] -> float[])
    (targetFor: float -> float)
    (limit: int)
    (b: float[])
    : float[] * bool =
    let first = precondition b
    let target = targetFor (dot b first)
    let rec iterate count x residual (direction: float[]) size =
        if not (size > target) || count = limit then
            x, size <= target
        else
            Cancellation.check ()
            let image = multiply direction
            let step = size / dot direction image
            let residual = addScaled -step image residual
            let preconditioned = precondition residual
            let next = dot residual preconditioned
            iterate
                (count + 1)
                (addScaled step direction x)
                residual
                (addScaled (next / size) direction preconditioned)
                next
    iterate 0 (Array.zeroCreate b.Length) b first (dot b first)
