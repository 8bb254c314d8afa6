namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// The paper's three ways to forecast.
[<RequireQualifiedAccess>]
type ForecastMethod =
    /// EF: the exact conditional expectation. The only one that handles missing cells.
    | Expectation
    /// DLF: the same values by the Durbin-Levinson recursion, in O(N³T²).
    | DurbinLevinson
    /// RF: the autoregressive form with zeros before the first row. Approximate, and cheap for thousands of nodes.
    | Recursive

/// How to forecast. Start from Forecast.settings.
type ForecastSettings =
    {
        Horizon: int
        /// The coverage of the intervals.
        Level: float
        Method: ForecastMethod
        /// The values of the model's regressors on the rows to come. Those per node are in the panel's node order.
        Regressors: Map<string, Regressor>
    }

/// The distribution of the rows to come, with the parameters taken as known.
/// Each matrix is read-only, horizon × nodes, in the data's own units.
type Forecast =
    {
        /// In the model's order.
        Nodes: string list
        Mean: Matrix<float>
        /// The same as the mean unless the model has a transform.
        Median: Matrix<float>
        StandardDeviation: Matrix<float>
        Lower: Matrix<float>
        Upper: Matrix<float>
        Level: float
        Warnings: string list
    }

[<RequireQualifiedAccess>]
module Forecast =
    /// The exact forecast with 95% intervals.
    let settings (horizon: int) : ForecastSettings =
        { Horizon = horizon
          Level = 0.95
          Method = ForecastMethod.Expectation
          Regressors = Map.empty }

    let internal check (settings: ForecastSettings) (nodes: int) : unit =
        if settings.Horizon < 1 then
            refuse ErrorKind.Setting $"The horizon is {settings.Horizon}." "Ask for at least one step."
        Level.require settings.Level
        Limits.requireShape "A forecast" settings.Horizon nodes

    let private ofComplete
        (scratch: Scratch)
        (method: ForecastMethod)
        (model: Model)
        (past: Mat)
        (future: Mat)
        (panel: Panel)
        =
        let parameters, sample = model.Parameters, Sample.centred model past panel
        let predict =
            match method with
            | ForecastMethod.Expectation -> Prediction.expectation scratch
            | ForecastMethod.DurbinLevinson -> Prediction.durbinLevinson
            | ForecastMethod.Recursive -> Prediction.recursive scratch
        let prediction = predict model.Process parameters.Differenced future.Cols sample.Series
        let centre = prediction.Centre
        Design.addMean 1.0 parameters centre
        if parameters.Differenced then
            Mat.add 1.0 (sample.Levels.ColRange(panel.Rows - 1, 1)) (centre.ColRange(0, 1))
            Design.accumulate centre
        Mat.add 1.0 future centre
        prediction

    /// With gaps in the past, the rows to come are more gaps.
    let private ofIncomplete
        (scratch: Scratch)
        (method: ForecastMethod)
        (model: Model)
        (past: Mat)
        (future: Mat)
        (panel: Panel)
        =
        if not method.IsExpectation then
            refuse
                ErrorKind.Setting
                "Only the exact forecast handles missing cells."
                $"Use that one ({Remedy.ExactForecast}), or interpolate them ({Remedy.Interpolate})."
        let unknown = float (Panel.missing panel) + float future.Rows * float future.Cols
        $"Use a shorter horizon, or interpolate the missing cells ({Remedy.Interpolate})."
        |> Limits.requireMemory "A forecast this long from data with missing cells" 16 (unknown * unknown)
        let effects =
            Mat.init past.Rows (past.Cols + future.Cols) (fun i t ->
                if t < past.Cols then past[i, t] else future[i, t - past.Cols])
        let all, n, count = Imputation.levels scratch model effects panel, future.Rows, future.Rows * future.Cols
        // They come last, so the trailing block of the factor is that of their own precision.
        let first = all.Unknown.Length - count
        let factor, byNode =
            { Square = all.Factor.Square.Block(first, first, count, count) },
            (fun byTime -> Mat.copy (Mat(byTime, future.Cols, n)).T)
        let colour (draws: Mat) =
            Cholesky.backward factor (draws.Reshape(count, 1))
            byNode draws.Data
        { Centre = all.Means.ColRange(past.Cols, future.Cols)
          Variance = fun () -> byNode (Mat.diagonalOf (Cholesky.inverse factor))
          Colour = colour }

    /// The times and regressors of the rows that follow a panel.
    let internal frame (settings: ForecastSettings) (model: Model) (panel: Panel) : Panel =
        check settings panel.Nodes.Length
        Design.unobserved model.Parameters panel.Nodes (panel.Start + panel.Rows) settings.Horizon settings.Regressors

    /// The rows of a frame on the transformed scale, given the panel before it, with any warnings.
    let internal predict
        (scratch: Scratch)
        (method: ForecastMethod)
        (frame: Panel)
        (model: Model)
        (panel: Panel)
        : Prediction * string list =
        let aligned, warnings = Sample.align model panel |> Panel.withinMissingLimit |> orRefuse
        let past, future =
            Design.effects model.Parameters aligned, Design.effects model.Parameters (Sample.align model frame)
        (if Panel.missing aligned = 0 then ofComplete else ofIncomplete) scratch method model past future aligned,
        warnings

    /// Forecasts the rows of a frame, which has only their times and regressors, from the panel before it.
    let internal onto (settings: ForecastSettings) (frame: Panel) (model: Model) (panel: Panel) : Forecast =
        use scratch = new Scratch()
        let prediction, warnings = predict scratch settings.Method frame model panel
        let variances = prediction.Variance()
        let publish value =
            Mat.init variances.Rows variances.Cols (fun i h ->
                value model.Parameters.Transform prediction.Centre[i, h] variances[i, h])
            |> Scale.publish "The forecast"
        let quantile z =
            publish (fun transform centre variance -> Scale.quantile transform (centre + z * sqrt variance))
        let z = Level.reach settings.Level
        { Nodes = model.Nodes
          Mean = publish Scale.mean
          Median = quantile 0.0
          StandardDeviation = publish Scale.deviation
          Lower = quantile -z
          Upper = quantile z
          Level = settings.Level
          Warnings = warnings }

    /// Forecasts the rows that follow a panel.
    let run (settings: ForecastSettings) (model: Model) (panel: Panel) : Result<Forecast, LmnError> =
        attempt (fun () -> onto settings (frame settings model panel) model panel)

    /// The exact forecast of the rows that follow a fit's data, with 95% intervals.
    let ahead (horizon: int) (fit: Fit) : Result<Forecast, LmnError> = run (settings horizon) fit.Model fit.Panel
