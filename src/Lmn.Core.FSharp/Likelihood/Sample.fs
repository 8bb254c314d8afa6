namespace Lmn.Core

/// A missing level.
[<Struct>]
type internal Cell = { AtNode: int; AtRow: int }

/// A panel as the likelihood sees it: transformed, with provisional values in its gaps, and differenced if asked.
type internal Sample =
    {
        /// N × T, before differencing.
        Levels: Mat
        /// After differencing, which costs a row.
        Series: Mat
        /// In row order.
        Cells: Cell[]
        /// What each of those does to Series.
        Gaps: Gap[]
    }

[<RequireQualifiedAccess>]
module internal Sample =
    /// Less any effects. Where those run on past the panel's last row, the extra rows are missing cells.
    let create (transform: Transform) (differenced: bool) (effects: Mat option) (panel: Panel) : Sample =
        let observed = Scale.forward transform panel
        let missing = Panel.missing panel
        if missing > Limits.MissingCells then
            let cause = $"{missing} cells are missing, and at most {Limits.MissingCells} are handled exactly."
            refuse
                ErrorKind.Size
                cause
                $"Leave out the emptiest columns ({Remedy.ChooseNodes}) or rows ({Remedy.ChooseRows}), or interpolate the data."
        if differenced then
            Design.requireDifferenceable panel.Rows
        let less (effects: Mat) =
            Mat.init effects.Rows effects.Cols (fun i t ->
                if t < panel.Rows then observed[i, t] - effects[i, t] else nan)
        let levels = effects |> Option.fold (fun _ -> less) observed
        let cells =
            [| if missing > 0 || levels.Cols > panel.Rows then
                   for t in 0 .. levels.Cols - 1 do
                       for i in 0 .. levels.Rows - 1 do
                           if System.Double.IsNaN levels[i, t] then
                               { AtNode = i; AtRow = t } |]
        let filled =
            if cells.Length = 0 then
                levels
            else
                (Panel(panel.Nodes, levels, 0, Map.empty) |> Panel.interpolate |> orRefuse).Series
        // A level enters the difference that ends at it, and with the other sign the one that starts there.
        let gap { AtNode = node; AtRow = row } =
            if not differenced then { Node = node; Row = row; Taps = [| 1.0 |] }
            elif row = 0 then { Node = node; Row = 0; Taps = [| -1.0 |] }
            else { Node = node; Row = row - 1; Taps = [| 1.0; -1.0 |] }
        { Levels = filled
          Series = if differenced then Design.difference filled else Mat.copy filled
          Cells = cells
          Gaps = Array.map gap cells }

    /// One where Series was observed, and zero elsewhere. None when it all was.
    let observed (sample: Sample) : Mat option =
        if sample.Gaps.Length = 0 then
            None
        else
            let cells = Mat.init sample.Series.Rows sample.Series.Cols (fun _ _ -> 1.0)
            for gap in sample.Gaps do
                cells.Row(gap.Node).Slice(gap.Row, min gap.Taps.Length (cells.Cols - gap.Row)).Clear()
            Some cells

    /// Puts NaN in the cells that were not observed.
    let markMissing (observed: Mat option) (x: Mat) : unit =
        observed
        |> Option.iter (fun cells -> Mat.fill x (fun i t -> if cells[i, t] > 0.0 then x[i, t] else nan))

    /// The panel with its columns in the model's order. Every column has to be a node, and every node a column.
    let align (model: Model) (panel: Panel) : Panel =
        let aligned = Panel.select model.Nodes panel |> orRefuse
        match List.except model.Nodes panel.Nodes with
        | [] -> aligned
        | extra ->
            let cause = $"The data has {quoted extra}, which the model lacks."
            refuseAt
                ErrorKind.Data
                (Some extra.Head)
                None
                cause
                $"Choose the model's nodes only ({Remedy.ChooseNodes})."

    /// An aligned panel less a model's effects, whose Series is also less its mean: the stationary process.
    let centred (model: Model) (effects: Mat) (panel: Panel) : Sample =
        let parameters = model.Parameters
        let needed = not parameters.Effects.IsEmpty || effects.Cols > panel.Rows
        let sample = create parameters.Transform parameters.Differenced (if needed then Some effects else None) panel
        Design.addMean -1.0 parameters sample.Series
        sample

    /// The basis and gaps for a likelihood of this sample, once it is known that they fit in memory.
    let prepare (method: Method) (order: Order) (lags: int) (denseSigma: bool) (sample: Sample) : Basis * Gaps =
        let n, missing = sample.Series.Rows, float sample.Gaps.Length
        let basis = Precision.basis method order lags denseSigma (missing > 0.0) sample.Series.Cols
        let fix =
            match method, missing > 0.0 with
            | Method.Exact, false -> $"Use the conditional likelihood ({Remedy.ConditionalLikelihood})."
            | _, true ->
                $"Use the conditional likelihood ({Remedy.ConditionalLikelihood}) on interpolated data ({Remedy.Interpolate})."
            | Method.Conditional, false -> $"Use independent innovations ({Remedy.IndividualVariance})."
        Precision.requireMemory n basis fix
        Limits.requireMemory
            $"Treating {missing} unknown cells exactly"
            8
            (missing * max missing (float (n * basis.Size)))
            fix
        basis, Gaps.create basis sample.Gaps

    /// The fast likelihood of a centred sample under a checked model.
    let evaluate (scratch: Scratch) (method: Method) (proc: Process) (sample: Sample) : Evaluation =
        let basis, gaps = prepare method proc.Order proc.Lags.Length proc.Sigma.IsDense sample
        Fast.evaluate scratch method basis gaps proc sample.Series |> Breakdown.orRefuse proc

    /// ℓ for a caller, from a cost that may have overflowed.
    let logLikelihood (cost: float) : float =
        if not (System.Double.IsFinite cost) then
            refuse
                ErrorKind.Model
                "The likelihood overflows."
                "Check that the model's variances are on the scale of the data."
        -cost
