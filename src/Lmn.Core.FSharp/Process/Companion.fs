/// The autoregression as one step of a state S_t = (Y_t, .., Y_{t−p+1}): S_t = F S_{t−1} + noise.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Companion

/// F, with [A_1 .. A_p] as its first N rows.
let matrix (lags: Sparse[]) : Mat =
    let n = lags[0].Size
    let f = Mat.init (n * lags.Length) (n * lags.Length) (fun i j -> if i = j + n then 1.0 else 0.0)
    lags |> Array.iteri (fun j lag -> Mat.copyTo (Sparse.toMat lag) (f.Block(0, j * n, n, n)))
    f

/// The length of a power of F that changes no result.
[<Literal>]
let Negligible = 1e-13

/// F, F², F⁴, .. until their length is negligible, which for any stationary F is well within 64 squarings.
let powers (scratch: Scratch) (negligible: float) (f: Mat) : Mat list =
    (f, 0)
    |> List.unfold (fun (power, count) ->
        let size = Mat.dot power power
        if size < negligible * negligible || not (size < 1e300) || count = 64 then
            None
        else
            Some(power, (Product.into scratch power power, count + 1)))

/// Solves P = F P Fᵀ + source by doubling, given the powers of F and a symmetric source. With their transposes it
/// solves the adjoint equation.
let lyapunov (scratch: Scratch) (powers: Mat list) (source: Mat) : Mat =
    let p = scratch.Copy source
    for power in powers do
        use inner = new Scratch()
        Product.addUpper 1.0 (Product.into inner power p) power.T p
        Mat.mirrorUpper p
    p
