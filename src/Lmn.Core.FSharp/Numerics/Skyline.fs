namespace Lmn.Core

open System
open System.Runtime.CompilerServices

/// The shape of a symmetric band matrix of varying width: row c runs from column First[c] to the diagonal.
/// First never falls, so a Cholesky factor has the same shape.
[<Sealed>]
type internal Skyline(first: int[]) =
    let starts = first |> Seq.indexed |> Seq.scan (fun start (c, from) -> start + c - from + 1) 0 |> Seq.toArray

    member _.First: int[] = first
    member _.Size: int = first.Length

    /// The number of values in a matrix of this shape.
    member _.Entries: int = starts[first.Length]

    /// Row c of one, from its first column on.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Row(values: float[], c: int) : Span<float> = Span(values, starts[c], starts[c + 1] - starts[c])

    member _.Diagonal(values: float[], c: int) : float = values[starts[c + 1] - 1]

[<RequireQualifiedAccess>]
module internal Skyline =
    let inline private pace (c: int) =
        if c &&& 255 = 0 then
            Cancellation.check ()

    /// M ← L on these rows, which reach no earlier one. False if M is not positive definite.
    let factor (shape: Skyline) (from: int) (count: int) (m: float[]) : bool =
        Simd.hot ()
        let mutable positive = true
        for c in from .. from + count - 1 do
            pace c
            let row = shape.Row(m, c)
            let first = shape.First[c]
            for a in 0 .. row.Length - 2 do
                let other = shape.Row(m, first + a).Slice(first - shape.First[first + a])
                row[a] <- (row[a] - Simd.dot (row.Slice(0, a)) other) / other[a]
            let pivot = row[c - first] - Simd.dot (row.Slice(0, c - first)) row
            positive <- positive && pivot > 0.0 && pivot < infinity
            row[c - first] <- sqrt pivot
        positive

    let logDeterminant (shape: Skyline) (l: float[]) : float =
        2.0 * (Seq.init shape.Size (fun c -> log (shape.Diagonal(l, c))) |> Seq.sum)

    /// b ← L⁻¹ b
    let forward (shape: Skyline) (l: float[]) (b: float[]) : unit =
        Simd.hot ()
        for c in 0 .. shape.Size - 1 do
            pace c
            let row = shape.Row(l, c)
            b[c] <- (b[c] - Simd.dot (Span(b, shape.First[c], row.Length - 1)) row) / row[row.Length - 1]

    /// b ← L⁻ᵀ b
    let backward (shape: Skyline) (l: float[]) (b: float[]) : unit =
        Simd.hot ()
        for c in shape.Size - 1 .. -1 .. 0 do
            pace c
            let row = shape.Row(l, c)
            b[c] <- b[c] / row[row.Length - 1]
            Simd.addScaledDownwards -b[c] (row.Slice(0, row.Length - 1)) (Span(b, shape.First[c], row.Length - 1))

    /// z ← M⁻¹ within the band, on rows as in factor. By Takahashi's recursion, a column needs only the band below it:
    /// Z_Ij = −Z_II l, and Z_jj = 1 / L_jj² − lᵀ Z_Ij, with l = L_Ij / L_jj.
    let invertWithin (shape: Skyline) (from: int) (count: int) (l: float[]) (z: float[]) : unit =
        Simd.hot ()
        let column, image = Array.zeroCreate count, Array.zeroCreate<float> count
        let mutable last = from + count - 1
        for j in from + count - 1 .. -1 .. from do
            pace j
            while shape.First[last] > j do
                last <- last - 1
            let pivot, below = shape.Diagonal(l, j), last - j
            for a in 0 .. below - 1 do
                let c = j + 1 + a
                column[a] <- shape.Row(l, c).[j - shape.First[c]] / pivot
            for a in 0 .. below - 1 do
                let row = shape.Row(z, j + 1 + a).Slice(j + 1 - shape.First[j + 1 + a])
                image[a] <- Simd.dot row (Span column)
                Simd.addScaled column[a] (row.Slice(0, a)) (Span image)
            for a in 0 .. below - 1 do
                let row = shape.Row(z, j + 1 + a)
                row[j - shape.First[j + 1 + a]] <- -image[a]
            let own = shape.Row(z, j)
            own[own.Length - 1] <- 1.0 / (pivot * pivot) + Simd.dot (Span(column, 0, below)) (Span image)
