namespace Lmn.Core

open System.Runtime.CompilerServices

/// A square matrix in compressed rows: row i has the entries Starts[i] .. Starts[i+1]-1.
/// An entry may hold zero, and entries in the same cell add up: the pattern says what a model is free to set.
type internal Sparse =
    { Starts: int[]
      Columns: int[]
      Values: float[] }

    member this.Size: int = this.Starts.Length - 1

[<RequireQualifiedAccess>]
module internal Sparse =
    /// From the (column, value) pairs of each row.
    let ofRows (rows: (int * float)[][]) : Sparse =
        let entries = Array.concat rows
        { Starts = rows |> Array.scan (fun start row -> start + row.Length) 0
          Columns = Array.map fst entries
          Values = Array.map snd entries }

    let empty (size: int) : Sparse = ofRows (Array.create size [||])

    let row (a: Sparse) (i: int) : (int * float)[] =
        [| for entry in a.Starts[i] .. a.Starts[i + 1] - 1 -> a.Columns[entry], a.Values[entry] |]

    /// Passes the row, the column and the position in Values of each entry.
    let inline iter (a: Sparse) ([<InlineIfLambda>] visit: int -> int -> int -> unit) : unit =
        for i in 0 .. a.Size - 1 do
            for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
                visit i a.Columns[entry] entry

    let toMat (a: Sparse) : Mat =
        let dense = Mat(a.Size, a.Size)
        iter a (fun i j entry -> dense[i, j] <- dense[i, j] + a.Values[entry])
        dense

    let private cost (a: Sparse) (x: Mat) = 8.0 * float a.Values.Length * float x.Cols

    [<MethodImpl(Simd.Hot)>]
    let private accumulate (transposed: bool) (factor: float) (a: Sparse) (x: Mat) (y: Mat) =
        iter a (fun i j entry ->
            if transposed then
                Simd.addScaled (factor * a.Values[entry]) (x.Row i) (y.Row j)
            else
                Simd.addScaled (factor * a.Values[entry]) (x.Row j) (y.Row i))

    let private byColumns (transposed: bool) (factor: float) (a: Sparse) (x: Mat) (y: Mat) =
        // Narrow runs keep the rows of x in cache while each is used once per neighbour.
        Work.runs (cost a x) x.Cols 512 (fun first count ->
            accumulate transposed factor a (x.ColRange(first, count)) (y.ColRange(first, count)))

    /// y += factor A x
    let add (factor: float) (a: Sparse) (x: Mat) (y: Mat) : unit = byColumns false factor a x y

    /// y += factor Aᵀ x
    let addTransposed (factor: float) (a: Sparse) (x: Mat) (y: Mat) : unit = byColumns true factor a x y

    /// values += factor (y xᵀ), on the pattern of a alone: the adjoint of A in y = A x.
    let addOuter (factor: float) (a: Sparse) (y: Mat) (x: Mat) (values: float[]) : unit =
        Work.each (cost a x) a.Size (fun i ->
            for entry in a.Starts[i] .. a.Starts[i + 1] - 1 do
                values[entry] <- values[entry] + factor * Simd.dot (y.Row i) (x.Row a.Columns[entry]))
