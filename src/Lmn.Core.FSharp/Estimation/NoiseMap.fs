namespace Lmn.Core

/// Free parameters η for Σ near a first estimate L₀ L₀ᵀ: Σ = L₀ M Mᵀ L₀ᵀ, where M is lower triangular with exp η on
/// its diagonal. Any η is feasible, η has no units, and its information at η = 0 is diagonal.
[<Sealed>]
type internal NoiseMap(form: Variance, origin: Sigma, counts: float[]) =
    let n = counts.Length
    let root = lazy (Sigma.root origin)

    /// Where each η sits in M.
    let cells =
        match form with
        | Variance.Global -> [| 0, 0 |]
        | Variance.Individual -> Array.init n (fun i -> i, i)
        | Variance.Full ->
            [| for i in 0 .. n - 1 do
                   for l in 0..i -> i, l |]

    let factor (eta: float[]) =
        let m = Mat(n, n)
        cells |> Array.iteri (fun a (i, l) -> m[i, l] <- if i = l then exp eta[a] else eta[a])
        m

    let variance (eta: float[]) i = Sigma.item origin i i * exp (2.0 * eta[min i (eta.Length - 1)])

    member _.Size: int = cells.Length

    member _.Sigma(eta: float[]) : Sigma option =
        if form.IsFull then
            Sigma.dense (Product.gram (Product.times root.Value (factor eta)))
        else
            Some(Diagonal(Array.init n (variance eta)))

    /// The derivative in η, from that in Σ.
    member _.Pull(eta: float[], sigmaBar: Mat) : float[] =
        if form.IsFull then
            let m, symmetric = factor eta, Mat.copy sigmaBar
            Mat.addTranspose symmetric
            let mBar = Product.times root.Value.T (Product.times symmetric (Product.times root.Value m))
            cells |> Array.map (fun (i, l) -> if i = l then mBar[i, i] * m[i, i] else mBar[i, l])
        else
            let each = Array.init n (fun i -> 2.0 * variance eta i * sigmaBar[i, 0])
            if form.IsGlobal then [| Array.sum each |] else each

    member _.Information: float[] =
        if form.IsGlobal then
            [| 2.0 * Array.sum counts |]
        else
            cells |> Array.map (fun (i, l) -> if i = l then 2.0 * counts[i] else min counts[i] counts[l])
