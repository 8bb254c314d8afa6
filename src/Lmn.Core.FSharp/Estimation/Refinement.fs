/// With many gaps the search sees the likelihood without its remainder, ½ log det(M⁻¹P), which is dear to find and
/// nearly linear in θ. So it is found now and then, and its tangent is added to the cost until the maximum stays put.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Refinement

/// A run, with the coordinates for Σ that it is in.
type Ending = { Coordinates: NoiseMap; Optimum: Optimum }

/// The remainder and its gradient at a run's end, and the problem with its gaps filled there, to start the solver.
type private Tangent = { At: Ending; Height: float; Slope: float[]; Refilled: Problem }

let private tangent (monitor: Monitor) (problem: Problem) (ending: Ending) =
    use scratch = new Scratch()
    let theta = ending.Optimum.Point
    let proc = (FullCost.processAt problem ending.Coordinates theta).Value
    let evaluation = FullCost.evaluate scratch problem theta proc |> Breakdown.orRefuse proc
    let remainder, gradient = Evaluation.remainderSlope monitor proc evaluation
    let series = Mat.copy problem.Series
    Gap.write problem.Gaps.Items evaluation.Fills series
    { At = ending
      Height = remainder
      Slope =
        FullCost.pull problem ending.Coordinates theta gradient (fun () -> scratch.Zeros(series.Rows, series.Cols))
      Refilled = { problem with Series = series } }

/// Each round moves about a fifth as far as the last, so one that gains this little leaves an error of under a tenth
/// of a standard error.
[<Literal>]
let private Settled = 0.05

/// The best of these runs, taken on to the maximum of the whole likelihood. Its evaluations are the further ones.
let run (monitor: Monitor) (problem: Problem) (objective: Objective) (endings: Ending list) : Ending =
    let rec round (count: int) (evaluations: int) (current: Tangent) =
        let noise, last = current.At.Coordinates, current.At.Optimum
        let rise (theta: float[]) =
            current.Height + Vec.dot current.Slope (Vec.subtract theta last.Point)
        let before = ref nan
        let corrected (scratch: Scratch) (theta: float[]) =
            FullCost.objective current.Refilled noise scratch theta
            |> Option.map (fun trial ->
                if System.Double.IsNaN before.Value then
                    before.Value <- trial.Cost + current.Height
                { trial with
                    Cost = trial.Cost + rise theta
                    Gradient = trial.Gradient >> Vec.addScaled 1.0 current.Slope })
        let next = (Optimiser.resume { objective with Evaluate = corrected; Tolerance = 2e-3 } last).Value
        let ending =
            { Coordinates = noise
              Optimum = { next with Evaluations = evaluations + next.Evaluations } }
        if before.Value - next.Cost < Settled || not next.Termination.IsConverged then
            ending
        elif count = 20 then
            { ending with Optimum = { ending.Optimum with Termination = Termination.Stalled } }
        else
            round (count + 1) ending.Optimum.Evaluations (tangent monitor current.Refilled ending)
    endings
    |> List.map (tangent monitor problem)
    |> List.minBy (fun found -> found.At.Optimum.Cost + found.Height)
    |> round 1 0
