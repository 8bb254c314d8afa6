namespace Lmn.Core

/// G_j = (I − x_j F)⁻¹ R_j at every pole, for the companion matrix F. Only A(x_j), which is N × N, is inverted.
/// The J blocks, each Np × N, stand side by side in one matrix.
[<Sealed>]
type internal Resolvents(scratch: Scratch, f: Mat, n: int, poles: float[], source: int -> Mat) =
    let p = f.Rows / n
    let cost = 4.0 * float poles.Length * float p * float n ** 3.0
    let lag (j: int) = f.Block(0, j * n, n, n)
    let part (state: Mat) (a: int) = state.RowRange(a * n, n)
    let inverses = scratch.Zeros(n * poles.Length, n)
    let values = scratch.Zeros(n * p, n * poles.Length)

    // With c_0 = 0 and c_a = r_a + x c_{a−1}: A(x) g_0 = r_0 + x Σ_a A_{a+1} c_a, and g_a = r_a + x g_{a−1}.
    do
        Work.each cost poles.Length (fun j ->
            let x, inverse, r, g = poles[j], part inverses j, source j, values.ColRange(j * n, n)
            for i in 0 .. n - 1 do
                inverse[i, i] <- 1.0
            for a in 0 .. p - 1 do
                Mat.add -(pown x (a + 1)) (lag a) inverse
            Square.invert inverse
            let fillBelow () =
                for a in 1 .. p - 1 do
                    Mat.copyTo (part r a) (part g a)
                    Mat.add x (part g (a - 1)) (part g a)
            fillBelow ()
            let top = if p = 1 then r else Mat.copy (part r 0)
            Product.add x (f.Block(0, n, n, n * (p - 1))) (g.RowRange(n, n * (p - 1))) top
            Product.add 1.0 inverse top (part g 0)
            fillBelow ())

    /// Column l of every block, as Np × J.
    static member ByNode(blocks: Mat, n: int, l: int) : Mat =
        Mat(blocks.Data, blocks.Offset + l, blocks.Rows, blocks.Cols / n, blocks.RowStep, n)

    member _.Values: Mat = values

    /// Turns the derivative in each G_j into that in R_j, in place, and adds the derivative in [A_1 .. A_p].
    member _.Pull(bars: Mat, lagsBar: Mat) : unit =
        let weighted = scratch.Zeros(n, bars.Cols)
        // The transposed system: A(x)ᵀ z_0 = Σ_a x^a s_a, and z_a = s_a + x A_{a+1}ᵀ z_0 + x z_{a+1}.
        Work.each cost poles.Length (fun j ->
            let x, z = poles[j], bars.ColRange(j * n, n)
            let sum = Mat(n, n)
            for a in 0 .. p - 1 do
                Mat.add (pown x a) (part z a) sum
            Mat.clear (part z 0)
            Product.add 1.0 (part inverses j).T sum (part z 0)
            for a in p - 1 .. -1 .. 1 do
                Product.add x (lag a).T (part z 0) (part z a)
                if a + 1 < p then
                    Mat.add x (part z (a + 1)) (part z a)
            Mat.add x (part z 0) (weighted.ColRange(j * n, n)))
        Product.add 1.0 weighted values.T lagsBar
