/// Loops over runs of numbers. Vector<float> is AVX2 or NEON where there is one, and plain arithmetic elsewhere.
/// Sums are taken in an order that depends only on the length, so results repeat bit for bit.
module internal Lmn.Core.Simd

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// Compiles a kernel fully on first use, since a short-lived process never reaches the optimising tier.
[<Literal>]
let Hot = MethodImplOptions.AggressiveOptimization

let inline load (start: byref<float>) (index: int) : Vector<float> = Vector.LoadUnsafe(&start, unativeint index)

let inline store (start: byref<float>) (index: int) (value: Vector<float>) : unit =
    Vector.StoreUnsafe(value, &start, unativeint index)

/// a b + c
let inline fma (a: Vector<float>) (b: Vector<float>) (c: Vector<float>) : Vector<float> =
    Vector.MultiplyAddEstimate(a, b, c)

[<MethodImpl(Hot)>]
let dot (x: Span<float>) (y: Span<float>) : float =
    let width = Vector<float>.Count
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let mutable even = Vector<float>.Zero
    let mutable odd = Vector<float>.Zero
    let mutable i = 0
    while i + 2 * width <= x.Length do
        even <- fma (load &a i) (load &b i) even
        odd <- fma (load &a (i + width)) (load &b (i + width)) odd
        i <- i + 2 * width
    if i + width <= x.Length then
        even <- fma (load &a i) (load &b i) even
        i <- i + width
    let mutable sum = Vector.Sum(even + odd)
    for k in i .. x.Length - 1 do
        sum <- sum + x[k] * y[k]
    sum

/// y += scale x
[<MethodImpl(Hot)>]
let addScaled (scale: float) (x: Span<float>) (y: Span<float>) : unit =
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let factor = Vector<float> scale
    let mutable i = 0
    while i + Vector<float>.Count <= x.Length do
        store &b i (fma factor (load &a i) (load &b i))
        i <- i + Vector<float>.Count
    for k in i .. x.Length - 1 do
        y[k] <- y[k] + scale * x[k]

/// The same from the last number to the first, for a caller that moves down through memory: the processor then
/// fetches ahead of it.
[<MethodImpl(Hot)>]
let addScaledDownwards (scale: float) (x: Span<float>) (y: Span<float>) : unit =
    let a = &MemoryMarshal.GetReference x
    let b = &MemoryMarshal.GetReference(y.Slice(0, x.Length))
    let factor = Vector<float> scale
    let mutable i = x.Length - x.Length % Vector<float>.Count
    for k in x.Length - 1 .. -1 .. i do
        y[k] <- y[k] + scale * x[k]
    while i > 0 do
        i <- i - Vector<float>.Count
        store &b i (fma factor (load &a i) (load &b i))

/// x *= factor
[<MethodImpl(Hot)>]
let scale (factor: float) (x: Span<float>) : unit =
    let a = &MemoryMarshal.GetReference x
    let mutable i = 0
    while i + Vector<float>.Count <= x.Length do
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
    while i + Vector<float>.Count <= x.Length do
        store &c i (wide (load &a i) (load &b i) (load &c i))
        i <- i + Vector<float>.Count
    for k in i .. x.Length - 1 do
        z[k] <- narrow x[k] y[k] z[k]

/// z = x ⊙ y
[<MethodImpl(Hot)>]
let multiply (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit =
    combine x y z (fun a b _ -> a * b) (fun a b _ -> a * b)

/// z += x ⊙ y
[<MethodImpl(Hot)>]
let addProduct (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit = combine x y z fma (fun a b c -> a * b + c)

/// z = x ⊘ y
[<MethodImpl(Hot)>]
let divide (x: Span<float>) (y: Span<float>) (z: Span<float>) : unit =
    combine x y z (fun a b _ -> a / b) (fun a b _ -> a / b)
