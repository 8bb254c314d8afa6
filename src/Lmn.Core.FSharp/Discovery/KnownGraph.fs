/// The least tr(S Θ) − log det Θ when Θ may be non-zero only on a graph. There W = Θ⁻¹ equals S on the diagonal and the
/// edges, and has the largest determinant that allows. A sweep regresses each node on its neighbours, which on a
/// sparse graph costs far less than an eigendecomposition.
[<RequireQualifiedAccess>]
module internal Lmn.Core.KnownGraph

open System.Numerics
open MathNet.Numerics.LinearAlgebra

/// On the change in any entry of W in a sweep, as a correlation.
[<Literal>]
let private Tolerance = 1e-6

/// Sets row and column i of W, which is held column by column, to W_{·,near} W_{near,near}⁻¹ S_{near,i}.
let private regress (s: Mat) (w: Complex[]) (i: int) (near: int[]) : float =
    Cancellation.check ()
    let n, column = s.Rows, Array.zeroCreate<Complex> s.Rows
    if near.Length > 0 then
        let among = Matrix<Complex>.Build.Dense(near.Length, near.Length, fun a b -> w[near[b] * n + near[a]])
        let slopes = among.LU().Solve(CreateVector.Dense [| for l in near -> Hermitian.item s l i |])
        for a in 0 .. near.Length - 1 do
            let slope, first = slopes[a], near[a] * n
            for l in 0 .. n - 1 do
                column[l] <- column[l] + w[first + l] * slope
    let mutable change = 0.0
    for l in 0 .. n - 1 do
        if l <> i then
            let step = column[l] - w[i * n + l]
            change <- max change ((step.Real * step.Real + step.Imaginary * step.Imaginary) / (s[i, i] * s[l, l]))
            w[i * n + l] <- column[l]
            w[l * n + i] <- Complex.Conjugate column[l]
    sqrt change

/// The least loss for a positive definite S, given each node's neighbours, and whether the sweeps settled.
let loss (limit: int) (neighbours: int[][]) (s: Mat) : float * bool =
    let w = Hermitian.toMatrix s
    let cells = w.AsColumnMajorArray()
    let mutable change, count = infinity, 0
    while change > Tolerance && count < limit do
        change <- neighbours |> Array.mapi (regress s cells) |> Array.max
        count <- count + 1
    float s.Rows + w.Cholesky().DeterminantLn.Real, change <= Tolerance
