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
    let x, residual, direction = Array.zeroCreate b.Length, Array.copy b, Array.copy (precondition b)
    let target = targetFor (dot b direction)
    let rec iterate count size =
        if not (size > target) || count = limit then
            x, size <= target
        else
            Cancellation.check ()
            let image = multiply direction
            let step = size / dot direction image
            Simd.addScaled step (Span direction) (Span x)
            Simd.addScaled -step (Span image) (Span residual)
            let preconditioned = precondition residual
            let next = dot residual preconditioned
            Simd.scale (next / size) (Span direction)
            Simd.addScaled 1.0 (Span preconditioned) (Span direction)
            iterate (count + 1) next
    iterate 0 (dot b direction)
