/// What to try when a check fails. It suggests only what the fit does not already use.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Advice

let private tryThese (ideas: string list) =
    match List.rev ideas with
    | last :: (_ :: _ as rest) -> $"""Try {String.concat ", " (List.rev rest)} or {last}."""
    | _ -> $"Try {List.exactlyOne ideas}."

let private anotherLag (spec: Spec) (stage: int) =
    if spec.Family.IsNetwork then
        $"another lag ({Remedy.Stages(spec.Stages @ [ stage ])})"
    else
        $"another lag ({Remedy.Lags(spec.Lags + 1)})"

/// The period, in rows, of a spike in the mean periodogram. Noise seldom rises above log T times its surroundings.
let private cycle (residuals: Residuals) =
    let power = residuals.Periodograms |> Array.transpose |> Array.map Array.average
    let peak = Seq.init power.Length id |> Seq.maxBy (Array.get power)
    let around = MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace power[max 0 (peak - 10) .. peak + 10]
    if peak > 0 && power[peak] > 2.0 * log (float residuals.Rows) * around then
        Some $"a season of about {Text.decimals 1 (float residuals.Rows / float (peak + 1))} rows ({Remedy.Season})"
    else
        None

/// Too little freedom in d shows as autocorrelation as well as in the lowest frequencies.
let private freerMemory (residuals: Residuals) =
    let spec = residuals.Fit.Spec
    let low = fst spec.DRange
    if spec.Family.IsGnar then
        Some $"a model with long memory ({Remedy.Fignar})"
    elif
        spec.Settings.Differenced
        && low > -1.0
        && residuals.Fit.Estimates |> List.exists (fun row -> row.Role.IsD && row.Estimate <= low)
    then
        Some $"a wider range of d ({Remedy.WideRange})"
    elif spec.D = Global && residuals.Nodes > 1 then
        Some $"a d for each node ({Remedy.IndividualD})"
    else
        None

let autocorrelation (residuals: Residuals) : string =
    let spec, y = residuals.Fit.Spec, residuals.Standard
    let overshoots = Array.sum (Array.init y.Rows (Moments.lagged y y 1)) < 0.0
    tryThese
        [ yield! Option.toList (cycle residuals)
          if spec.Settings.Differenced && overshoots then
              $"the data without {Remedy.Difference}"
          yield! Option.toList (freerMemory residuals)
          anotherLag spec 0
          if spec.Family.IsNetwork && spec.Alpha = Global && residuals.Nodes > 1 then
              $"an alpha for each node ({Remedy.IndividualAlpha})" ]

let spillover (fit: Fit) : string =
    let spec = fit.Spec
    tryThese
        [ if not spec.Family.IsNetwork then
              anotherLag spec 0
          elif spec.Graph.Edges.IsEmpty then
              $"a graph ({Remedy.CompleteGraph} {Remedy.Stages [ 1 ]})"
          else
              match spec.Stages with
              | first :: rest when first < Stages.depth spec.Graph ->
                  $"another stage ({Remedy.Stages(first + 1 :: rest)})"
              | _ -> ()
              anotherLag spec 1
              $"another graph ({Remedy.Graph})" ]

/// Logs and roots help only positive data that is skewed to the right.
let normality (fit: Fit) (skewness: float option) : string =
    let x = fit.Panel.Series
    let least = Seq.init x.Rows (Observed.values x >> Array.min) |> Seq.min
    match fit.Spec.Settings.Transform, skewness with
    | Transform.Identity, Some skew when skew > 0.0 && least > 0.0 ->
        $"Try {Remedy.SqrtTransform}, or for a stronger skew {Remedy.LogTransform}."
    | Transform.Identity, Some skew when skew > 0.0 && least = 0.0 -> $"Try {Remedy.SqrtTransform}."
    | Transform.Sqrt, Some skew when skew > 0.0 && least > 0.0 -> $"Try {Remedy.LogTransform}."
    | Transform.Log, Some skew when skew < 0.0 -> $"The logarithm is too strong: try {Remedy.SqrtTransform}."
    | Transform.Sqrt, Some skew when skew < 0.0 ->
        $"The root is too strong: try the data without {Remedy.ChooseTransform}."
    | _ ->
        $"No {Remedy.ChooseTransform} is likely to help. Look for outliers, and mark any errors as missing ({Remedy.MarkMissing}). "
        + "The estimates stay valid, and forecast intervals may miss their level."

let longMemory (residuals: Residuals) : string =
    let settings = residuals.Fit.Spec.Settings
    tryThese
        [ yield! Option.toList (freerMemory residuals)
          yield! Option.toList (cycle residuals)
          if not settings.Differenced && not settings.LevelShifts then
              $"shifts in the mean ({Remedy.LevelShifts})"
              $"the changes of the data ({Remedy.Difference} {Remedy.WideRange})"
          else
              anotherLag residuals.Fit.Spec 0 ]

let crossCorrelation (fit: Fit) : string =
    let errors =
        if fit.Spec.StandardErrors.IsClassical then
            "Until then, trust only sandwich standard errors."
        else
            "Sandwich standard errors already allow for it."
    $"Try a full covariance ({Remedy.FullVariance}). {errors}"
