namespace Lmn.Core

/// One regression coefficient: it multiplies these nodes' rows of an N × T series.
type internal Column = { Label: string; Nodes: int[]; Series: Mat }

/// The regression for the mean and the effects.
[<RequireQualifiedAccess>]
module internal Columns =
    let create (label: string) (sharing: Sharing) (nodes: int[]) (series: Mat) : Column[] =
        (if sharing = Global then [| nodes |] else Array.map Array.singleton nodes)
        |> Array.map (fun nodes -> { Label = label; Nodes = nodes; Series = series })

    /// For each node, the columns that act on it.
    let byNode (n: int) (columns: Column[]) : int[][] =
        let lists = Array.init n (fun _ -> ResizeArray())
        columns |> Array.iteri (fun c column -> column.Nodes |> Array.iter (fun i -> lists[i].Add c))
        lists |> Array.map _.ToArray()

    /// x −= Σ_c coefficient(c) × column c
    let subtract (columns: Column[]) (coefficient: int -> float) (x: Mat) : unit =
        for c in 0 .. columns.Length - 1 do
            for i in columns[c].Nodes do
                Simd.addScaled -(coefficient c) (columns[c].Series.Row i) (x.Row i)

    /// ⟨column, x⟩ for each column.
    let products (columns: Column[]) (x: Mat) : float[] =
        columns
        |> Array.map (fun column -> column.Nodes |> Array.sumBy (fun i -> Simd.dot (column.Series.Row i) (x.Row i)))

    /// Zeroes the cells where the mask is zero.
    let mask (weights: Mat option) (x: Mat) : unit =
        weights
        |> Option.iter (fun weights ->
            for i in 0 .. x.Rows - 1 do
                Simd.multiply (x.Row i) (weights.Row i) (x.Row i))

    /// Ordinary least squares over the observed cells: the coefficients, and x less their fit.
    let leastSquares (nodes: string list) (observed: Mat option) (columns: Column[]) (x: Mat) : float[] * Mat =
        let block i (indices: int[]) =
            let rows = Mat(indices.Length, x.Cols)
            indices |> Array.iteri (fun a c -> columns[c].Series.Row(i).CopyTo(rows.Row a))
            mask (observed |> Option.map (fun cells -> Mat(cells.Data, i * x.Cols, rows.Rows, x.Cols, 0, 1))) rows
            { Indices = indices; Values = Product.gram rows }
        let normal = { Size = columns.Length; Blocks = byNode x.Rows columns |> Array.mapi block }
        let solve = Symmetric.solver (Array.create columns.Length true) normal |> Precision.orRefuse
        match Symmetric.undetermined normal solve |> Array.indexed |> Array.filter snd with
        | [||] -> ()
        | found ->
            let node = nodes[columns[fst found[0]].Nodes[0]]
            let labels = found |> Array.map (fun (c, _) -> columns[c].Label) |> Array.distinct
            let cause =
                $"The effects of {quoted labels} cannot be told apart, or are zero throughout, at node '{node}'."
            refuseAt ErrorKind.Data (Some node) None cause "Leave one out. Differencing turns a trend into the mean."
        // Further passes remove what the ridge and rounding left.
        let coefficients, residuals = Array.zeroCreate columns.Length, Mat.copy x
        for _ in 1..3 do
            let seen = if observed.IsSome then Mat.copy residuals else residuals
            mask observed seen
            let step = products columns seen
            solve (Mat.column step)
            subtract columns (Array.get step) residuals
            step |> Array.iteri (fun c value -> coefficients[c] <- coefficients[c] + value)
        coefficients, residuals
