/// The cost with the unobserved past left out and Σ profiled, in O(NT log T). For most conditional fits it is the
/// likelihood itself. For the others it finds the starting points.
[<RequireQualifiedAccess>]
module internal Lmn.Core.LeastSquares

open System

/// Whether the scaled filter is the closer to the likelihood in use.
let isScaled (problem: Problem) : bool =
    problem.Settings.Method.IsExact || problem.Settings.Family.Order = DifferenceLast

/// The cells that count. Without their past the first p rows would distort a fit that is not defined to have them.
let mask (problem: Problem) : Mat option =
    if problem.Settings.Lags > 0 && (problem.Settings.Method.IsExact || problem.IsOrdinaryLeastSquares) then
        let cells =
            problem.Observed
            |> Option.defaultWith (fun () -> Design.common problem.Nodes problem.Rows (fun _ -> 1.0))
            |> Mat.copy
        Mat.clear (cells.ColRange(0, problem.Settings.Lags))
        Some cells
    else
        problem.Observed

/// The Σ of the given form that best fits the residuals, and Σ_i count_i log σ_i² or its like.
/// Refuses when they leave a node, or a combination of nodes, with no noise.
let private profile (problem: Problem) (form: Variance) (counts: float[]) (u: Mat) =
    let squares = Array.init u.Rows (fun i -> Simd.dot (u.Row i) (u.Row i))
    problem.Panel.Nodes
    |> List.iteri (fun i node ->
        if squares[i] < 1e-16 * Simd.dot (problem.Series.Row i) (problem.Series.Row i) then
            let cause = $"Node '{node}' is predicted without error, so its likelihood has no maximum."
            refuseAt
                ErrorKind.Data
                (Some node)
                None
                cause
                $"Leave it out ({Remedy.ChooseNodes}): it is not a random series.")
    let diagonal (variances: float[]) = Diagonal variances, Vec.dot counts (Array.map log variances)
    match form with
    | Variance.Global -> diagonal (Array.create u.Rows (Array.sum squares / Array.sum counts))
    | Variance.Individual -> diagonal (Array.map2 (/) squares counts)
    | Variance.Full ->
        let rows, values = Array.max counts, Product.gram u
        Mat.scale (1.0 / rows) values
        let independent size =
            Cholesky.factor (values.Block(0, 0, size, size))
            |> Option.filter (fun factor ->
                Seq.forall (fun i -> factor.Square[i, i] ** 2.0 > 1e-10 * values[i, i]) (Seq.init size id))
        match independent u.Rows with
        | Some factor -> Dense(values, factor), rows * Cholesky.logDeterminant factor
        | None ->
            let node = problem.Panel.Nodes[Seq.init u.Rows id |> Seq.find (fun i -> (independent (i + 1)).IsNone)]
            let cause =
                $"The innovations of node '{node}' are an exact combination of other nodes', so a full covariance is singular."
            refuseAt
                ErrorKind.Data
                (Some node)
                None
                cause
                $"Leave it out ({Remedy.ChooseNodes}), or use {Remedy.IndividualVariance}."

let private residuals (scratch: Scratch) (problem: Problem) (mask: Mat option) (theta: float[]) =
    Problem.processAt problem (Diagonal(Array.create problem.Nodes 1.0)) theta
    |> Option.map (fun proc ->
        let filters = Filters(scratch, proc, problem.Rows, isScaled problem)
        let filtered = filters.Run(Problem.centredAt scratch problem theta)
        let u = scratch.Copy filtered.Output
        Columns.mask mask u
        filters, filtered, u)

/// The Σ of the given form that goes with a feasible θ.
let sigma (problem: Problem) (form: Variance) (theta: float[]) : Sigma =
    use scratch = new Scratch()
    let mask = mask problem
    let _, _, u = residuals scratch problem mask theta |> Precision.orRefuse
    fst (profile problem form (Problem.counts mask u) u)

/// The cost as a function of θ without Σ.
let objective (problem: Problem) : Scratch -> float[] -> Trial option =
    let mask = mask problem
    let counts = Problem.counts mask problem.Series
    let form = if problem.IsOrdinaryLeastSquares then Variance.Global else problem.Settings.Variance
    fun scratch theta ->
        residuals scratch problem mask theta
        |> Option.map (fun (filters, filtered, u) ->
            let sigma, logDeterminant = profile problem form counts u
            let gradient () =
                let uBar, gradient = scratch.Copy u, Gradient filters.Process
                Sigma.solve sigma uBar
                Columns.mask mask uBar
                filters.Pull(filtered, uBar, gradient)
                Problem.pull problem gradient (fun () -> filters.Transposed uBar)
            let curvature () =
                let jacobians = Information.jacobians scratch problem filters filtered sigma mask
                { Size = problem.Size; Blocks = Information.curvature problem filters jacobians }
            { Cost = 0.5 * (Array.sum counts * (1.0 + log Math.Tau) + logDeterminant + filters.LogDeterminant)
              Gradient = gradient
              Curvature = curvature })
