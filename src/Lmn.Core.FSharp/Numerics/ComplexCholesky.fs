/// H = Uᴴ D⁻¹ U for a Hermitian H, with U upper triangular and D its diagonal: Cholesky's factors without the roots.
[<RequireQualifiedAccess>]
module internal Lmn.Core.ComplexCholesky

open System
open System.Numerics

/// Leaves U in the upper triangle of [H B], and D U⁻ᴴ B beside it.
let private eliminate (h: ComplexMat) =
    Simd.hot ()
    let rows, factors, reciprocals = Array.init h.Rows id, Array.zeroCreate h.Rows, Array.zeroCreate<float> h.Rows
    for i in 0 .. h.Rows - 1 do
        for a in 0 .. i - 1 do
            factors[a] <- Complex.Conjugate h[a, i] * -reciprocals[a]
        ComplexMat.addRows factors (ReadOnlySpan(rows, 0, i)) h i h i
        reciprocals[i] <- 1.0 / h[i, i].Real

/// The row x with x H = b, where H is the chosen rows and columns of the source and is positive definite.
let solveAmong (chosen: int[]) (source: ComplexMat) (b: Complex[]) : Complex[] =
    Simd.hot ()
    use scratch = new Scratch()
    let size, h = chosen.Length, ComplexMat.among scratch chosen 1 source
    for a in 0 .. size - 1 do
        h[a, size] <- Complex.Conjugate b[a]
    eliminate h
    let x = Array.zeroCreate<Complex> size
    for a in size - 1 .. -1 .. 0 do
        let mutable rest = Complex.Conjugate h[a, size]
        for c in a + 1 .. size - 1 do
            rest <- rest - Complex.Conjugate h[a, c] * x[c]
        x[a] <- rest / h[a, a].Real
    x

/// None if H is not positive definite.
let logDeterminant (h: ComplexMat) : float option =
    use scratch = new Scratch()
    let u = ComplexMat.among scratch (Array.init h.Rows id) 0 h
    eliminate u
    Some(Array.init h.Rows (fun i -> log u[i, i].Real) |> Array.sum) |> Option.filter Double.IsFinite
