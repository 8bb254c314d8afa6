namespace Lmn.Core

open System

/// Least-squares GNAR fits with global α on one graph, for every order up to the largest, from one pass over the data.
/// Term (j, s) is the lag-j average over stage s, where stage 0 is the node itself. Missing cells are not fitted, and
/// as regressors they take the value that `filled` has.
[<Sealed>]
type internal NestedGnar(data: Mat, filled: Mat, stages: Sparse[], lags: int) =
    let n, rows = data.Rows, data.Cols
    let averages = Array.append [| filled |] (stages |> Array.map (fun w -> Neighbours.average w filled))
    let size = 1 + lags * averages.Length
    let place (j, s) = 1 + (j - 1) * averages.Length + s

    /// sums += the products of the response and all terms, over some rows.
    let accumulate (sums: Mat) (first: int) (count: int) =
        use scratch = new Scratch()
        let design = scratch.Zeros(size, n * count)
        for i in 0 .. n - 1 do
            for t in first .. first + count - 1 do
                if not (Double.IsNaN data[i, t]) then
                    let cell = i * count + t - first
                    design[0, cell] <- filled[i, t]
                    for j in 1 .. min lags t do
                        for s in 0 .. averages.Length - 1 do
                            design[place (j, s), cell] <- averages[s][i, t - j]
        Product.add 1.0 design design.T sums

    /// For order p, the products over rows p and later.
    let products =
        let sums, run = Mat(size, size), max 1 (1024 / n)
        for first in lags..run .. rows - 1 do
            accumulate sums first (min run (rows - first))
        [| for p in lags .. -1 .. 1 do
               yield Mat.copy sums
               accumulate sums (p - 1) 1 |]
        |> Array.rev

    let coefficients (terms: (int * int)[]) =
        let sums, index = products[(Array.maxBy fst terms |> fst) - 1], Array.map place terms
        let b = Mat.init index.Length 1 (fun a _ -> sums[index[a], 0])
        NormalEquations.solve (Mat.init index.Length index.Length (fun a c -> sums[index[a], index[c]])) b
        b.Data

    /// From the first row that has all these terms. Missing cells stay missing.
    member _.Residuals(terms: (int * int)[]) : Mat =
        let p = Array.maxBy fst terms |> fst
        let e = Mat.copy (data.ColRange(p, rows - p))
        for (j, s), value in Array.zip terms (coefficients terms) do
            Mat.add -value (averages[s].ColRange(p - j, rows - p)) e
        e

    /// The data with each missing cell, in time order, at the largest model's prediction. It uses only the past, so
    /// unlike interpolation it adds no correlation to the residuals.
    member _.Predicted() : Mat =
        let terms = Array.allPairs [| 1..lags |] [| 0 .. stages.Length |]
        let values, z = coefficients terms, Array.map Mat.copy averages
        // A fit that is not stationary would run away across a long gap.
        let bound = data.Data |> Array.fold (fun most value -> if abs value > most then abs value else most) 0.0
        for t in 1 .. rows - 1 do
            for i in 0 .. n - 1 do
                if Double.IsNaN data[i, t] then
                    let past = terms |> Array.map (fun (j, s) -> if j <= t then z[s][i, t - j] else 0.0)
                    z[0][i, t] <- Math.Clamp(Vec.dot values past, -bound, bound)
            stages
            |> Array.iteri (fun s w ->
                Mat.copyTo (Neighbours.average w (z[0].ColRange(t, 1))) (z[s + 1].ColRange(t, 1)))
        z[0]
