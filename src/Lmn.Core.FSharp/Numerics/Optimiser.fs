namespace Lmn.Core

/// Why the optimiser stopped.
[<RequireQualifiedAccess>]
type Termination =
    /// No step within the bounds promises a gain above the tolerance.
    | Converged
    /// The iterations ran out.
    | IterationLimit
    /// A gain was promised, and no step achieved it.
    | Stalled
    /// The likelihood was still rising where the autoregression stops being stationary.
    | NonStationary

/// The cost at a point, with its derivatives on demand.
type internal Trial = { Cost: float; Gradient: unit -> float[]; Curvature: unit -> Symmetric }

type internal Objective =
    {
        /// None outside the feasible region.
        Evaluate: Scratch -> float[] -> Trial option
        /// The lower and upper ends of the box that the next step from a point must stay in.
        Box: float[] -> float[] * float[]
        /// The expected fall in cost below which a point is a minimum.
        Tolerance: float
        /// A run also ends once it expects less than this share of the fall that it has had.
        Share: float
        Iterations: int
        /// Called before each step.
        Observe: unit -> unit
    }

type internal Optimum =
    {
        Point: float[]
        Cost: float
        Gradient: float[]
        Termination: Termination
        Iterations: int
        Evaluations: int
        /// The fall in cost since the start.
        Fall: float
        /// The fall in cost still expected.
        Remaining: float
        /// What the last steps showed of the curvature.
        Learnt: Secant list
    }

/// Minimises a negative log-likelihood within bounds: Gauss-Newton steps while far away, and BFGS updates of that
/// curvature once near. Every test is on the cost, so nothing depends on the units of the parameters.
[<RequireQualifiedAccess>]
module internal Optimiser =
    type private State =
        { Point: float[]
          Cost: float
          Gradient: float[]
          Curvature: Curvature
          Secants: Secant list
          Iterations: int }

    /// A promised gain this small that cannot be had is rounding in the cost, not a failure.
    [<Literal>]
    let private Rounding = 1e-4

    let private advance (state: State) (point: float[]) (trial: Trial) =
        let gradient = trial.Gradient()
        // A gain of ½ a parameter is a move of about one standard error in each. Within that the curvature is stable.
        let far = state.Cost - trial.Cost > 0.5 * float point.Length
        let secant = { Step = Vec.subtract point state.Point; Change = Vec.subtract gradient state.Gradient }
        { Point = point
          Cost = trial.Cost
          Gradient = gradient
          Curvature = if far || state.Iterations % 4 = 3 then Curvature(trial.Curvature()) else state.Curvature
          Secants = if far then [] else secant :: List.truncate 19 state.Secants
          Iterations = state.Iterations + 1 }

    let private run (objective: Objective) (start: float[]) (secants: Secant list) (steps: int) =
        let evaluations = ref 0
        let visit (point: float[]) (react: Trial option -> 'T) : 'T =
            use scratch = new Scratch()
            evaluations.Value <- evaluations.Value + 1
            objective.Evaluate scratch point |> Option.filter (_.Cost >> System.Double.IsFinite) |> react

        /// Backtracks to a sufficient fall. The error tells whether the feasible region ended on the way.
        let rec search (state: State) (move: float -> float[]) (slope: float) (length: float) (walled: bool) =
            let point = move length
            let outcome =
                visit point (function
                    | Some trial when trial.Cost < state.Cost + 1e-4 * length * slope -> Ok(advance state point trial)
                    | Some trial ->
                        let parabola = -0.5 * slope * length / (trial.Cost - state.Cost - slope * length)
                        Error(max 0.1 (min 0.5 parabola), walled)
                    | None -> Error(0.5, true))
            match outcome with
            | Ok next -> Ok next
            | Error(shrink, walled) when not (-slope * length * shrink >= 0.1 * objective.Tolerance) || length < 1e-300 ->
                Error walled
            | Error(shrink, walled) -> search state move slope (length * shrink) walled

        let rec iterate (initial: float) (state: State) =
            objective.Observe()
            let lower, upper = objective.Box state.Point
            let below, above = Vec.subtract lower state.Point, Vec.subtract upper state.Point
            let model = Quadratic(state.Curvature, state.Secants)
            let step = model.Step(state.Gradient, below, above)
            let gain = model.Gain(state.Gradient, step)
            // A full step to a bound lands on it exactly.
            let move length =
                state.Point
                |> Array.mapi (fun i x ->
                    if length * step[i] <= below[i] then lower[i]
                    elif length * step[i] >= above[i] then upper[i]
                    else x + length * step[i])
            let stop termination =
                { Point = state.Point
                  Cost = state.Cost
                  Gradient = state.Gradient
                  Termination = termination
                  Iterations = state.Iterations
                  Evaluations = evaluations.Value
                  Fall = initial - state.Cost
                  Remaining = max 0.0 gain
                  Learnt = state.Secants }
            if not (System.Double.IsFinite gain) then
                stop Termination.Stalled
            elif gain <= max objective.Tolerance (objective.Share * (initial - state.Cost)) then
                stop Termination.Converged
            elif state.Iterations >= objective.Iterations then
                stop Termination.IterationLimit
            else
                match search state move (Vec.dot state.Gradient step) 1.0 false with
                | Ok next -> iterate initial next
                | Error _ when gain <= Rounding -> stop Termination.Converged
                | Error _ when not state.Secants.IsEmpty -> iterate initial { state with Secants = [] }
                | Error walled -> stop (if walled then Termination.NonStationary else Termination.Stalled)

        let first (trial: Trial) =
            { Point = start
              Cost = trial.Cost
              Gradient = trial.Gradient()
              Curvature = Curvature(trial.Curvature())
              Secants = secants
              Iterations = steps }
        visit start (Option.map first) |> Option.map (fun state -> iterate state.Cost state)

    /// None if the start is not feasible.
    let minimise (objective: Objective) (start: float[]) : Optimum option = run objective start [] 0

    /// Goes on from where a run ended, on a cost with the same curvature.
    let resume (objective: Objective) (earlier: Optimum) : Optimum option =
        run objective earlier.Point earlier.Learnt earlier.Iterations
