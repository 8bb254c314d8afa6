/// From the optimiser's vector to a model, its table of coefficients and the warnings that go with them.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Estimates

/// Cuts a vector into consecutive lists of the given lengths.
let private cut (lengths: int list) (values: float[]) =
    lengths
    |> List.mapFold (fun first count -> List.ofArray (Array.sub values first count), first + count) 0
    |> fst

let model (problem: Problem) (theta: float[]) (proc: Process) : Model =
    let settings, n = problem.Settings, problem.Nodes
    let autoregression =
        if settings.Family.IsNetwork then
            let alphas = if settings.Alpha = Global then 1 else n
            let lags =
                theta |> cut [ for stages in settings.Stages -> alphas + stages * settings.Graph.EdgeTypes.Length ]
            Autoregression.Network(settings.Graph, List.map (List.take alphas) lags, List.map (List.skip alphas) lags)
        else
            Autoregression.Free(theta |> cut (List.replicate settings.Lags (n * n)) |> List.map (List.chunkBySize n))
    let noise =
        match proc.Sigma with
        | Diagonal variances ->
            Noise.Variances(List.ofArray (if settings.Variance.IsGlobal then variances[..0] else variances))
        | Dense(values, _) -> Noise.Covariance(Mat.toLists values)
    let regression =
        (if problem.Columns.Length = 0 then
             problem.Ordinary
         else
             Vec.addScaled 1.0 theta[problem.FirstColumn ..] problem.Ordinary)
        |> cut (problem.Means :: List.map snd problem.Terms)
    let parameters =
        { Family = settings.Family
          Nodes = problem.Panel.Nodes
          Autoregression = autoregression
          D = List.ofArray theta[problem.Pattern.Count .. problem.FirstColumn - 1]
          Noise = noise
          Mean = if problem.Means = 0 then [ 0.0 ] else regression.Head
          Effects =
            (problem.Terms, regression.Tail)
            ||> List.map2 (fun (term, _) values -> { Term = term; Coefficients = values })
          Transform = settings.Transform
          Differenced = settings.Differenced }
    Model(parameters, proc)

/// The estimated coefficients, and the names of those that the data does not determine.
let table
    (problem: Problem)
    (model: Model)
    (theta: float[])
    (record: OptimiserRecord)
    (evaluation: Evaluation)
    (residuals: Mat)
    : Coefficient list * string list =
    let rows =
        Coefficient.table model
        |> List.filter (fun row -> problem.Means > 0 || not row.Role.IsMean)
        |> List.toArray
    let noises = rows.Length - problem.FirstColumn - problem.Ordinary.Length
    let onBoundary =
        theta
        |> Array.mapi (fun a value ->
            if a < problem.Pattern.Count then
                record.Termination.IsNonStationary
            else
                a < problem.FirstColumn && (value <= 0.0 || value >= Search.LargestD))
    // The table has Σ between d and the regression, and θ does not.
    let place a = if a < problem.FirstColumn then a else a + noises
    onBoundary |> Array.iteri (fun a flag -> rows[place a] <- { rows[place a] with OnBoundary = flag })
    if problem.Settings.StandardErrors.IsSkip || not record.Termination.IsConverged then
        List.ofArray rows, []
    else
        let set index error =
            rows[index] <- { rows[index] with StandardError = Option.filter System.Double.IsFinite error }
        let errors = Uncertainty.ofCoefficients problem model.Process evaluation.Filled residuals
        errors |> Array.iteri (fun a error -> set (place a) (if onBoundary[a] then None else error))
        Uncertainty.ofNoise problem model.Process.Sigma residuals
        |> Array.iteri (fun a -> Some >> set (problem.FirstColumn + a))
        List.ofArray rows,
        [ for a in 0 .. theta.Length - 1 do
              if errors[a].IsNone then
                  rows[place a].Name ]
        |> List.distinct

let warnings
    (model: Model)
    (record: OptimiserRecord)
    (coefficients: Coefficient list)
    (undetermined: string list)
    : string list =
    let whereD (test: float -> bool) =
        match coefficients |> List.filter (fun row -> row.Role.IsD && test row.Estimate) with
        | [] -> None
        | [ { Node = None } ] -> Some ""
        | rows -> Some $" at {quoted (List.choose _.Node rows)}"
    let differencing =
        $"The data may not be stationary: consider differencing it ({Remedy.Difference}) or removing a trend ({Remedy.Trend})."
    [ match record.Termination with
      | Termination.Converged ->
          if model.SpectralRadius > 0.995 then
              $"The autoregression is close to a unit root. {differencing}"
      | Termination.IterationLimit ->
          $"The fit did not converge within its iteration limit. Raise it ({Remedy.MaxIterations}), or fit fewer parameters."
      | Termination.Stalled -> "The fit did not converge: the optimiser stalled. Try fewer parameters."
      | Termination.NonStationary ->
          $"The fit did not converge: it ran into the edge of stationarity, which the exact likelihood keeps away from. {differencing}"
      for place in Option.toList (whereD (fun d -> d >= 0.49)) do
          $"d is close to 0.5{place}. {differencing}"
      for place in Option.toList (whereD (fun d -> d <= 0.0)) do
          $"d is on its boundary of 0{place}, so it has no standard error: the fit finds no long memory there."
      if not undetermined.IsEmpty then
          $"The information matrix is singular: the data does not determine {quoted undetermined}, which get no standard error. Fit fewer parameters." ]
