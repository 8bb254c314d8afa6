/// The plain way: write out the whole NT × NT covariance and factor it with Math.NET.
module Dense

open System
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

/// The covariance of (X_1, .., X_rows), row by row.
let covariance rows model =
    let gamma = Model.autocovariances (rows - 1) model |> ok |> List.toArray
    let n = gamma[0].RowCount
    let cell a b =
        if a / n >= b / n then
            gamma[a / n - b / n][a % n, b % n]
        else
            gamma[b / n - a / n][b % n, a % n]
    Matrix<float>.Build.Dense(rows * n, rows * n, Func<_, _, _> cell)

let private pick (rows: int[]) (columns: int[]) (source: Matrix<float>) =
    Matrix<float>.Build.Dense(rows.Length, columns.Length, fun a b -> source[rows[a], columns[b]])

let private observed (values: float[]) =
    Array.init values.Length id |> Array.filter (Array.get values >> Double.IsNaN >> not)

/// The normal log-density of the values that are not NaN.
let logDensity (covariance: Matrix<float>) (values: float[]) =
    let seen = observed values
    let factor, x =
        (pick seen seen covariance).Cholesky(), Vector<float>.Build.Dense(Array.map (Array.get values) seen)
    -0.5 * (float seen.Length * log Math.Tau + factor.DeterminantLn + x * factor.Solve x)

/// Their common mean, by generalised least squares.
let mean (covariance: Matrix<float>) (values: float[]) =
    let seen = observed values
    let weights = (pick seen seen covariance).Cholesky().Solve(Vector<float>.Build.Dense(seen.Length, 1.0))
    weights * Vector<float>.Build.Dense(Array.map (Array.get values) seen) / weights.Sum()

/// For data with mean zero.
let logLikelihood model (x: Matrix<float>) = logDensity (covariance x.RowCount model) (x.ToRowMajorArray())

/// The mean and covariance of the NaNs among the values, given the rest.
let private given (covariance: Matrix<float>) (values: float[]) =
    let seen = observed values
    let unknown = Array.init values.Length id |> Array.except seen
    let cross = pick seen unknown covariance
    let gain = (pick seen seen covariance).Cholesky().Solve cross
    gain.Transpose() * Vector<float>.Build.Dense(Array.map (Array.get values) seen),
    pick unknown unknown covariance - cross.Transpose() * gain

let conditionalCovariance covariance values = snd (given covariance values)

/// The mean and standard deviation of each NaN among the values, given the rest.
let conditional covariance values =
    let mean, spread = given covariance values
    mean.ToArray(), spread.Diagonal().PointwiseSqrt().ToArray()

/// Rows of NaN appended to the data, flattened row by row.
let extended horizon (x: Matrix<float>) =
    Array.append (x.ToRowMajorArray()) (Array.create (horizon * x.ColumnCount) nan)
