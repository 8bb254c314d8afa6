/// Standard errors, and the correlations between estimates. The classical covariance is H⁻¹, and the default is the
/// sandwich.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Uncertainty

/// Under long memory a few early rows carry most of what is known of a level, and their own residuals would make a
/// noisy sandwich. Regressors are fixed, so any pairing of their rows with residual rows serves: this averages many.
let private overTurns (s: Sensitivity) (atTurn: int -> Mat) =
    let rows = s.Standardised.Cols
    let turns = min 32 rows
    let each = Work.map (1e3 * float s.H.Size * float rows) turns (fun k -> atTurn (k * (rows / turns)))
    let mean = Mat(each[0].Rows, each[0].Cols)
    each |> Array.iter (fun part -> Mat.add (1.0 / float turns) part mean)
    mean

let private variances (problem: Problem) (withLevels: bool) (s: Sensitivity) =
    let size, levels = s.H.Size, problem.Layout.Levels
    let squares turn =
        use scratch = new Scratch()
        let influence = Sensitivity.influence scratch s turn
        Mat.init 1 size (fun _ a -> Simd.dot (influence.Row a) (influence.Row a))
    if problem.Settings.StandardErrors.IsClassical then
        let runs = Array.init size id |> Array.chunkBySize 240
        Work.map (float size ** 3.0) runs.Length (fun r -> Sensitivity.inverse s runs[r] |> Mat.diagonalOf)
        |> Array.concat
    elif withLevels && problem.Layout.Joint then
        Array.append (Array.take levels.First (squares 0).Data) (overTurns s squares).Data[levels.First ..]
    else
        (squares 0).Data

/// For each place in θ. None for what is held or removed beforehand, and where the data does not determine it.
/// A d on its boundary counts as free: taking it as known would make the errors of α far too small.
let errors (point: Evaluated) : float option[] =
    use scratch = new Scratch()
    let problem, layout = point.Problem, point.Problem.Layout
    let searched (scaled: bool) (withLevels: bool) =
        match Sensitivity.create scratch scaled point with
        | None -> Array.create layout.Size None
        | Some s ->
            (variances problem withLevels s, Symmetric.undetermined s.H s.Solve)
            ||> Array.map2 (fun variance undetermined -> if undetermined then None else Some(sqrt variance))
    let main, noise = lazy (searched (LeastSquares.isScaled problem) true), NoiseErrors point
    let withGaps =
        Map
            [ for lost in Option.toList (LostInformation.ofPoint point) do
                  let places =
                      Array.init layout.Entries.Length id |> Array.filter (fun a -> layout.IsFree a && lost.Covers a)
                  let known, unknown = Array.partition lost.Determines places
                  yield!
                      Seq.zip
                          known
                          (lost.StandardErrors(problem.Settings.StandardErrors.IsClassical, known) |> Seq.map Some)
                  yield! [ for a in unknown -> a, None ] ]
    // The likelihood bends sharply just below d = ½. That bend does restrain the other estimates, but an interval
    // for d itself reaches down to where it is gone, so the error of d leaves it out.
    let ofMemory = lazy (if LeastSquares.isScaled problem then searched false false else main.Value)
    Array.init layout.Entries.Length (fun a ->
        if not (layout.IsFree a) then None
        elif withGaps.ContainsKey a then withGaps[a]
        elif layout.Noise.Has a then Some(noise.StandardError(a - layout.Noise.First))
        elif layout.Memory.Has a then ofMemory.Value[a]
        elif a < layout.Size then main.Value[a]
        else None)
    |> Array.map (Option.filter System.Double.IsFinite)

/// Between the estimates at places that have a standard error. The dynamics, the levels and Σ are taken as
/// uncorrelated with each other, as they are in large samples when the innovations are symmetric.
let correlation (point: Evaluated) (places: int[]) : Mat =
    use scratch = new Scratch()
    let problem, layout = point.Problem, point.Problem.Layout
    Limits.requireMemory
        "The covariance of the estimates"
        36
        (float places.Length * float layout.Size)
        "Fit fewer parameters."
    let result, s =
        Mat(places.Length, places.Length), lazy (Sensitivity.create scratch (LeastSquares.isScaled problem) point).Value
    let fill (among: int -> bool) (covariance: int[] -> Mat) =
        let rows = Array.init places.Length id |> Array.filter (Array.get places >> among)
        if rows.Length > 0 then
            let block = covariance (Array.map (Array.get places) rows)
            let sd = Mat.diagonalOf block |> Array.map sqrt
            for a in 0 .. rows.Length - 1 do
                for b in 0..a do
                    let value = if a = b then 1.0 else block[a, b] / sd[a] / sd[b]
                    result[rows[a], rows[b]] <- value
                    result[rows[b], rows[a]] <- value
    let classical = problem.Settings.StandardErrors.IsClassical
    let lost = LostInformation.ofPoint point
    let apart (a: int) = not (lost |> Option.exists _.Covers(a))
    fill (apart >> not) (fun own -> lost.Value.Covariance(classical, own))
    fill (fun a -> a < layout.Memory.End && apart a) (fun own ->
        if classical then Sensitivity.inverse s.Value own else Sensitivity.sandwich s.Value 0 own)
    fill layout.Levels.Has (fun own ->
        if classical then
            Sensitivity.inverse s.Value own
        else
            overTurns s.Value (fun turn -> Sensitivity.sandwich s.Value turn own))
    fill (fun a -> layout.Noise.Has a && apart a) (fun own ->
        NoiseErrors(point).Covariance(own |> Array.map (fun a -> a - layout.Noise.First)))
    result
