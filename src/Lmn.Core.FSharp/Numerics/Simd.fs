/// Loops over runs of numbers. Vector<float> is AVX2 or NEON where there is one, and plain arithmetic elsewhere.
/// Sums are taken in an order that depends only on the length, so results repeat bit for bit.
module internal Lmn.Core.Simd

#nowarn "9"

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86

/// Has the JIT optimise a kernel on its first call, since a short run ends before the optimising tier. It does so for
/// a method with both a loop and a stackalloc. The attribute meant for this is dropped by the F# compiler.
let inline hot () : unit = NativeInterop.NativePtr.stackalloc<byte> 0 |> ignore

let inline load (start: byref<float>) (index: int) : Vector<float> = Vector.LoadUnsafe(&start, unativeint index)

let inline store (start: byref<float>) (index: int) (value: Vector<float>) : unit =
    Vector.StoreUnsafe(value, &start, unativeint index)

/// Whether this many numbers from here lie within the length. Never, if vectors would only be imitated.
let inline fits (index: int) (count: int) (length: int) : bool = Vector.IsHardwareAccelerated && index + count <= length

/// a b + c
let inline fma (a: Vector<float>) (b: Vector<float>) (c: Vector<float>) : Vector<float> =
    Vector.MultiplyAddEstimate(a, b, c)

let dot (x: Span<float>) (y: Span<float>) : float =
    hot ()
    let width = Vector<float>.Count
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let mutable even = Vector<float>.Zero
    let mutable odd = Vector<float>.Zero
    let mutable i = 0
    while fits i (2 * width) x.Length do
        even <- fma (load &a i) (load &b i) even
        odd <- fma (load &a (i + width)) (load &b (i + width)) odd
        i <- i + 2 * width
    if fits i width x.Length then
        even <- fma (load &a i) (load &b i) even
        i <- i + width
    let mutable sum = if Vector.IsHardwareAccelerated then Vector.Sum(even + odd) else 0.0
    for k in i .. x.Length - 1 do
        sum <- sum + x[k] * y[k]
    sum

/// y += scale x
let addScaled (scale: float) (x: Span<float>) (y: Span<float>) : unit =
    hot ()
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let factor = Vector<float> scale
    let mutable i = 0
    while fits i Vector<float>.Count x.Length do
        store &b i (fma factor (load &a i) (load &b i))
        i <- i + Vector<float>.Count
    for k in i .. x.Length - 1 do
        y[k] <- y[k] + scale * x[k]

/// The same from the last number to the first, for a caller that moves down through memory: the processor then
/// fetches ahead of it.
let addScaledDownwards (scale: float) (x: Span<float>) (y: Span<float>) : unit =
    hot ()
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let factor = Vector<float> scale
    let mutable i = if Vector.IsHardwareAccelerated then x.Length - x.Length % Vector<float>.Count else 0
    for k in x.Length - 1 .. -1 .. i do
        y[k] <- y[k] + scale * x[k]
    while i > 0 do
        i <- i - Vector<float>.Count
        store &b i (fma factor (load &a i) (load &b i))

/// x *= factor
let scale (factor: float) (x: Span<float>) : unit =
    hot ()
    let a = &MemoryMarshal.GetReference x
    let mutable i = 0
    while fits i Vector<float>.Count x.Length do
        store &a i (load &a i * factor)
        i <- i + Vector<float>.Count
    for k in i .. x.Length - 1 do
        x[k] <- x[k] * factor

let inline private combine
    (x: Span<float>)
    (y: Span<float>)
    (z: Span<float>)
    ([<InlineIfLambda>] wide: Vector<float> -> Vector<float> -> Vector<float> -> Vector<float>)
    ([<InlineIfLambda>] narrow: float -> float -> float -> float)
    =
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let c = &MemoryMarshal.GetReference(z.Slice(0, x.Length))
    let mutable i = 0
    while fits i Vector<float>.Count x.Length do
        store &c i (wide (load &a i) (load &b i) (load &c i))
        i <- i + Vector<float>.Count
    for k in i .. x.Length - 1 do
        z[k] <- narrow x[k] y[k] z[k]

/// z = x ⊙ y
let multiply (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit =
    hot ()
    combine x y z (fun a b _ -> a * b) (fun a b _ -> a * b)

/// z += x ⊙ y
let addProduct (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit =
    hot ()
    combine x y z fma (fun a b c -> a * b + c)

/// z += scale x ⊙ y
let addScaledProduct (scale: float) (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit =
    hot ()
    combine x y z (fun a b c -> fma (a * scale) b c) (fun a b c -> a * scale * b + c)

/// x ← 1 / √x
let invertRoots (x: Span<float>) : unit =
    hot ()
    combine x x x (fun a _ _ -> Vector<float>.One / Vector.SquareRoot a) (fun a _ _ -> 1.0 / sqrt a)

/// z = x ⊘ y
let divide (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit =
    hot ()
    combine x y z (fun a b _ -> a / b) (fun a b _ -> a / b)

/// into[j, i] ← from[i, j], for a rows × cols block with these steps down and across. The rows of into are contiguous.
let transpose
    (rows: int)
    (cols: int)
    (from: byref<float>)
    (down: int)
    (across: int)
    (into: byref<float>)
    (step: int)
    : unit =
    hot ()
    let tall, wide = if Avx.IsSupported && across = 1 then rows / 4 * 4, cols / 4 * 4 else 0, 0
    let mutable j = 0
    while j < wide do
        let mutable i = 0
        while i < tall do
            let a = &Unsafe.Add(&from, i * down + j)
            let r0 = Vector256.LoadUnsafe &a
            let r1 = Vector256.LoadUnsafe(&a, unativeint down)
            let r2 = Vector256.LoadUnsafe(&a, unativeint (2 * down))
            let r3 = Vector256.LoadUnsafe(&a, unativeint (3 * down))
            let low, high, lowBelow, highBelow =
                Avx.UnpackLow(r0, r1), Avx.UnpackHigh(r0, r1), Avx.UnpackLow(r2, r3), Avx.UnpackHigh(r2, r3)
            let b = &Unsafe.Add(&into, j * step + i)
            Vector256.StoreUnsafe(Avx.Permute2x128(low, lowBelow, 0x20uy), &b)
            Vector256.StoreUnsafe(Avx.Permute2x128(high, highBelow, 0x20uy), &b, unativeint step)
            Vector256.StoreUnsafe(Avx.Permute2x128(low, lowBelow, 0x31uy), &b, unativeint (2 * step))
            Vector256.StoreUnsafe(Avx.Permute2x128(high, highBelow, 0x31uy), &b, unativeint (3 * step))
            i <- i + 4
        j <- j + 4
    for i in (if wide = cols then tall else 0) .. rows - 1 do
        for j in (if i < tall then wide else 0) .. cols - 1 do
            Unsafe.Add(&into, j * step + i) <- Unsafe.Add(&from, i * down + j * across)
