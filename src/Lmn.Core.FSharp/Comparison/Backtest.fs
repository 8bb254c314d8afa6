namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// How to run a backtest. Start from Backtest.settings.
type BacktestSettings =
    {
        Horizon: int
        /// How many origins. The last leaves a full horizon before the data ends.
        Origins: int
        /// The rows between origins.
        Step: int
        /// The model is fitted at the first origin and again after this many. None keeps the first fit throughout.
        RefitEvery: int option
        /// The most recent rows to use at each origin. None uses all of them.
        Window: int option
        /// The coverage of the intervals.
        Level: float
        Method: ForecastMethod
        /// Whether to add the mean, the last value and GNAR.
        Baselines: bool
    }

/// Errors over some of a backtest's forecasts, in the data's own units.
type Accuracy =
    {
        /// The forecasts whose outcome was observed.
        Count: int
        MeanSquaredError: float
        MeanAbsoluteError: float
        /// The share of outcomes inside their interval, for a forecaster that gives one.
        Coverage: float option
    }

/// One way of forecasting, and how it did. An accuracy is None where no outcome was observed.
type Forecaster =
    {
        Name: string
        /// For each origin, horizon × nodes.
        Forecasts: Matrix<float> list
        Overall: Accuracy option
        ByHorizon: Accuracy option list
        ByNode: Accuracy option list
    }

/// Forecasts from a run of origins, each made from the rows before it alone.
type Backtest =
    {
        Nodes: string list
        /// The number of rows that precede each origin.
        Origins: int list
        /// The model, then any baselines.
        Forecasters: Forecaster list
        /// How many of the model's fits did not converge. Their forecasts still count.
        Unconverged: int
        Warnings: string list
    }

[<RequireQualifiedAccess>]
module Backtest =
    /// Exact forecasts from consecutive origins, refitted at each on all earlier rows, with the baselines.
    let settings (horizon: int) (origins: int) : BacktestSettings =
        { Horizon = horizon
          Origins = origins
          Step = 1
          RefitEvery = Some 1
          Window = None
          Level = 0.95
          Method = ForecastMethod.Expectation
          Baselines = true }

    type private Guess =
        { Point: Matrix<float>
          Interval: (Matrix<float> * Matrix<float>) option
          Warnings: string list }

    /// What the forecasts need of a fit, which is far less than it holds.
    type private Refit = { Spec: Spec; Model: Model; Converged: bool }

    let private origins (settings: BacktestSettings) (rows: int) =
        for name, value in
            [ "number of origins", Some settings.Origins
              "step", Some settings.Step
              "refit interval", settings.RefitEvery
              "window", settings.Window ] do
            if value |> Option.exists (fun value -> value < 1) then
                refuse ErrorKind.Setting $"The {name} is {value.Value}." "It must be at least 1."
        let first = int64 rows - int64 settings.Horizon - int64 (settings.Origins - 1) * int64 settings.Step
        if first < 1L then
            let cause =
                $"{settings.Origins} origins with a horizon of {settings.Horizon} leave none of the {rows} rows to fit."
            refuse ErrorKind.Setting cause $"Use fewer origins ({Remedy.Origins}) or a shorter horizon."
        Array.init settings.Origins (fun k -> int first + k * settings.Step)

    let private score (panel: Panel) (origins: int[]) (name: string) (guesses: Guess[]) =
        let horizon, n = guesses[0].Point.RowCount, panel.Nodes.Length
        let accuracy (steps: int list) (nodes: int list) =
            let mutable count, squares, sizes, inside = 0, 0.0, 0.0, 0
            for origin, guess in Array.zip origins guesses do
                Cancellation.check ()
                for h in steps do
                    for i in nodes do
                        let outcome = panel.Series[i, origin + h]
                        if not (System.Double.IsNaN outcome) then
                            count <- count + 1
                            squares <- squares + (outcome - guess.Point[h, i]) ** 2.0
                            sizes <- sizes + abs (outcome - guess.Point[h, i])
                            if
                                guess.Interval
                                |> Option.exists (fun (lower, upper) ->
                                    lower[h, i] <= outcome && outcome <= upper[h, i])
                            then
                                inside <- inside + 1
            let coverage = if guesses[0].Interval.IsSome then Some(float inside / float count) else None
            if count = 0 then
                None
            else
                Some
                    { Count = count
                      MeanSquaredError = squares / float count
                      MeanAbsoluteError = sizes / float count
                      Coverage = coverage }
        let steps, nodes = List.init horizon id, List.init n id
        { Name = name
          Forecasts = [ for guess in guesses -> guess.Point ]
          Overall = accuracy steps nodes
          ByHorizon = [ for h in steps -> accuracy [ h ] nodes ]
          ByNode = [ for i in nodes -> accuracy steps [ i ] ] }

    /// Repeats one number from each node's observed values.
    let private flat (horizon: int) (pick: float[] -> float) (past: Panel) =
        let value i (node: string) =
            match past.Series.Row(i).ToArray() |> Array.filter (System.Double.IsNaN >> not) with
            | [||] -> refuseAt ErrorKind.Data (Some node) None $"Node '{node}' has no values." "Use a longer window."
            | seen -> pick seen
        let values = past.Nodes |> List.mapi value |> List.toArray
        { Point = Frozen(Mat.toMatrix (Mat.init horizon values.Length (fun _ i -> values[i])))
          Interval = None
          Warnings = [] }

    /// Least-squares GNAR with the same graph, order and preprocessing, and at least one lag.
    let private shortMemory (spec: Spec) =
        let stages = if spec.Stages.IsEmpty then List.replicate (max 1 spec.Lags) 0 else spec.Stages
        Spec
            { spec.Settings with
                Family = Family.Gnar
                Stages = stages
                Lags = stages.Length
                Method = Method.Conditional
                Engine = Engine.Fast
                Maximised = false
                Fixed = Map.empty
                Start = None }

    /// As run, with progress and cancellation. The spec is made anew from the rows before each fit's origin, so that
    /// a graph found from the data sees nothing later.
    let runWith
        (monitor: Monitor)
        (settings: BacktestSettings)
        (specFor: Panel -> Result<Spec, LmnError>)
        (panel: Panel)
        : Result<Backtest, LmnError> =
        Monitor.attempt monitor (fun () ->
            let forecasting =
                { Forecast.settings settings.Horizon with
                    Level = settings.Level
                    Method = settings.Method }
            Forecast.check forecasting panel.Nodes.Length
            let origins = origins settings panel.Rows
            let atEach stage (chosen: int[]) (body: int -> Panel -> 'T) =
                Monitor.mapOn panel.Nodes.Length monitor stage chosen.Length (fun k ->
                    let rows = min chosen[k] (defaultArg settings.Window chosen[k])
                    attempt (fun () -> Panel.slice (chosen[k] - rows) rows panel |> orRefuse |> body k)
                    |> Result.mapError (fun error ->
                        { error with
                            Cause =
                                $"At the origin that has rows {chosen[k] - rows + 1} to {chosen[k]}, counted from its first: {error.Cause}"
                            Row = error.Row |> Option.map ((+) (chosen[k] - rows)) }))
                |> Array.map orRefuse
            let every = defaultArg settings.RefitEvery origins.Length
            let refits = origins |> Array.chunkBySize every |> Array.map Array.head
            let fits =
                atEach "fits" refits (fun _ past ->
                    let spec = specFor past |> orRefuse |> Spec.withStandardErrors StandardErrors.Skip
                    [ spec
                      if settings.Baselines then
                          shortMemory spec ]
                    |> List.map (fun spec ->
                        Fit.run spec past
                        |> Result.map (fun fit -> { Spec = spec; Model = fit.Model; Converged = fit.Converged })
                        |> orRefuse))
            let guesses =
                atEach "forecasts" origins (fun k past ->
                    // Only the frame's times and regressors are read.
                    let frame = Panel.slice origins[k] settings.Horizon panel |> orRefuse
                    [ for { Spec = spec; Model = model } in fits[k / every] do
                          let data =
                              if spec.Settings.Missing.IsInterpolate then Panel.interpolate past |> orRefuse else past
                          let forecast = Forecast.onto forecasting frame model data
                          { Point = forecast.Mean
                            Interval = Some(forecast.Lower, forecast.Upper)
                            Warnings = forecast.Warnings }
                      if settings.Baselines then
                          flat settings.Horizon Array.average past
                          flat settings.Horizon Array.last past ])
            let names =
                [ string fits[0].Head.Spec
                  if settings.Baselines then
                      yield! [ "GNAR baseline"; "mean"; "last value" ] ]
            let failures =
                fits
                |> Array.map (List.map (fun refit -> if refit.Converged then 0 else 1))
                |> List.transpose
                |> List.map List.sum
            { Nodes = panel.Nodes
              Origins = List.ofArray origins
              Forecasters =
                (names, List.transpose guesses) ||> List.map2 (fun name -> List.toArray >> score panel origins name)
              Unconverged = failures.Head
              Warnings =
                [ yield! (Array.last guesses).Head.Warnings
                  for name, count in Seq.zip names failures do
                      if count > 0 then
                          $"{count} of the {fits.Length} fits of {name} did not converge. Their forecasts still count." ] })

    /// Forecasts from each origin with the rows before it, and compares with what followed.
    /// Regressors are taken as known in advance.
    let run (settings: BacktestSettings) (spec: Spec) (panel: Panel) : Result<Backtest, LmnError> =
        runWith Monitor.silent settings (fun _ -> Ok spec) panel
