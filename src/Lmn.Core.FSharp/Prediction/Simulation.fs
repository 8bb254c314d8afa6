/// Draws from a model. The same seed gives the same draw.
[<RequireQualifiedAccess>]
module Lmn.Core.Simulation

open MathNet.Numerics.Distributions
open MathNet.Numerics.Random

let private normals (nodes: int) (rows: int) (seed: int) =
    let draws = Mat(nodes, rows)
    Normal.Samples(Xoshiro256StarStar(seed, false), draws.Data, 0.0, 1.0)
    draws

/// The filtered data is white noise outside the span of Q and has covariance C inside it. Undoing the filters on a
/// draw of that gives the stationary process.
let private stationary (proc: Process) (rows: int) (seed: int) =
    use scratch = new Scratch()
    let basis = Precision.basis Method.Exact proc.Order proc.Lags.Length false false rows
    Precision.requireMemory proc.Nodes basis $"Use an approximate draw that starts from rest ({Remedy.BurnIn})."
    let precision = Precision.create scratch Method.Exact basis proc |> Precision.orRefuse
    let draws, q = normals proc.Nodes rows seed, basis.Vectors
    let standard = Product.times draws q.T
    Product.add -1.0 standard q draws
    let u = Sigma.colour proc.Sigma draws
    let inside = Cholesky.multiply precision.Inside (standard.Reshape(proc.Nodes * basis.Size, 1))
    Product.add 1.0 (inside.Reshape(proc.Nodes, basis.Size)) q u
    Filters.inverse scratch proc rows u
    u

/// The last rows of a longer draw that starts from zero.
let internal fromRest (proc: Process) (burnIn: int) (rows: int) (seed: int) : Mat =
    if burnIn < 0 then
        refuse ErrorKind.Setting $"The burn-in is {burnIn}." "It cannot be negative."
    Limits.requireShape "A simulation" (int64 rows + int64 burnIn) proc.Nodes
    use scratch = new Scratch()
    let u = Sigma.colour proc.Sigma (normals proc.Nodes (burnIn + rows) seed)
    Filters.inverse scratch proc u.Cols u
    u.ColRange(burnIn, rows)

/// As run, for a model that has regressors, those per node in the model's node order. Given a burn-in, the draw
/// starts from zero that many rows earlier: approximate, but cheap for thousands of nodes.
let runGiven
    (regressors: Map<string, Regressor>)
    (burnIn: int option)
    (rows: int)
    (seed: int)
    (model: Model)
    : Result<Panel, LmnError> =
    attempt (fun () ->
        let parameters = model.Parameters
        if rows < 1 then
            refuse ErrorKind.Setting $"The length is {rows}." "Ask for at least one row."
        Limits.requireShape "A simulation" rows model.Nodes.Length
        let frame = Design.unobserved parameters model.Nodes 0 rows regressors
        let x =
            match burnIn with
            | None -> stationary model.Process rows seed
            | Some extra -> fromRest model.Process extra rows seed
        Design.addMean 1.0 parameters x
        if parameters.Differenced then
            Design.accumulate x
        Mat.add 1.0 (Design.effects parameters frame) x
        Mat.fill x (fun i t -> Scale.mean parameters.Transform x[i, t] 0.0)
        let panel = Scale.publish "The simulation" x |> Panel.ofMatrix model.Nodes |> orRefuse
        Panel(model.Nodes, panel.Series, 0, frame.Regressors))

/// An exact draw with no burn-in, in the data's own units. The levels of a differenced model start from zero.
let run (rows: int) (seed: int) (model: Model) : Result<Panel, LmnError> = runGiven Map.empty None rows seed model
