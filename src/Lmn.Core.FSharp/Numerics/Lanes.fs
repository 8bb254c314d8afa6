namespace Lmn.Core

#nowarn "3535"

open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// Arithmetic on as many numbers as one register holds. A kernel that is generic in this is compiled for each width.
type internal ILanes<'V> =
    static abstract Count: int
    static abstract Fill: float -> 'V
    static abstract Load: byref<float> * int -> 'V
    static abstract Store: byref<float> * int * 'V -> unit
    static abstract Add: 'V * 'V -> 'V
    static abstract Subtract: 'V * 'V -> 'V
    static abstract Multiply: 'V * 'V -> 'V
    /// a b + c
    static abstract Fma: 'V * 'V * 'V -> 'V

/// AVX-512, which Vector<T> does not use.
[<Struct>]
type internal WideLanes =
    interface ILanes<Vector512<float>> with
        static member Count = 8
        static member Fill x = Vector512.Create x
        static member Load(start, index) = Vector512.LoadUnsafe(&start, unativeint index)
        static member Store(start, index, value) = Vector512.StoreUnsafe(value, &start, unativeint index)
        static member Add(a, b) = a + b
        static member Subtract(a, b) = a - b
        static member Multiply(a, b) = a * b
        static member Fma(a, b, c) = Vector512.MultiplyAddEstimate(a, b, c)

/// AVX2, SSE or NEON.
[<Struct>]
type internal UsualLanes =
    interface ILanes<Vector<float>> with
        static member Count = Vector<float>.Count
        static member Fill x = Vector<float> x
        static member Load(start, index) = Vector.LoadUnsafe(&start, unativeint index)
        static member Store(start, index, value) = Vector.StoreUnsafe(value, &start, unativeint index)
        static member Add(a, b) = a + b
        static member Subtract(a, b) = a - b
        static member Multiply(a, b) = a * b
        static member Fma(a, b, c) = Vector.MultiplyAddEstimate(a, b, c)

/// Plain arithmetic, which is many times faster than Vector<T> without its hardware.
[<Struct>]
type internal OneLane =
    interface ILanes<float> with
        static member Count = 1
        static member Fill x = x
        static member Load(start, index) = Unsafe.Add(&start, index)
        static member Store(start, index, value) = Unsafe.Add(&start, index) <- value
        static member Add(a, b) = a + b
        static member Subtract(a, b) = a - b
        static member Multiply(a, b) = a * b
        static member Fma(a, b, c) = a * b + c

[<RequireQualifiedAccess>]
type internal Lanes =
    | Wide
    | Usual
    | One

[<RequireQualifiedAccess>]
module internal Lanes =
    /// The widest that this processor has.
    let inline best () : Lanes =
        if X86.Avx512F.IsSupported then Lanes.Wide
        elif Vector.IsHardwareAccelerated then Lanes.Usual
        else Lanes.One
