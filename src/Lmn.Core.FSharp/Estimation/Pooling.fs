/// Empirical Bayes for a penalised fit. The spreads maximise the marginal likelihood, in Laplace's approximation, and
/// the coefficients the posterior, in turn.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Pooling

/// A problem with its prior, and a point near the maximum under it.
type Settled = { Problem: Problem; Point: float[] }

/// tr(P H⁻¹) for each pool: Σ p_a Var(θ_a), less the part of that which moves each centre.
let private saved (pools: Pooled[]) (factors: Condensed) =
    let variances = Condensed.variances factors
    let ofTie (tie: Tie) =
        let weights = Array.zeroCreate variances.Length
        tie.Members |> Array.iteri (fun a place -> weights[place] <- tie.Precisions[a])
        let ofCentre () =
            let solved = Array.copy weights
            Condensed.solve factors (Mat.column solved)
            Vec.dot weights solved / Array.sum tie.Precisions
        Vec.dot weights variances - (if tie.IsCentred then ofCentre () else 0.0)
    pools |> Array.map (_.Ties >> Array.sumBy ofTie)

/// One pool's place in the search for τ: the last change in log τ², and the factor on the next.
[<Struct>]
type private Stride = { Change: float; Gain: float }

/// MacKay's update: τ² is the members' squared deviations over their effective number. That is slow near τ = 0, so
/// steps that keep their direction grow.
let private update (theta: float[]) (pool: Pooled) (saved: float) (stride: Stride) =
    let squares =
        pool.Ties
        |> Array.sumBy (fun tie -> Vec.dot tie.Precisions (Tie.deviations tie theta |> Array.map (fun x -> x * x)))
    let count =
        pool.Sets
        |> Array.sumBy (fun (_, tie) -> float tie.Members.Length - (if tie.IsCentred then 1.0 else 0.0))
    let freedom = max 1e-12 (count - saved)
    let wanted = log (max 1e-300 squares / freedom)
    let gain = if wanted * stride.Change > 0.0 then 2.0 * stride.Gain else max 1.0 (0.25 * stride.Gain)
    let deviation = pool.Deviation * exp (0.5 * max -3.0 (min 3.0 (gain * wanted))) |> max pool.Least |> min 10.0
    // The log marginal likelihood can rise by about this much.
    let isStill = deviation = pool.Deviation || 0.25 * count * wanted * wanted < 0.02
    { pool with Deviation = deviation; Saved = saved }, { Change = wanted; Gain = gain }, isStill

/// The spreads that suit the quadratic model of the cost at θ. It ignores the range of d, at whose ends
/// members would look equal and exactly known.
let private spreads (problem: Problem) (theta: float[]) (gradient: float[]) (h: Symmetric) =
    let free = Layout.bounds problem.Layout theta.Length ||> Array.map2 (<)
    let ofData, information = Vec.subtract gradient (Tie.pull h.Ties theta), Blocks.diagonal h
    // At the least τ a member keeps a ten-thousandth of its freedom.
    let floored (pool: Pooled) =
        let typical =
            [| for _, tie in pool.Sets do
                   yield! Array.map2 (fun a p -> information[a] / p) tie.Members tie.Precisions |]
            |> Array.average
        let least = 0.01 / sqrt (max 1e-2 typical)
        { pool with Least = least; Deviation = max pool.Deviation least }
    let rec iterate (count: int) (pools: Pooled[]) (strides: Stride[]) =
        let ties = pools |> Array.collect _.Ties
        match Condensed.factor free { h with Ties = ties } with
        | None -> pools
        | Some factors ->
            let step = Vec.addScaled 1.0 (Tie.pull ties theta) ofData
            Condensed.solve factors (Mat.column step)
            let next = Vec.subtract theta step
            let moved, strides, still = Array.map3 (update next) pools (saved pools factors) strides |> Array.unzip3
            if count = 40 || Array.forall id still then
                (pools, moved) ||> Array.map2 (fun pool found -> { pool with Saved = found.Saved })
            else
                iterate (count + 1) moved strides
    iterate
        1
        (Array.map floored problem.Prior.Pools)
        (Array.create problem.Prior.Pools.Length { Change = 0.0; Gain = 1.0 })

/// With many links, the posterior's peak overfits: its residuals are too small, and it favours a d under which links are
/// cheap. Averaging the cost over the coefficients δ that the data leaves open mends both. That adds ½ E‖J δ‖², which
/// this gives as each node's squares and the slope in d.
let private ofUncertainty (problem: Problem) (theta: float[]) (sigma: Sigma) (h: Symmetric) =
    let layout, mask, draws = problem.Layout, LeastSquares.mask problem, 16
    let free = Array.init h.Size (fun a -> layout.Lags.Has a && layout.IsFree a)
    Condensed.factor free { h with Ties = Prior.ties problem.Prior }
    |> Option.map (fun factors ->
        use scratch = new Scratch()
        let proc, x = Layout.processAt layout sigma theta, Problem.centredAt scratch problem theta
        let filtersOf (inner: Scratch) (coefficients: float[]) =
            Filters(
                inner,
                { proc with Lags = Pattern.lags layout.Pattern coefficients },
                problem.Rows,
                LeastSquares.isScaled problem
            )
        let plain = filtersOf scratch (Array.zeroCreate h.Size)
        let origin = plain.Run x
        origin.Slope.Force() |> ignore
        let probe seed =
            use inner = new Scratch()
            let filters, gradient = filtersOf inner (Condensed.draw (Normals seed) factors), Gradient proc
            let moved = filters.Run x
            let change = inner.Copy moved.Output
            Mat.add -1.0 origin.Output change
            Columns.mask mask change
            let squares = Array.init problem.Nodes (fun i -> Simd.dot (change.Row i) (change.Row i))
            Sigma.solve sigma change
            Columns.mask mask change
            filters.PullMemory(moved, change, gradient)
            Mat.scale -1.0 change
            plain.PullMemory(origin, change, gradient)
            squares, Array.take layout.Memory.End (Layout.pull { layout with Joint = false } gradient (fun () -> [||]))
        let mean (values: float[][]) =
            values
            |> Array.fold
                (fun sum each -> Vec.addScaled (1.0 / float draws) each sum)
                (Array.zeroCreate values[0].Length)
        let squares, slopes = Array.unzip (Work.map infinity draws probe)
        mean squares, mean slopes)

/// The target that a full Σ is shrunk to, as a root, and the share that it gets. It has the residuals' variances and
/// their mean correlation. The share is Ledoit and Wolf's: the correlations' noise over their scatter.
let private target (counts: float[]) (u: Mat) =
    let n, products = u.Rows, Product.gram u
    let correlations =
        [| for i in 0 .. n - 1 do
               for l in 0 .. i - 1 -> products[i, l] / sqrt products[i, i] / sqrt products[l, l] |]
    let common = Array.average correlations |> max 0.0 |> min 0.99
    let noise = (correlations |> Array.sumBy (fun r -> (1.0 - r * r) ** 2.0)) / Array.average counts
    let root =
        Mat.init n (n + 1) (fun i l ->
            sqrt (products[i, i] / counts[i])
            * (if l = n then sqrt common
               elif l = i then sqrt (1.0 - common)
               else 0.0))
    root, min 0.9 (noise / (correlations |> Array.sumBy (fun r -> (r - common) ** 2.0)))

/// The problem with its full Σ shrunk, if it is to be, by what the residuals at θ show.
let withShrunkNoise (theta: float[]) (problem: Problem) : Problem =
    if problem.Settings.ShrinksNoise problem.Nodes then
        LeastSquares.atResiduals problem theta (fun counts u ->
            let root, share = target counts u
            let weight = Array.average counts * share / (1.0 - share)
            Mat.scale (sqrt weight) root
            { problem with Prior = { problem.Prior with Pseudo = root; Weight = weight } })
    else
        { problem with Prior = { problem.Prior with Pseudo = Mat(problem.Nodes, 0) } }

/// The problem with its links' uncertainty in its prior.
let private withUncertainty (theta: float[]) (sigma: Sigma) (h: Symmetric) (problem: Problem) =
    match ofUncertainty problem theta sigma h with
    | None -> problem
    | Some(squares, slope) ->
        let variance i = Sigma.item sigma i i
        let own, others =
            (if sigma.IsDense then
                 Sigma.root sigma
             else
                 Mat.init problem.Nodes 1 (fun i _ -> sqrt (variance i))),
            problem.Prior.Pseudo
        let pseudo =
            Mat.init own.Rows (others.Cols + own.Cols) (fun i k ->
                if k < others.Cols then
                    others[i, k]
                else
                    own[i, k - others.Cols] * sqrt (squares[i] / variance i))
        { problem with Prior = { problem.Prior with Pseudo = pseudo; Slope = slope } }

let hasLinks (problem: Problem) : bool = problem.Prior.Pools |> Array.exists _.Kind.Part.IsLink

/// The objective, with each d kept within this distance of where it is.
let nearMemory (reach: float) (layout: Layout) (objective: Objective) : Objective =
    let box (point: float[]) =
        let lower, upper = objective.Box point
        for a in layout.Memory.Places do
            lower[a] <- max lower[a] (point[a] - reach)
            upper[a] <- min upper[a] (point[a] + reach)
        lower, upper
    { objective with Box = box }

/// A point that a round has moved to, and the fall in cost that it expected.
type private Move = { Next: float[]; Gain: float }

/// To the minimum of the quadratic model, or as much of the way as is feasible.
let private advance (objective: Objective) (model: Quadratic) (point: float[]) (gradient: float[]) =
    let lower, upper = objective.Box point
    let step = model.Step(gradient, Vec.subtract lower point, Vec.subtract upper point)
    Seq.init 10 (fun k ->
        Vec.addScaled (pown 0.5 k) step point |> Array.mapi (fun a x -> max lower[a] (min upper[a] x)))
    |> Seq.tryPick (fun next ->
        use scratch = new Scratch()
        objective.Evaluate scratch next
        |> Option.map (fun trial -> { Next = next; Gain = model.Gain(gradient, step) }, trial.Gradient()))

/// One step of Fisher scoring on the marginal likelihood. The slope in d holds only where A is at its best for that d,
/// and only for a short way, so A moves first and d then moves a little.
let private score
    (objectiveOf: Problem -> Objective)
    (problem: Problem)
    (point: float[])
    (gradient: float[])
    (h: Symmetric)
    =
    let model = Quadratic(Curvature h, [])
    advance (nearMemory 0.0 problem.Layout (objectiveOf problem)) model point gradient
    |> Option.bind (fun (first, slope) ->
        advance (nearMemory 0.1 problem.Layout (objectiveOf problem)) model first.Next slope
        |> Option.map (fun (second, _) -> { second with Gain = first.Gain + second.Gain }))

/// Revises the prior and moves towards the maximum under it, until that gains little or the rounds run out. None if the
/// start is not feasible.
let settle (rounds: int) (objectiveOf: Problem -> Objective) (problem: Problem) (start: float[]) : Settled option =
    // A gain of this much is a move of a twentieth of a standard error in each coefficient.
    let enough = 1e-3 * float problem.Layout.FreeCount
    let round (problem: Problem) (point: float[]) (trial: Trial) =
        let gradient, theta = trial.Gradient(), Array.take problem.Layout.Size point
        let before = trial.Curvature()
        let next =
            withShrunkNoise
                theta
                { problem with
                    Prior = { problem.Prior with Pools = spreads problem point gradient before } }
        let h = { before with Ties = Prior.ties next.Prior }
        if hasLinks problem then
            let linked = withUncertainty theta (LeastSquares.sigma problem theta) h next
            let slope =
                gradient
                |> Vec.addScaled -1.0 (Tie.pull before.Ties point)
                |> Vec.addScaled 1.0 (Tie.pull h.Ties point)
            linked, score objectiveOf linked point slope h
        else
            next,
            Optimiser.minimise { objectiveOf next with Tolerance = enough } point
            |> Option.map (fun run ->
                { Next = run.Point
                  Gain = if run.Iterations > 1 && run.Termination.IsConverged then infinity else 0.0 })
    let rec repeat (count: int) (problem: Problem) (point: float[]) =
        let outcome =
            use scratch = new Scratch()
            (objectiveOf problem).Observe()
            (objectiveOf problem).Evaluate scratch point |> Option.map (round problem point)
        match outcome with
        | None -> None
        | Some(next, None) -> Some { Problem = next; Point = point }
        | Some(next, Some move) when move.Gain < enough || count = rounds -> Some { Problem = next; Point = move.Next }
        | Some(next, Some move) -> repeat (count + 1) next move.Next
    repeat 1 problem start

/// The problem as a search first meets it: with its links held at 0, and independent innovations.
let simplified (problem: Problem) : Problem =
    let layout = problem.Layout
    { problem with
        Settings =
            { problem.Settings with
                Variance =
                    if problem.Settings.Variance.IsFull then
                        Variance.Individual
                    else
                        problem.Settings.Variance }
        Layout =
            { layout with
                Held =
                    layout.Held
                    |> Array.mapi (fun a held ->
                        if layout.Entries[a].Part.IsLink then Some(defaultArg held 0.0) else held) }
        Prior =
            { problem.Prior with
                Pools = problem.Prior.Pools |> Array.filter (_.Kind.Part.IsLink >> not) } }
