/// General square matrices.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Square

open System.Runtime.CompilerServices

/// a ← a⁻¹, by Gauss-Jordan elimination with row pivoting.
[<MethodImpl(Simd.Hot)>]
let invert (a: Mat) : unit =
    let size = a.Rows
    let swaps = Array.zeroCreate size
    let inline swap i j k l =
        let kept = a[i, j]
        a[i, j] <- a[k, l]
        a[k, l] <- kept
    for k in 0 .. size - 1 do
        Cancellation.checkIfLong (size * size)
        let mutable pivot = k
        for i in k + 1 .. size - 1 do
            if abs a[i, k] > abs a[pivot, k] then
                pivot <- i
        swaps[k] <- pivot
        if pivot <> k then
            for j in 0 .. size - 1 do
                swap k j pivot j
        let inverse = 1.0 / a[k, k]
        let row = a.Row k
        Simd.scale inverse row
        for i in 0 .. size - 1 do
            let factor = a[i, k]
            if i <> k && factor <> 0.0 then
                Simd.addScaled -factor row (a.Row i)
                a[i, k] <- -factor * inverse
        a[k, k] <- inverse
    for k in size - 1 .. -1 .. 0 do
        if swaps[k] <> k then
            for i in 0 .. size - 1 do
                swap i k i swaps[k]
