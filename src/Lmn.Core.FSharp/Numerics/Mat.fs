namespace Lmn.Core

open System
open System.Runtime.CompilerServices
open MathNet.Numerics.LinearAlgebra

/// A mutable view of a dense matrix. Blocks and transposes share its storage.
/// Series are held one node to a row, N × T, which is how Math.NET stores a T × N matrix.
[<Sealed>]
type internal Mat(data: float[], offset: int, rows: int, cols: int, rowStep: int, colStep: int) =
    new(data: float[], rows: int, cols: int) = Mat(data, 0, rows, cols, cols, 1)
    new(rows: int, cols: int) = Mat(Array.zeroCreate (rows * cols), rows, cols)

    member _.Data: float[] = data
    member _.Offset: int = offset
    member _.Rows: int = rows
    member _.Cols: int = cols
    member _.RowStep: int = rowStep
    member _.ColStep: int = colStep
    member _.T: Mat = Mat(data, offset, cols, rows, colStep, rowStep)

    member inline this.Item
        with get (i: int, j: int): float = this.Data[this.Offset + i * this.RowStep + j * this.ColStep]
        and set (i: int, j: int) (value: float) = this.Data[this.Offset + i * this.RowStep + j * this.ColStep] <- value

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Row(i: int) : Span<float> =
        if colStep <> 1 && cols > 1 then
            raise (InvalidOperationException "The rows of a transposed view are not contiguous.")
        if cols = 0 then Span<float>.Empty else Span(data, offset + i * rowStep, cols)

    member _.Block(row: int, col: int, height: int, width: int) : Mat =
        if (row ||| col ||| height ||| width) < 0 || row + height > rows || col + width > cols then
            raise (ArgumentException "The block lies outside the matrix.")
        Mat(data, offset + row * rowStep + col * colStep, height, width, rowStep, colStep)

    member this.RowRange(first: int, count: int) : Mat = this.Block(first, 0, count, cols)
    member this.ColRange(first: int, count: int) : Mat = this.Block(0, first, rows, count)

    /// The same numbers in row order under another shape.
    member _.Reshape(height: int, width: int) : Mat =
        if height * width <> rows * cols || (colStep <> 1 && cols > 1) || (rowStep <> cols && rows > 1) then
            raise (ArgumentException "Only a contiguous matrix can be reshaped, and only to its own size.")
        Mat(data, offset, height, width, width, 1)

[<RequireQualifiedAccess>]
module internal Mat =
    let inline fill (target: Mat) ([<InlineIfLambda>] value: int -> int -> float) : unit =
        for i in 0 .. target.Rows - 1 do
            Cancellation.checkIfLong target.Cols
            for j in 0 .. target.Cols - 1 do
                target[i, j] <- value i j

    let inline init (rows: int) (cols: int) ([<InlineIfLambda>] value: int -> int -> float) : Mat =
        let result = Mat(rows, cols)
        fill result value
        result

    let diagonal (values: float[]) : Mat =
        init values.Length values.Length (fun i j -> if i = j then values[i] else 0.0)
    let identity (size: int) : Mat = diagonal (Array.create size 1.0)
    let column (values: float[]) : Mat = Mat(values, values.Length, 1)

    let clear (target: Mat) : unit =
        for i in 0 .. target.Rows - 1 do
            target.Row(i).Clear()

    [<MethodImpl(Simd.Hot)>]
    let copyTo (source: Mat) (target: Mat) : unit =
        if source.ColStep = 1 && target.ColStep = 1 then
            for i in 0 .. source.Rows - 1 do
                Cancellation.checkIfLong source.Cols
                source.Row(i).CopyTo(target.Row i)
        else
            // Eight columns at a time use whole cache lines on both sides of a transpose.
            let from, into = source.Data, target.Data
            for first in 0..8 .. source.Cols - 1 do
                Cancellation.checkIfLong source.Rows
                let count = min 8 (source.Cols - first)
                for i in 0 .. source.Rows - 1 do
                    let a = source.Offset + i * source.RowStep + first * source.ColStep
                    let b = target.Offset + i * target.RowStep + first * target.ColStep
                    for j in 0 .. count - 1 do
                        into[b + j * target.ColStep] <- from[a + j * source.ColStep]

    let copy (source: Mat) : Mat =
        let result = Mat(source.Rows, source.Cols)
        copyTo source result
        result

    /// target += factor source
    [<MethodImpl(Simd.Hot)>]
    let add (factor: float) (source: Mat) (target: Mat) : unit =
        if source.ColStep = 1 && target.ColStep = 1 then
            for i in 0 .. source.Rows - 1 do
                Cancellation.checkIfLong source.Cols
                Simd.addScaled factor (source.Row i) (target.Row i)
        else
            fill target (fun i j -> target[i, j] + factor * source[i, j])

    let scale (factor: float) (target: Mat) : unit =
        for i in 0 .. target.Rows - 1 do
            Simd.scale factor (target.Row i)

    /// Σ a_ij b_ij
    let dot (a: Mat) (b: Mat) : float =
        let mutable sum = 0.0
        for i in 0 .. a.Rows - 1 do
            sum <- sum + Simd.dot (a.Row i) (b.Row i)
        sum

    /// 1ᵀ x
    let columnSums (x: Mat) : Mat =
        let sums = Mat(1, x.Cols)
        for l in 0 .. x.Rows - 1 do
            Simd.addScaled 1.0 (x.Row l) (sums.Row 0)
        sums

    let diagonalOf (square: Mat) : float[] = Array.init square.Rows (fun i -> square[i, i])

    /// A copy of the chosen rows.
    let rows (chosen: int[]) (source: Mat) : Mat = init chosen.Length source.Cols (fun a j -> source[chosen[a], j])

    /// Visits each pair of cells (i, j), (j, i) with i ≤ j, tile by tile.
    let inline private pairs (square: Mat) ([<InlineIfLambda>] visit: float[] -> int -> int -> unit) =
        let data, size, step = square.Data, square.Rows, square.RowStep
        for top in 0..16 .. size - 1 do
            Cancellation.check ()
            for left in top..16 .. size - 1 do
                for i in top .. min size (top + 16) - 1 do
                    for j in max i left .. min size (left + 16) - 1 do
                        visit data (square.Offset + i * step + j) (square.Offset + j * step + i)

    [<MethodImpl(Simd.Hot)>]
    let transpose (square: Mat) : unit =
        pairs square (fun data upper lower ->
            let kept = data[upper]
            data[upper] <- data[lower]
            data[lower] <- kept)

    /// square += squareᵀ
    [<MethodImpl(Simd.Hot)>]
    let addTranspose (square: Mat) : unit =
        pairs square (fun data upper lower ->
            let sum = data[upper] + data[lower]
            data[upper] <- sum
            data[lower] <- sum)

    [<MethodImpl(Simd.Hot)>]
    let mirrorUpper (square: Mat) : unit = pairs square (fun data upper lower -> data[lower] <- data[upper])

    [<MethodImpl(Simd.Hot)>]
    let mirrorLower (square: Mat) : unit = pairs square (fun data upper lower -> data[upper] <- data[lower])

    let toArray (source: Mat) : float[] = (copy source).Data
    let ofMatrix (source: Matrix<float>) : Mat = Mat(source.ToRowMajorArray(), source.RowCount, source.ColumnCount)
    let toMatrix (source: Mat) : Matrix<float> = Matrix<float>.Build.Dense(source.Rows, source.Cols, toArray source.T)

    let ofLists (rows: float list list) : Mat =
        Mat(rows |> List.concat |> List.toArray, rows.Length, (if rows.IsEmpty then 0 else rows.Head.Length))

    let toLists (source: Mat) : float list list =
        List.init source.Rows (fun i -> List.init source.Cols (fun j -> source[i, j]))
