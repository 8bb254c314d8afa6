namespace Lmn.Core

/// A spec and a panel, checked and ready for the optimiser. Its vector θ holds the autoregressive coefficients,
/// then d, then the changes to the regression's least-squares coefficients, then (when not profiled out) Σ.
type internal Problem =
    {
        Settings: Settings
        Panel: Panel
        Pattern: Pattern
        /// The number of d: 0, 1 or N.
        Memories: int
        /// One where the sample's series was observed, and zero elsewhere. None when it all was.
        Observed: Mat option
        /// The sample's series less its least-squares regression.
        Series: Mat
        /// The least-squares coefficients of the mean, then of each term.
        Ordinary: float[]
        /// How many of those belong to the mean.
        Means: int
        /// Each term, with its number of coefficients.
        Terms: (Term * int) list
        /// The regression, when it is fitted with the other parameters.
        Columns: Column[]
        Basis: Basis
        Gaps: Gaps
    }

    member this.Nodes: int = this.Series.Rows
    member this.Rows: int = this.Series.Cols
    member this.FirstColumn: int = this.Pattern.Count + this.Memories

    /// The length of θ without Σ.
    member this.Size: int = this.FirstColumn + this.Columns.Length

    /// Where a node's d is in θ.
    member this.MemoryOf(node: int) : int = this.Pattern.Count + min node (this.Memories - 1)

    /// GNAR's conditional method, which weights all nodes alike and starts at row p + 1.
    member this.IsOrdinaryLeastSquares: bool =
        this.Settings.Family.IsGnar
        && this.Settings.Method.IsConditional
        && not this.Settings.Maximised
        && this.Observed.IsNone

[<RequireQualifiedAccess>]
module internal Problem =
    let private pattern (settings: Settings) (nodes: string list) =
        let n = nodes.Length
        if settings.Family.IsNetwork then
            if settings.Stages |> List.exists (fun stage -> stage < 0) then
                refuse
                    ErrorKind.Setting
                    "A stage is negative."
                    $"Give each lag a stage of 0 or more ({Remedy.ChooseStages})."
            Pattern.network
                settings.Graph
                [ for stage in settings.Stages -> (if settings.Alpha = Global then 1 else n), stage ]
        else
            let cost = (float n * float n * float settings.Lags) ** 2.0
            Limits.requireMemory
                $"A vector model of {n} nodes"
                4
                cost
                $"Use a network model ({Remedy.Fignar}), or fewer nodes."
            Pattern.free n settings.Lags

    let private terms (settings: Settings) (nodes: string list) (rows: int) =
        let all =
            [ yield! settings.Terms
              for period, harmonics, sharing in settings.Seasons do
                  Model.requireTerm ErrorKind.Setting nodes (Term.Cosine(period, harmonics))
                  if harmonics > min 1000 (rows / 2) then
                      refuse
                          ErrorKind.Setting
                          $"{harmonics} harmonics are too many for {rows} rows."
                          "A few usually suffice."
                  for harmonic in 1..harmonics do
                      // The sine at half the period is zero on every row.
                      if 2.0 * float harmonic < period then
                          Term.Sine(period, harmonic), sharing
                      Term.Cosine(period, harmonic), sharing ]
        all |> List.iter (fst >> Model.requireTerm ErrorKind.Setting nodes)
        all

    /// The number of cells of each node that a mask keeps.
    let counts (mask: Mat option) (x: Mat) : float[] =
        Array.init x.Rows (fun i ->
            mask |> Option.fold (fun _ cells -> Simd.dot (cells.Row i) (cells.Row i)) (float x.Cols))

    let private requireRows (settings: Settings) (nodes: string list) (counts: float[]) (parameters: int) =
        let n = nodes.Length
        let needed = settings.Lags + (parameters + n - 1) / n + (if settings.Variance.IsFull then n else 1) + 2
        for node, count in Seq.zip nodes counts do
            if int count < needed then
                let cause = $"Node '{node}' has {count} usable rows, and this model needs at least {needed}."
                refuseAt ErrorKind.Data (Some node) None cause "Give more rows, or fit fewer parameters."

    let private requireDistinct (panel: Panel) =
        let seen = System.Collections.Generic.Dictionary<int64[], string>(HashIdentity.Structural)
        for i, node in List.indexed panel.Nodes do
            let bits = System.Runtime.InteropServices.MemoryMarshal.Cast<float, int64>(panel.Series.Row i).ToArray()
            if not (seen.TryAdd(bits, node)) then
                let cause = $"Node '{node}' is a copy of node '{seen[bits]}'."
                refuseAt ErrorKind.Data (Some node) None cause $"Leave one of them out ({Remedy.ChooseNodes})."

    /// Refuses a series whose spread is lost in the rounding of its levels.
    let private requireVariation (nodes: string list) (levels: Mat) (what: string) (series: Mat) =
        for i, node in List.indexed nodes do
            let values = series.Row(i).ToArray()
            let size = sqrt (Simd.dot (levels.Row i) (levels.Row i) / float levels.Cols)
            if Array.max values - Array.min values <= max 1e-100 (1e-13 * size) then
                refuseAt
                    ErrorKind.Data
                    (Some node)
                    None
                    $"Node '{node}' {what}."
                    $"It leaves nothing to fit: leave it out ({Remedy.ChooseNodes})."

    let private check (settings: Settings) (panel: Panel) =
        Pattern.requireLags ErrorKind.Setting settings.Lags
        if settings.Iterations < 1 then
            refuse ErrorKind.Setting $"The iteration limit is {settings.Iterations}." "Allow at least 1."
        if settings.LevelShifts && settings.Differenced then
            refuse ErrorKind.Setting "Level shifts cannot be found in differenced data." "Use one or the other."
        if settings.Mean.IsEstimated && settings.Regression.IsOrdinary then
            refuse
                ErrorKind.Setting
                "An estimated mean needs generalised least squares."
                $"Use {Remedy.SampleMean}, or {Remedy.GeneralisedRegression}."
        Engines.check settings.Engine settings.Method settings.Family.Order (Panel.missing panel > 0)

    let create (asked: Settings) (panel: Panel) : Problem =
        check asked panel
        let nodes, n = panel.Nodes, panel.Nodes.Length
        let settings = { asked with Graph = Graph.align nodes asked.Graph |> orRefuse }
        let pattern = pattern settings nodes
        let memories =
            if settings.Family.IsGnar then 0
            elif settings.D = Global then 1
            else n
        let sample = Sample.create settings.Transform settings.Differenced None panel
        let x, observed = sample.Series, Sample.observed sample
        let means =
            let sharing = if settings.Mean.IsCommon then Global else Individual
            if settings.Mean.IsZero then
                [||]
            else
                Columns.create "mean" sharing (Array.init n id) (Design.common n x.Cols (fun _ -> 1.0))
        let columnsOf (term: Term, sharing) =
            let series = Design.series panel term
            term,
            Columns.create
                term.Label
                sharing
                (Design.reach nodes term)
                (if settings.Differenced then Design.difference series else series)
        let regress (effects: (Term * Column[]) list) =
            let columns = Array.concat (means :: List.map snd effects)
            requireRows settings nodes (counts observed x) (pattern.Count + memories + columns.Length)
            requireVariation
                nodes
                sample.Levels
                (if settings.Differenced then "changes by a constant" else "is constant")
                x
            let coefficients, residuals = Columns.leastSquares nodes observed columns x
            requireVariation nodes sample.Levels "is explained exactly by its trend, season or regressors" residuals
            effects, columns, coefficients, residuals
        let known, _, _, residuals as first = terms settings nodes panel.Rows |> List.map columnsOf |> regress
        let shifts =
            [ if settings.LevelShifts then
                  for i, node in List.indexed nodes do
                      for row in LevelShifts.find (residuals.Row(i).ToArray()) do
                          columnsOf (Term.Shift(node, panel.Start + row), Individual) ]
        let effects, columns, coefficients, series = if shifts.IsEmpty then first else regress (known @ shifts)
        requireDistinct panel
        let basis, gaps =
            Sample.prepare settings.Method settings.Family.Order pattern.Weights.Length settings.Variance.IsFull sample
        { Settings = settings
          Panel = panel
          Pattern = pattern
          Memories = memories
          Observed = observed
          Series = series
          Ordinary = coefficients
          Means = means.Length
          Terms = effects |> List.map (fun (term, columns) -> term, columns.Length)
          Columns =
            if settings.Mean.IsEstimated || (settings.Regression.IsGeneralised && not effects.IsEmpty) then
                columns
            else
                [||]
          Basis = basis
          Gaps = gaps }

    /// The process at θ. None unless it is stationary.
    let processAt (problem: Problem) (sigma: Sigma) (theta: float[]) : Process option =
        let lags = Pattern.lags problem.Pattern theta
        let d = Array.init problem.Nodes (fun i -> if problem.Memories = 0 then 0.0 else theta[problem.MemoryOf i])
        if Companion.isStationary lags then
            Some { Order = problem.Settings.Family.Order; Lags = lags; D = d; Sigma = sigma }
        else
            None

    /// The data less its regression at θ.
    let centredAt (scratch: Scratch) (problem: Problem) (theta: float[]) : Mat =
        if problem.Columns.Length = 0 then
            problem.Series
        else
            let x = scratch.Copy problem.Series
            Columns.subtract problem.Columns (fun c -> theta[problem.FirstColumn + c]) x
            x

    /// The derivative in θ without Σ, from those in the process and, if it is needed, in the data.
    let pull (problem: Problem) (gradient: Gradient) (dataGradient: unit -> Mat) : float[] =
        let result = Array.zeroCreate problem.Size
        Pattern.pull problem.Pattern gradient.Lags result
        if problem.Memories > 0 then
            gradient.D
            |> Array.iteri (fun i value -> result[problem.MemoryOf i] <- result[problem.MemoryOf i] + value)
        if problem.Columns.Length > 0 then
            Columns.products problem.Columns (dataGradient ())
            |> Array.iteri (fun c value -> result[problem.FirstColumn + c] <- -value)
        result
