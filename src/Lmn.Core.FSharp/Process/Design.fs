/// The deterministic part of a model: its terms as series, N × T.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Design

open System

/// The same series at every node, stored once.
let inline common (nodes: int) (rows: int) ([<InlineIfLambda>] value: int -> float) : Mat =
    Mat(Array.init rows value, 0, nodes, rows, 0, 1)

/// The values of a term on a panel's rows.
let series (panel: Panel) (term: Term) : Mat =
    let n, rows = panel.Nodes.Length, panel.Rows
    let time row = float (panel.Clock.Step row)
    match term with
    | Term.Trend -> common n rows time
    | Term.Sine(period, harmonic) -> common n rows (fun row -> Double.SinPi(2.0 * float harmonic * time row / period))
    | Term.Cosine(period, harmonic) -> common n rows (fun row -> Double.CosPi(2.0 * float harmonic * time row / period))
    | Term.Shift(_, step) -> common n rows (fun row -> if time row >= float step then 1.0 else 0.0)
    | Term.Regressor name ->
        panel.Regressors.TryFind name
        |> Option.defaultWith (fun () ->
            let given =
                if panel.Regressors.IsEmpty then
                    "none was given"
                else
                    $"those given are {quoted panel.RegressorNames}"
            refuse
                ErrorKind.Data
                $"The model needs the regressor '{name}', and {given}."
                $"Supply it ({Remedy.Regressors}).")

/// The nodes that a term acts on.
let reach (nodes: string list) (term: Term) : int[] =
    match term with
    | Term.Shift(node, _) -> [| List.findIndex ((=) node) nodes |]
    | _ -> Array.init nodes.Length id

/// The sum of a model's effects on a panel's rows.
let effects (parameters: Parameters) (panel: Panel) : Mat =
    let n = panel.Nodes.Length
    let sum =
        if parameters.Effects.IsEmpty then
            common n panel.Rows (fun _ -> 0.0)
        else
            Mat(n, panel.Rows)
    for effect in parameters.Effects do
        let values, coefficients =
            series panel effect.Term, Checks.perNode effect.Term.Label sum.Rows effect.Coefficients
        for i in reach panel.Nodes effect.Term do
            Simd.addScaled coefficients[i] (values.Row i) (sum.Row i)
    sum

/// x += factor × the model's mean
let addMean (factor: float) (parameters: Parameters) (x: Mat) : unit =
    let ones = Array.create x.Cols 1.0
    Checks.perNode "mean" x.Rows parameters.Mean
    |> Array.iteri (fun i mean -> Simd.addScaled (factor * mean) (Span ones) (x.Row i))

let requireDifferenceable (rows: int) : unit =
    if rows < 2 then
        refuse ErrorKind.Data "One row cannot be differenced." "Give at least two."

/// x_t − x_{t−1}, one row shorter.
let difference (x: Mat) : Mat =
    requireDifferenceable x.Cols
    if x.RowStep = 0 then
        common x.Rows (x.Cols - 1) (fun t -> x[0, t + 1] - x[0, t])
    else
        Mat.init x.Rows (x.Cols - 1) (fun i t -> x[i, t + 1] - x[i, t])

/// Replaces each series by its running sum.
let accumulate (x: Mat) : unit =
    for i in 0 .. x.Rows - 1 do
        for t in 1 .. x.Cols - 1 do
            x[i, t] <- x[i, t] + x[i, t - 1]

/// Rows that are yet to be observed, with the regressors that a model needs there, in the given node order.
let unobserved
    (parameters: Parameters)
    (nodes: string list)
    (clock: Clock)
    (rows: int)
    (regressors: Map<string, Regressor>)
    : Panel =
    let needed =
        parameters.Effects
        |> List.choose (fun effect ->
            match effect.Term with
            | Term.Regressor name -> Some name
            | _ -> None)
    match List.except regressors.Keys needed, List.except needed (List.ofSeq regressors.Keys) with
    | [], [] -> ()
    | [], unknown -> refuse ErrorKind.Data $"The model has no regressor {quoted unknown}." "Leave it out."
    | absent, _ ->
        let span = Text.count rows "row"
        refuse
            ErrorKind.Data
            $"The model needs {quoted absent} on the {span} to come."
            $"Supply those values ({Remedy.Regressors}, or for a forecast {Remedy.FutureRegressors})."
    let series = regressors |> Map.map (fun name -> Panel.regressorSeries name nodes.Length rows)
    Panel(nodes, common nodes.Length rows (fun _ -> nan), clock, series)
