namespace Lmn.Core

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open Lmn.Core.Simd

/// A mutable complex matrix. Each row holds its real parts and then its imaginary parts, both padded to a whole
/// number of pairs of vectors, so the kernels have no remainders.
[<Sealed>]
type internal ComplexMat(rows: int, cols: int, zeros: int -> float[]) =
    let half = (cols + 2 * Vector<float>.Count - 1) &&& -(2 * Vector<float>.Count)
    let data = zeros (2 * half * rows)

    new(rows: int, cols: int) = ComplexMat(rows, cols, Array.zeroCreate)
    new(rows: int, cols: int, scratch: Scratch) = ComplexMat(rows, cols, fun size -> scratch.Zeros(1, size).Data)

    member _.Data: float[] = data
    member _.Rows: int = rows
    member _.Cols: int = cols

    /// From a real part to its imaginary part.
    member _.Half: int = half

    member inline this.Item
        with get (i: int, j: int): Complex =
            let at = 2 * i * this.Half + j
            Complex(this.Data[at], this.Data[at + this.Half])
        and set (i: int, j: int) (value: Complex) =
            let at = 2 * i * this.Half + j
            this.Data[at] <- value.Real
            this.Data[at + this.Half] <- value.Imaginary

[<RequireQualifiedAccess>]
module internal ComplexMat =
    /// |z|²
    let inline square (z: Complex) : float = z.Real * z.Real + z.Imaginary * z.Imaginary

    let inline init (rows: int) (cols: int) ([<InlineIfLambda>] value: int -> int -> Complex) : ComplexMat =
        let result = ComplexMat(rows, cols)
        for i in 0 .. rows - 1 do
            Cancellation.checkIfLong cols
            for j in 0 .. cols - 1 do
                result[i, j] <- value i j
        result

    /// The chosen rows and columns, and then spare columns of zeros.
    let among (scratch: Scratch) (chosen: int[]) (spare: int) (source: ComplexMat) : ComplexMat =
        hot ()
        let result = ComplexMat(chosen.Length, chosen.Length + spare, scratch)
        let from, into = source.Data, result.Data
        for a in 0 .. 2 * chosen.Length - 1 do
            Cancellation.checkIfLong chosen.Length
            let first, target = (2 * chosen[a / 2] + a % 2) * source.Half, a * result.Half
            for b in 0 .. chosen.Length - 1 do
                into[target + b] <- from[first + chosen[b]]
        result

    /// target += factor × row i of the source. The target is one row, as wide as the source.
    let addRow (factor: Complex) (source: ComplexMat) (i: int) (target: ComplexMat) : unit =
        hot ()
        let half = source.Half
        let x = &source.Data[2 * i * half]
        let y = &target.Data[0]
        let re, im, minusIm = Vector<float> factor.Real, Vector<float> factor.Imaginary, Vector<float> -factor.Imaginary
        let mutable j = 0
        while j < source.Cols do
            let a, b = load &x j, load &x (half + j)
            store &y j (fma re a (fma minusIm b (load &y j)))
            store &y (half + j) (fma re b (fma im a (load &y (half + j))))
            j <- j + Vector<float>.Count

    /// Row i of the target += Σ_a factors_a × row chosen_a of the source, which is as wide. The columns before the
    /// first are left undefined.
    let addRows
        (factors: Complex[])
        (chosen: ReadOnlySpan<int>)
        (source: ComplexMat)
        (first: int)
        (target: ComplexMat)
        (i: int)
        : unit =
        hot ()
        let half, width, count = source.Half, Vector<float>.Count, chosen.Length
        let x = &MemoryMarshal.GetArrayDataReference source.Data
        let y = &Unsafe.Add(&MemoryMarshal.GetArrayDataReference target.Data, 2 * i * half)
        let mutable j = first &&& -(2 * width)
        while j < half do
            Cancellation.checkIfLong count
            // Each of the four real products has its own sum, so that none waits for another.
            let mutable rr0 = load &y j
            let mutable rr1 = load &y (j + width)
            let mutable ri0 = load &y (half + j)
            let mutable ri1 = load &y (half + j + width)
            let mutable ir0 = Vector<float>.Zero
            let mutable ir1 = Vector<float>.Zero
            let mutable ii0 = Vector<float>.Zero
            let mutable ii1 = Vector<float>.Zero
            for a in 0 .. count - 1 do
                let row = &Unsafe.Add(&x, 2 * chosen[a] * half + j)
                let re, im = Vector<float> factors[a].Real, Vector<float> factors[a].Imaginary
                let r0, r1, i0, i1 = load &row 0, load &row width, load &row half, load &row (half + width)
                rr0 <- fma re r0 rr0
                rr1 <- fma re r1 rr1
                ri0 <- fma re i0 ri0
                ri1 <- fma re i1 ri1
                ir0 <- fma im r0 ir0
                ir1 <- fma im r1 ir1
                ii0 <- fma im i0 ii0
                ii1 <- fma im i1 ii1
            store &y j (rr0 - ii0)
            store &y (j + width) (rr1 - ii1)
            store &y (half + j) (ri0 + ir0)
            store &y (half + j + width) (ri1 + ir1)
            j <- j + 2 * width

    /// Σ_a factors_a × row chosen_a of the source, as a matrix of one row.
    let combineRows (factors: Complex[]) (chosen: int[]) (source: ComplexMat) : ComplexMat =
        let sum = ComplexMat(1, source.Cols)
        addRows factors (ReadOnlySpan chosen) source 0 sum 0
        sum

    /// Moves row i of a Hermitian matrix this share of the way to the given row, and column i with it. The diagonal
    /// stays. Gives the largest distance between the two rows, with that in column l times scales_i scales_l.
    let moveRow (share: float) (row: ComplexMat) (scales: float[]) (h: ComplexMat) (i: int) : float =
        hot ()
        let mutable largest = 0.0
        for l in 0 .. h.Cols - 1 do
            if l <> i then
                let step = row[0, l] - h[i, l]
                let moved = h[i, l] + step * share
                h[i, l] <- moved
                h[l, i] <- Complex.Conjugate moved
                largest <- max largest (square (step * scales[l]))
        scales[i] * sqrt largest
