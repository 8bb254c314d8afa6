namespace Lmn.Core

open System
open System.Buffers
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks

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

/// Parallel loops. Each item writes only its own outputs, so results do not depend on the number of threads.
[<RequireQualifiedAccess>]
module internal Work =
    /// Set while a thread runs an item of a parallel loop: the cores are taken, so loops inside it run in turn.
    let private busy = new ThreadLocal<bool>()

    /// The floating-point operations that repay waking a thread: about half a millisecond's worth.
    [<Literal>]
    let Worthwhile = 2e7

    /// Runs the items on all cores when their cost is worthwhile.
    let each (cost: float) (count: int) (body: int -> unit) : unit =
        if cost < Worthwhile || count < 2 || busy.Value || Environment.ProcessorCount = 1 then
            for i in 0 .. count - 1 do
                Cancellation.check ()
                body i
        else
            let next, tokens = ref -1, Cancellation.tokens ()
            let drain _ =
                busy.Value <- true
                try
                    let mutable i = Interlocked.Increment &next.contents
                    while i < count do
                        let item = i
                        Cancellation.under tokens (fun () -> body item)
                        i <- Interlocked.Increment &next.contents
                finally
                    busy.Value <- false
                    next.Value <- count
            try
                Parallel.For(0, min count Environment.ProcessorCount, Action<int> drain) |> ignore
            with :? AggregateException as failure ->
                ExceptionDispatchInfo.Throw failure.InnerExceptions[0]

    let map (cost: float) (count: int) (body: int -> 'T) : 'T[] =
        let results = Array.zeroCreate count
        each cost count (fun i -> results[i] <- body i)
        results

    /// Splits 0..length-1 into runs of the given size, and passes the start and length of each.
    let runs (cost: float) (length: int) (size: int) (body: int -> int -> unit) : unit =
        each cost ((length + size - 1) / size) (fun i -> body (i * size) (min size (length - i * size)))
