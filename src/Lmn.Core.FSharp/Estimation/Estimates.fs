/// A fit's table of coefficients, and the warnings that go with it.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Estimates

/// The rows, and the names of those that the data does not determine.
type Table = { Listed: Coefficient list; Undetermined: string list }

let table (point: Evaluated) (values: float[]) (record: OptimiserRecord) : Table =
    let layout = point.Problem.Layout
    let wanted = record.Termination.IsConverged && not point.Problem.Settings.StandardErrors.IsSkip
    let errors = if wanted then Uncertainty.errors point else Array.create values.Length None
    let row a =
        let onBoundary =
            Layout.isOnBound layout a values[a]
            || (layout.Lags.Has a && layout.IsFree a && record.Termination.IsNonStationary)
        { Coefficient.ofEntry layout.Entries[a] values[a] with
            StandardError = (if onBoundary then None else errors[a])
            OnBoundary = onBoundary }
    { Listed = [ for a in layout.Table -> row a ]
      Undetermined =
        [ for a in 0 .. layout.Size - 1 do
              if wanted && layout.IsFree a && errors[a].IsNone then
                  layout.Entries[a].Title ]
        |> List.distinct }

/// The estimates are the coefficients that were not held.
let warnings
    (model: Model)
    (record: OptimiserRecord)
    (estimates: Coefficient list)
    (undetermined: string list)
    : string list =
    let whereD (test: float -> bool) =
        match estimates |> List.filter (fun row -> row.Role.IsD && test row.Estimate) with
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
