namespace Lmn.Core

open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// A square matrix in compressed rows: row i has the entries Starts[i] .. Starts[i+1]-1.
/// An entry may hold zero, and entries in the same cell add up: the pattern says what a model is free to set.
/// N further values may follow the entries. The i-th is then added to the whole of row i, which costs O(N) to apply.
type internal Sparse =
    {
        Starts: int[]
        Columns: int[]
        Values: float[]
        /// Whether those values fill columns instead.
        IsTransposed: bool
    }

    member this.Size: int = this.Starts.Length - 1
    member this.HasCommon: bool = this.Values.Length > this.Columns.Length

    /// The position in Values of the value that fills row i.
    member this.CommonOf(i: int) : int = this.Columns.Length + i

[<RequireQualifiedAccess>]
module internal Sparse =
    /// From the (column, value) pairs of each row.
    let ofRows (rows: (int * float)[][]) : Sparse =
        let entries = Array.concat rows
        { Starts = rows |> Array.scan (fun start row -> start + row.Length) 0
          Columns = Array.map fst entries
          Values = Array.map snd entries
          IsTransposed = false }

    let empty (size: int) : Sparse = ofRows (Array.create size [||])

    let row (a: Sparse) (i: int) : (int * float)[] =
        [| for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
               a.Columns[entry], a.Values[entry]
           for l in 0 .. (if a.HasCommon then a.Size else 0) - 1 do
               l, a.Values[a.CommonOf(if a.IsTransposed then l else i)] |]

    /// A_ii
    let own (a: Sparse) (i: int) : float =
        let mutable sum = if a.HasCommon then a.Values[a.CommonOf i] else 0.0
        for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
            if a.Columns[entry] = i then
                sum <- sum + a.Values[entry]
        sum

    /// Passes the row, the column and the position in Values of each entry.
    let inline iter (a: Sparse) ([<InlineIfLambda>] visit: int -> int -> int -> unit) : unit =
        for i in 0 .. a.Size - 1 do
            for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
                visit i a.Columns[entry] entry
            for l in 0 .. (if a.HasCommon then a.Size else 0) - 1 do
                visit i l (a.CommonOf(if a.IsTransposed then l else i))

    /// Passes i and a term of (A x)_i, where each value of A is first mapped. A is not transposed.
    let inline times
        (a: Sparse)
        ([<InlineIfLambda>] map: float -> float)
        ([<InlineIfLambda>] x: int -> float)
        ([<InlineIfLambda>] add: int -> float -> unit)
        : unit =
        let mutable total = 0.0
        for l in 0 .. (if a.HasCommon then a.Size else 0) - 1 do
            total <- total + x l
        for i in 0 .. a.Size - 1 do
            for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
                add i (map a.Values[entry] * x a.Columns[entry])
            if a.HasCommon then
                add i (map a.Values[a.CommonOf i] * total)

    let private addCommon (factor: float) (a: Sparse) (x: Mat) (y: Mat) =
        let sums, value = Mat(1, x.Cols), fun i -> a.Values[a.CommonOf i]
        for l in 0 .. a.Size - 1 do
            Simd.addScaled (if a.IsTransposed then value l else 1.0) (x.Row l) (sums.Row 0)
        for i in 0 .. a.Size - 1 do
            Simd.addScaled (if a.IsTransposed then factor else factor * value i) (sums.Row 0) (y.Row i)

    let toMat (a: Sparse) : Mat =
        let dense = Mat(a.Size, a.Size)
        iter a (fun i j entry -> dense[i, j] <- dense[i, j] + a.Values[entry])
        dense

    let private cost (a: Sparse) (x: Mat) = 8.0 * float a.Values.Length * float x.Cols

    /// Narrow runs of columns keep the rows of x in cache while each is used once per neighbour.
    [<Literal>]
    let private Run = 512

    /// Three entries at a time spare passes over a row of y.
    let private accumulate (factor: float) (a: Sparse) (x: Mat) (y: Mat) =
        Simd.hot ()
        let width = Vector<float>.Count
        let whole = if Vector.IsHardwareAccelerated then x.Cols / width * width else 0
        for i in 0 .. a.Size - 1 do
            let row = y.Row(i).Slice(0, x.Cols)
            let target = &MemoryMarshal.GetReference row
            for entry in a.Starts[i] .. 3 .. a.Starts[i + 1] - 1 do
                // Past the row's last entry, that entry stands in with a weight of zero.
                let second, third = min (entry + 1) (a.Starts[i + 1] - 1), min (entry + 2) (a.Starts[i + 1] - 1)
                let u, v, w =
                    factor * a.Values[entry],
                    (if second > entry then factor * a.Values[second] else 0.0),
                    (if third > second then factor * a.Values[third] else 0.0)
                let xu = &MemoryMarshal.GetReference(x.Row a.Columns[entry])
                let xv = &MemoryMarshal.GetReference(x.Row a.Columns[second])
                let xw = &MemoryMarshal.GetReference(x.Row a.Columns[third])
                let mutable t = 0
                while t < whole do
                    let sum = Simd.fma (Vector u) (Simd.load &xu t) (Simd.load &target t)
                    Simd.store
                        &target
                        t
                        (Simd.fma (Vector w) (Simd.load &xw t) (Simd.fma (Vector v) (Simd.load &xv t) sum))
                    t <- t + width
                for t in whole .. x.Cols - 1 do
                    row[t] <- row[t] + u * Unsafe.Add(&xu, t) + v * Unsafe.Add(&xv, t) + w * Unsafe.Add(&xw, t)

    /// y += factor A x
    let add (factor: float) (a: Sparse) (x: Mat) (y: Mat) : unit =
        Work.runs (cost a x) x.Cols Run (fun first count ->
            accumulate factor a (x.ColRange(first, count)) (y.ColRange(first, count))
            if a.HasCommon then
                addCommon factor a (x.ColRange(first, count)) (y.ColRange(first, count)))

    let transpose (a: Sparse) : Sparse =
        let starts = Array.zeroCreate (a.Size + 1)
        for j in a.Columns do
            starts[j + 1] <- starts[j + 1] + 1
        for j in 1 .. a.Size do
            starts[j] <- starts[j] + starts[j - 1]
        let next, columns, values = Array.copy starts, Array.copy a.Columns, Array.copy a.Values
        for i in 0 .. a.Size - 1 do
            for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
                let j = a.Columns[entry]
                columns[next[j]] <- i
                values[next[j]] <- a.Values[entry]
                next[j] <- next[j] + 1
        { Starts = starts; Columns = columns; Values = values; IsTransposed = not a.IsTransposed }

    /// values += factor (y xᵀ), on the pattern of a alone: the adjoint of A in y = A x.
    let addOuter (factor: float) (a: Sparse) (y: Mat) (x: Mat) (values: float[]) : unit =
        Work.runs (cost a x) a.Size ((a.Size + 3) / 4) (fun top height ->
            for first in 0..Run .. x.Cols - 1 do
                let count = min Run (x.Cols - first)
                for i in top .. top + height - 1 do
                    for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
                        let product = Simd.dot (y.Row(i).Slice(first, count)) (x.Row(a.Columns[entry]).Slice first)
                        values[entry] <- values[entry] + factor * product)
        if a.HasCommon then
            let sums = Mat.columnSums x
            for i in 0 .. a.Size - 1 do
                values[a.CommonOf i] <- values[a.CommonOf i] + factor * Simd.dot (y.Row i) (sums.Row 0)
