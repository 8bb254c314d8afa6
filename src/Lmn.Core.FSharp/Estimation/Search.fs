namespace Lmn.Core

/// What the optimiser did.
type OptimiserRecord =
    {
        Termination: Termination
        /// The steps of the run that ended at the estimates.
        Iterations: int
        /// Evaluations of the full likelihood, in all runs.
        Evaluations: int
        /// Evaluations of the least-squares objective, in all runs.
        LeastSquaresEvaluations: int
        /// The starting points tried.
        Starts: int
        /// The rise in log-likelihood that the optimiser still expected when it stopped.
        RemainingGain: float
    }

/// Finds the maximum of the likelihood. The surface often has two, one with d near ½ and one with d near 0 and α
/// near 1. Both are sought on the least-squares objective, and those that could win are finished on the full one.
[<RequireQualifiedAccess>]
module internal Search =
    /// The largest d that a fit may reach.
    [<Literal>]
    let LargestD = 0.4999

    let private box (problem: Problem) (theta: float[]) =
        let lower, upper = Array.create theta.Length -infinity, Array.create theta.Length infinity
        for a in problem.Pattern.Count .. problem.FirstColumn - 1 do
            lower[a] <- 0.0
            // The scaled likelihood falls like ½ log(½ − d), which a quadratic model follows only over a short way.
            upper[a] <-
                if LeastSquares.isScaled problem then
                    min LargestD (0.5 - 0.2 * (0.5 - theta[a]))
                else
                    LargestD
        lower, upper

    /// The node whose residuals alone each autoregressive coefficient or d moves, or −1.
    let private ownNodes (problem: Problem) =
        let nodes = Array.create problem.Size None
        let claim index node =
            nodes[index] <- Some(if nodes[index] |> Option.forall ((=) node) then node else -1)
        problem.Pattern.Weights
        |> Array.iteri (fun j lag -> Sparse.iter lag (fun i _ entry -> claim (problem.Pattern.Owners[j][entry]) i))
        for i in 0 .. problem.Nodes - 1 do
            claim (problem.MemoryOf i) i
        nodes |> Array.map (Option.defaultValue -1)

    /// Twice each node's share of the least-squares cost, less a constant. With the scaled filter a larger d buys a
    /// smaller variance at the price of its determinant, so variances alone would favour it.
    let private nodeCosts (problem: Problem) (theta: float[]) =
        use scratch = new Scratch()
        let sigma = LeastSquares.sigma problem Variance.Individual theta
        let scalings = scratch.Take(4, problem.Rows)
        Problem.counts (LeastSquares.mask problem) problem.Series
        |> Array.mapi (fun i count ->
            let d = theta[problem.MemoryOf i]
            let determinant = if LeastSquares.isScaled problem then fst (Fractional.scalings d scalings) else 0.0
            count * log (Sigma.item sigma i i) + determinant)

    /// Nodes can each prefer a different kind of maximum: this takes every node's parameters from its better fit.
    let private mix (problem: Problem) (best: float[]) (other: float[]) =
        let owners = ownNodes problem
        let blend (host: float[]) (guest: float[]) (wanted: int -> bool) =
            owners |> Array.mapi (fun a i -> if i >= 0 && wanted i then guest[a] else host[a])
        // Shared coefficients move cost between nodes, so a node's two fits are compared under each run's in turn.
        let rise (host: float[]) (guest: float[]) =
            let swapped = blend host guest (fun _ -> true)
            let feasible = Companion.isStationary (Pattern.lags problem.Pattern swapped)
            Vec.subtract (nodeCosts problem (if feasible then swapped else guest)) (nodeCosts problem host)
        let forth, back = rise best other, rise other best
        blend best other (fun i -> forth[i] < back[i])

    /// Given d the rest has one maximum, so d tells maxima apart.
    let private differ (problem: Problem) (a: float[]) (b: float[]) =
        seq { problem.Pattern.Count .. problem.FirstColumn - 1 }
        |> Seq.exists (fun i -> abs (a[i] - b[i]) > 0.03)

    /// Every least-squares run, best first, and the evaluations they took.
    let private explore (problem: Problem) (objective: Objective) =
        let from (d: float) =
            let start =
                Array.init problem.Size (fun a ->
                    if a >= problem.Pattern.Count && a < problem.FirstColumn then d else 0.0)
            let held (theta: float[]) =
                let lower, upper = box problem theta
                Array.fill lower problem.Pattern.Count problem.Memories d
                Array.fill upper problem.Pattern.Count problem.Memories d
                lower, upper
            let first = Optimiser.minimise { objective with Box = held; Iterations = 1 } start |> Precision.orRefuse
            let run = Optimiser.minimise objective first.Point |> Precision.orRefuse
            { run with Evaluations = run.Evaluations + first.Evaluations }
        let starts = if problem.Memories = 0 || problem.Pattern.Count = 0 then [| 0.2 |] else [| 0.0; 0.4 |]
        // Small problems run their starts side by side; large ones keep both cores busy within each.
        let cost = if problem.Nodes < 50 then 4e4 * float problem.Nodes * float problem.Rows else 0.0
        match Work.map cost starts.Length (Array.get starts >> from) |> Array.toList |> List.sortBy _.Cost with
        | [ best; other ] as runs when problem.Memories > 1 && differ problem best.Point other.Point ->
            let mixed = mix problem best.Point other.Point
            let fresh = differ problem mixed best.Point && differ problem mixed other.Point
            runs @ Option.toList (if fresh then Optimiser.minimise objective mixed else None)
            |> List.sortBy _.Cost
        | runs -> runs

    /// A least-squares fit can end against the edge of stationarity, where the exact likelihood is −∞.
    let private retreat (problem: Problem) (theta: float[]) =
        let inside = Array.copy theta
        problem.Pattern.Owners
        |> Array.iteri (fun j owners ->
            for a in owners do
                inside[a] <- theta[a] * 0.99 ** float (j + 1))
        inside

    /// Runs the full likelihood from each distinct least-squares maximum that is not clearly beaten.
    let private finish (problem: Problem) (objective: Objective) (runs: Optimum list) =
        let counts = Problem.counts problem.Observed problem.Series
        let distinct =
            ([], runs)
            ||> List.fold (fun kept run ->
                if kept |> List.forall (fun (other: Optimum) -> differ problem other.Point run.Point) then
                    kept @ [ run ]
                else
                    kept)
        let prepare (run: Optimum) =
            let point = if run.Termination.IsConverged then run.Point else retreat problem run.Point
            let noise =
                NoiseMap(problem.Settings.Variance, LeastSquares.sigma problem problem.Settings.Variance point, counts)
            let start = Array.append point (Array.zeroCreate noise.Size)
            use scratch = new Scratch()
            let cost =
                if distinct.Length = 1 then
                    0.0
                else
                    FullCost.objective problem noise scratch start |> Option.fold (fun _ trial -> trial.Cost) infinity
            noise, start, cost
        let step (finished: (NoiseMap * float * Optimum) list) (noise, start: float[], cost) =
            // A start may gain on the best so far: allow it twice what that one gained, and a margin.
            let hopeless =
                finished |> List.exists (fun (_, began, run) -> cost - 2.0 * (began - run.Cost) - 3.0 > run.Cost)
            let full =
                { objective with
                    Evaluate = FullCost.objective problem noise
                    Tolerance = 1e-7 * float start.Length }
            let run = if hopeless then None else Optimiser.minimise full start
            finished @ (run |> Option.map (fun run -> noise, cost, run) |> Option.toList)
        let finished = distinct |> List.map prepare |> List.sortBy (fun (_, _, cost) -> cost) |> List.fold step []
        let noise, _, best = finished |> List.sortBy (fun (_, _, run) -> run.Cost) |> List.tryHead |> Precision.orRefuse
        let screened = if distinct.Length = 1 then 0 else distinct.Length
        best,
        (FullCost.processAt problem noise best.Point |> Precision.orRefuse),
        screened + (finished |> List.sumBy (fun (_, _, run) -> run.Evaluations))

    /// θ without Σ, the process there, and the record.
    let run (monitor: Monitor) (problem: Problem) : float[] * Process * OptimiserRecord =
        let settings, steps = problem.Settings, ref 0
        let observe stage () =
            monitor.Cancellation.ThrowIfCancellationRequested()
            monitor.Report
                { Stage = stage
                  Done = System.Threading.Interlocked.Increment &steps.contents
                  Total = None }
        let leastSquaresSuffices = problem.Basis.Size = 0 && settings.Engine.IsFast
        let objective =
            { Evaluate = LeastSquares.objective problem
              Box = box problem
              Tolerance = (if leastSquaresSuffices then 1e-7 else 1e-4) * float (max 1 problem.Size)
              Iterations = settings.Iterations
              Observe = observe "least squares" }
        let runs = explore problem objective
        let best, proc, evaluations =
            if leastSquaresSuffices then
                let sigma = LeastSquares.sigma problem settings.Variance runs.Head.Point
                runs.Head, Problem.processAt problem sigma runs.Head.Point |> Precision.orRefuse, 0
            else
                finish problem { objective with Observe = observe "full likelihood" } runs
        let record =
            { Termination = best.Termination
              Iterations = best.Iterations
              Evaluations = evaluations
              LeastSquaresEvaluations = runs |> List.sumBy _.Evaluations
              Starts = runs.Length
              RemainingGain = best.Remaining }
        Array.take problem.Size best.Point, proc, record
