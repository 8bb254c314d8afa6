namespace Lmn.Core

open System
open System.Buffers

/// Spare arrays. The shared pool would keep the large ones of every size that was ever asked for, so those are held
/// weakly, and go at the next full collection.
[<RequireQualifiedAccess>]
module internal Spares =
    [<Literal>]
    let private Large = 1_048_576

    let private large = ResizeArray<WeakReference<float[]>>()

    let private lengthOf (spare: WeakReference<float[]>) =
        match spare.TryGetTarget() with
        | true, data -> data.Length
        | _ -> 0

    let private takeLarge (length: int) =
        large.RemoveAll(fun spare -> lengthOf spare = 0) |> ignore
        large
        |> Seq.filter (fun spare -> lengthOf spare >= length && lengthOf spare / 2 <= length)
        |> Seq.sortBy lengthOf
        |> Seq.tryHead
        |> Option.bind (fun spare ->
            large.Remove spare |> ignore
            match spare.TryGetTarget() with
            | true, data -> Some data
            | _ -> None)

    let rent (length: int) : float[] =
        if length <= Large then
            ArrayPool<float>.Shared.Rent length
        else
            lock large (fun () -> takeLarge length)
            |> Option.defaultWith (fun () -> GC.AllocateUninitializedArray length)

    let giveBack (data: float[]) : unit =
        if data.Length <= Large then
            ArrayPool<float>.Shared.Return data
        else
            lock large (fun () -> large.Add(WeakReference<float[]> data))

    /// Frees the large ones now, for work that is about to need other sizes: the collector would let the heap double
    /// first. It does so only if they are much of the heap, so a large host program is not held up.
    let release () : unit =
        let bytes = 8.0 * lock large (fun () -> large |> Seq.sumBy (lengthOf >> float))
        if bytes > max 2.4e7 (0.25 * float (GC.GetTotalMemory false)) then
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, true, true)

/// The pooled buffers of one computation. Nothing taken from it may outlive it.
[<Sealed>]
type internal Scratch(isFrugal: bool) =
    let rented = Collections.Concurrent.ConcurrentQueue<float[]>()

    new() = new Scratch(false)

    /// Whether no reverse pass is expected, so that a large matrix is better found again for one than kept.
    member _.IsFrugal: bool = isFrugal

    /// A matrix with arbitrary contents.
    member _.Take(rows: int, cols: int) : Mat =
        // Small arrays cost the collector next to nothing; large ones would each bring on a full collection.
        if rows * cols < 1024 then
            Mat(rows, cols)
        else
            let data = Spares.rent (rows * cols)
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
                Spares.giveBack data
            rented.Clear()
