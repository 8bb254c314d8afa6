namespace Lmn.Core

open System
open System.Buffers
open System.Numerics

/// Filters on T rows with zeros before the first, by FFT. The transform needs 2T − 1 points for nothing to wrap round.
/// When that is just past a power of two it takes the smaller size, and subtracts the few terms that do wrap.
[<Sealed>]
type internal Causal(rows: int) =
    let smaller = int (BitOperations.RoundUpToPowerOf2(uint32 (2 * rows - 1))) / 2

    /// The last terms of a filter and a series meet in this many leading outputs.
    let overlap =
        let excess = 2 * rows - 1 - smaller
        if rows > 64 && float excess * float excess <= 100.0 * float smaller then excess else 0

    let fft = Convolution(if overlap > 0 then smaller / 2 else rows)

    /// The length of a prepared filter: its spectrum, then its last terms in reverse.
    member _.Size: int = fft.Size + overlap

    member _.Cost: float = fft.Cost

    /// Prepares, in place, the filter whose coefficients are the first T numbers.
    member _.Prepare(filter: Span<float>) : unit =
        filter.Slice(rows - overlap, overlap).CopyTo(filter.Slice fft.Size)
        filter.Slice(fft.Size).Reverse()
        fft.Forward(filter.Slice(0, rows), filter.Slice(0, fft.Size))

    /// output = Σ_k filter_k ∗ x_k, or its transpose. Each filter and the output are one row. Each x_k is written by
    /// its function into the row that it is given.
    member this.Apply(transposed: bool, terms: (Mat * (Mat -> unit)) list, output: Mat) : unit =
        let data = ArrayPool<float>.Shared.Rent(2 * this.Size)
        let input = Span(data, this.Size, fft.Size)
        let sum = Span(data, 0, fft.Size)
        let wrapped = Span(data, fft.Size, overlap)
        Array.Clear(data, 0, this.Size)
        for filter, write in terms do
            write (Mat(data, this.Size, 1, rows, rows, 1))
            let tail = filter.Row(0).Slice fft.Size
            for t in 0 .. overlap - 1 do
                if transposed then
                    Simd.addScaled input[t] (tail.Slice(0, overlap - t)) (wrapped.Slice t)
                else
                    wrapped[t] <- wrapped[t] + Simd.dot (tail.Slice(0, overlap - t)) (input.Slice(rows - overlap + t))
            fft.Forward(input.Slice(0, rows), input)
            Convolution.AddProduct(filter.Row(0).Slice(0, fft.Size), input, sum, transposed)
        fft.Inverse(sum, output.Row 0)
        Simd.addScaled -1.0 wrapped (output.Row(0).Slice(if transposed then rows - overlap else 0))
        ArrayPool<float>.Shared.Return data
