/// Hermitian matrices, each held as the real matrix Re + Im: its symmetric part is Re and its antisymmetric part Im.
/// Sums, real multiples and tr(A B) = Mat.dot A B are then those of real matrices.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Hermitian

open System.Numerics
open MathNet.Numerics.LinearAlgebra

let inline item (h: Mat) (i: int) (l: int) : Complex = Complex(0.5 * (h[i, l] + h[l, i]), 0.5 * (h[i, l] - h[l, i]))

let toMatrix (h: Mat) : Matrix<Complex> = Matrix<Complex>.Build.Dense(h.Rows, h.Rows, fun i l -> item h i l)

let toComplexMat (h: Mat) : ComplexMat = ComplexMat.init h.Rows h.Rows (fun i l -> item h i l)

/// The matrix with these entries on and below its diagonal.
let inline ofLower (size: int) ([<InlineIfLambda>] entry: int -> int -> Complex) : Mat =
    Mat.init size size (fun i l ->
        let z = if l <= i then entry i l else Complex.Conjugate(entry l i)
        z.Real + z.Imaginary)

/// ‖A_{·,il}‖, across the blocks.
let groupNorm (a: Mat[]) (i: int) (l: int) : float =
    let mutable sum = 0.0
    for h in a do
        sum <- sum + h[i, l] * h[i, l] + h[l, i] * h[l, i]
    sqrt (0.5 * sum)

/// B Bᴴ, for the matrix B with these entries.
let inline gram (rows: int) (cols: int) ([<InlineIfLambda>] entry: int -> int -> Complex) : Mat =
    let left, right = Mat(rows, 2 * cols), Mat(rows, 2 * cols)
    for i in 0 .. rows - 1 do
        for j in 0 .. cols - 1 do
            let z = entry i j
            left[i, j] <- z.Real + z.Imaginary
            left[i, cols + j] <- z.Imaginary - z.Real
            right[i, j] <- z.Real
            right[i, cols + j] <- z.Imaginary
    Product.times left right.T

/// The matrix with the same eigenvectors and each eigenvalue mapped to a positive one, and those new eigenvalues.
let mapEigenvalues (change: float -> float) (h: Mat) : Mat * float[] =
    let evd = (toMatrix h).Evd Symmetricity.Hermitian
    let values = Array.init h.Rows (fun j -> change evd.EigenValues[j].Real)
    let roots, vectors = Array.map sqrt values, evd.EigenVectors.AsColumnMajorArray()
    gram h.Rows h.Rows (fun i j -> vectors[j * h.Rows + i] * roots[j]), values

/// The rough cost of mapping the eigenvalues of them all, for Work.
let eigenCost (a: Mat[]) : float = 200.0 * float a.Length * float a[0].Rows ** 3.0
