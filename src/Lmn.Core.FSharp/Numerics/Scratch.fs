namespace Lmn.Core

open System
open System.Buffers

/// The pooled buffers of one computation. Nothing taken from it may outlive it.
[<Sealed>]
type internal Scratch() =
    let rented = Collections.Concurrent.ConcurrentQueue<float[]>()

    /// A matrix with arbitrary contents.
    member _.Take(rows: int, cols: int) : Mat =
        // Small arrays cost the collector next to nothing; large ones would each bring on a full collection.
        if rows * cols < 1024 then
            Mat(rows, cols)
        else
            let data = ArrayPool<float>.Shared.Rent(rows * cols)
            rented.Enqueue data
            Mat(data, rows, cols)

    member this.Zeros(rows: int, cols: int) : Mat =
        let result = this.Take(rows, cols)
        // The first touch of fresh memory is slow, so it is taken in pieces.
        for first in 0..1_000_000 .. rows * cols - 1 do
            Cancellation.checkIfLong (rows * cols)
            Array.Clear(result.Data, first, min 1_000_000 (rows * cols - first))
        result

    member this.Copy(source: Mat) : Mat =
        let result = this.Take(source.Rows, source.Cols)
        Mat.copyTo source result
        result

    interface IDisposable with
        member _.Dispose() =
            for data in rented do
                ArrayPool<float>.Shared.Return data
            rented.Clear()
