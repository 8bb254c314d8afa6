/// Between the data's own units and the transformed scale on which the model is Gaussian.
[<RequireQualifiedAccess>]
module Lmn.Core.Scale

/// A panel's values on the transformed scale. Missing cells stay missing. It may be the panel's own storage.
let internal forward (transform: Transform) (panel: Panel) : Mat =
    let x, nodes = panel.Series, List.toArray panel.Nodes
    let reject i t (needs: string) =
        let cause = $"Node '{nodes[i]}' is {x[i, t]} in row {t + 1}, and the transform needs {needs}."
        refuseAt
            ErrorKind.Data
            (Some nodes[i])
            (Some(t + 1))
            cause
            $"Change {Remedy.ChooseTransform} (sqrt suits counts), or if the value is a code for missing, say so ({Remedy.MarkMissing})."
    match transform with
    | Transform.Identity -> x
    | Transform.Log ->
        Mat.init x.Rows x.Cols (fun i t -> if x[i, t] <= 0.0 then reject i t "positive values" else log x[i, t])
    | Transform.Sqrt ->
        Mat.init x.Rows x.Cols (fun i t -> if x[i, t] < 0.0 then reject i t "values of at least 0" else sqrt x[i, t])

/// A panel with the values that a transform cannot take as missing, from a row on, and the row and node of each.
let internal usableFrom (first: int) (transform: Transform) (panel: Panel) : Panel * (int * int)[] =
    let x, isLog = panel.Series, transform.IsLog
    let cells = ResizeArray()
    if not transform.IsIdentity then
        for i in 0 .. x.Rows - 1 do
            for t in first .. x.Cols - 1 do
                if x[i, t] < 0.0 || (isLog && x[i, t] = 0.0) then
                    cells.Add((t, i))
    let series = if cells.Count = 0 then x else Mat.copy x
    for t, i in cells do
        series[i, t] <- nan
    Panel(panel.Nodes, series, panel.Clock, panel.Regressors), cells.ToArray()

let internal usable (transform: Transform) (panel: Panel) : Panel * (int * int)[] = usableFrom 0 transform panel

/// Says that so many were.
let internal setAside (transform: Transform) (count: int) : string =
    let kind, name = if transform.IsLog then "zero or negative", "logarithm" else "negative", "square root"
    $"""The model takes the {name}, so it treats {Text.count count (kind + " value")} as missing."""

/// The same, with the first of them, if there were any.
let internal setAsideAt (transform: Transform) (panel: Panel) (cells: (int * int)[]) : string list =
    [ if cells.Length > 0 then
          let t, i = Array.min cells
          $"{setAside transform cells.Length} The first is at node '{panel.Nodes[i]}' in row {t + 1}." ]

/// The mean, in the data's units, of a normal variable on the transformed scale.
let internal mean (transform: Transform) (centre: float) (variance: float) : float =
    match transform with
    | Transform.Identity -> centre
    | Transform.Log -> exp (centre + 0.5 * variance)
    | Transform.Sqrt -> centre * centre + variance

/// Its standard deviation.
let internal deviation (transform: Transform) (centre: float) (variance: float) : float =
    match transform with
    | Transform.Identity -> sqrt variance
    | Transform.Log -> exp (centre + 0.75 * variance) * sqrt (2.0 * sinh (0.5 * variance))
    | Transform.Sqrt -> sqrt (variance * (4.0 * centre * centre + 2.0 * variance))

/// A quantile in the data's units. A negative root stands for zero, which keeps quantiles in order.
let internal quantile (transform: Transform) (value: float) : float =
    mean transform (if transform.IsSqrt then max value 0.0 else value) 0.0

let internal requireFinite (what: string) (values: float[]) : unit =
    if not (Array.forall System.Double.IsFinite values) then
        refuse ErrorKind.Model $"{what} overflows." "Check that the model's transform and scale are those of the data."

/// Rows × nodes that no caller can change, once it is known to hold no overflow.
let internal publish (what: string) (x: Mat) : MathNet.Numerics.LinearAlgebra.Matrix<float> =
    let result = Mat.toMatrix x.T
    requireFinite what (result.AsColumnMajorArray())
    Frozen result

/// A panel on the transformed scale, for finding a graph or describing the data there.
let apply (transform: Transform) (panel: Panel) : Result<Panel, LmnError> =
    attempt (fun () -> Panel(panel.Nodes, forward transform panel, panel.Clock, panel.Regressors))

/// The changes from each row to the next: one row fewer, and without regressors.
let difference (panel: Panel) : Result<Panel, LmnError> =
    attempt (fun () -> Panel(panel.Nodes, Design.difference panel.Series, panel.Clock.From 1, Map.empty))
