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

/// Rows × nodes that no caller can change, once it is known to hold no overflow.
let internal publish (what: string) (x: Mat) : MathNet.Numerics.LinearAlgebra.Matrix<float> =
    let result = Mat.toMatrix x.T
    if not (result.AsColumnMajorArray() |> Array.forall System.Double.IsFinite) then
        refuse ErrorKind.Model $"{what} overflows." "Check that the model's transform and scale are those of the data."
    Frozen result

/// A panel on the transformed scale, for finding a graph or describing the data there.
let apply (transform: Transform) (panel: Panel) : Result<Panel, LmnError> =
    attempt (fun () -> Panel(panel.Nodes, forward transform panel, panel.Start, panel.Regressors))

/// The changes from each row to the next: one row fewer, and without regressors.
let difference (panel: Panel) : Result<Panel, LmnError> =
    attempt (fun () -> Panel(panel.Nodes, Design.difference panel.Series, panel.Start + 1, Map.empty))
