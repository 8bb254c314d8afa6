/// Draws from a model. The same seed gives the same draw.
[<RequireQualifiedAccess>]
module Lmn.Core.Simulation

/// From standard normals, a series that is white noise outside the span of the orthonormal rows q. Inside it, the
/// function turns a column of standard normals into its coordinates.
let internal colour (sigma: Sigma) (q: Mat) (inside: Mat -> Mat) (draws: Mat) : Mat =
    let standard = Product.times draws q.T
    Product.add -1.0 standard q draws
    let u = Sigma.colour sigma draws
    Product.add 1.0 ((inside (standard.Reshape(u.Rows * q.Rows, 1))).Reshape(u.Rows, q.Rows)) q u
    u

/// The filtered data is white noise outside the span of Q and has covariance C inside it. Undoing the filters on a
/// draw of that gives the stationary process.
let private stationary (proc: Process) (rows: int) (seed: int) =
    use scratch = new Scratch()
    let basis = Precision.basis Method.Exact proc.Order proc.Lags.Length false false rows
    Precision.requireMemory proc.Nodes basis $"Use an approximate draw that starts from rest ({Remedy.BurnIn})."
    let precision = Precision.create scratch Method.Exact basis proc |> Breakdown.orRefuse proc
    let u =
        Normals(seed).Next(proc.Nodes, rows)
        |> colour proc.Sigma basis.Vectors (Cholesky.multiply precision.Inside)
    Filters.inverse scratch proc rows u
    u

/// The last rows of a longer draw that starts from zero.
let internal fromRest (proc: Process) (burnIn: int) (rows: int) (seed: int) : Mat =
    use scratch = new Scratch()
    let u = Sigma.colour proc.Sigma (Normals(seed).Next(proc.Nodes, burnIn + rows))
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
        if defaultArg burnIn 0 < 0 then
            refuse ErrorKind.Setting $"The burn-in is {burnIn.Value}." "It cannot be negative."
        Limits.requireShape "A simulation" (int64 rows + int64 (defaultArg burnIn 0)) model.Nodes.Length
        let frame = Design.unobserved parameters model.Nodes (Clock 0) rows regressors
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
        Panel(model.Nodes, panel.Series, Clock 0, frame.Regressors))

/// An exact draw with no burn-in, in the data's own units. The levels of a differenced model start from zero.
let run (rows: int) (seed: int) (model: Model) : Result<Panel, LmnError> = runGiven Map.empty None rows seed model
