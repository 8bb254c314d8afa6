namespace Lmn.Core

open System.Text.RegularExpressions

/// A setting or step that an error, a warning or a piece of advice points to. In a message it stands between
/// backticks, as an F# caller would write it. Other surfaces put their own words there, with Remedy.reword.
[<RequireQualifiedAccess>]
type Remedy =
    | ChooseNodes
    | ChooseRows
    /// Keep the rows from this one on, counted from 1.
    | RowsFrom of row: int
    | MarkMissing
    | Interpolate
    | Graph
    | CompleteGraph
    | ChooseStages
    | Stages of stages: int list
    | Lags of lags: int
    | Fignar
    | IndividualAlpha
    | IndividualD
    | GlobalD
    | IndividualVariance
    | FullVariance
    | ExactLikelihood
    | ConditionalLikelihood
    | Maximise
    | FastEngine
    | SampleMean
    | EstimatedMean
    | GeneralisedRegression
    | ChooseTransform
    | SqrtTransform
    | LogTransform
    | Difference
    | Trend
    | Season
    | LevelShifts
    | Regressors
    | FutureRegressors
    | Fix
    | Start
    | StandardErrors
    | MaxIterations
    | ExactForecast
    | RecursiveForecast
    | BurnIn
    | Origins
    | Lambda
    /// Let d take any value between −1 and ½.
    | WideRange

    /// The cases that carry no value, with their F# words.
    static member internal Plain: (Remedy * string) list =
        [ ChooseNodes, "Panel.select"
          ChooseRows, "Panel.slice"
          MarkMissing, "nan"
          Interpolate, "Panel.interpolate"
          Graph, "Spec.withGraph"
          CompleteGraph, "Graph.complete"
          ChooseStages, "stages"
          Fignar, "Spec.fignar"
          IndividualAlpha, "Spec.withAlpha Individual"
          IndividualD, "Spec.withD Individual"
          GlobalD, "Spec.withD Global"
          IndividualVariance, "Spec.withVariance Variance.Individual"
          FullVariance, "Spec.withVariance Variance.Full"
          ExactLikelihood, "Method.Exact"
          ConditionalLikelihood, "Method.Conditional"
          Maximise, "Spec.withMaximisation"
          FastEngine, "Engine.Fast"
          SampleMean, "Spec.withMean Mean.Sample"
          EstimatedMean, "Spec.withMean Mean.Estimated"
          GeneralisedRegression, "Spec.withRegression Regression.Generalised"
          ChooseTransform, "Spec.withTransform"
          SqrtTransform, "Transform.Sqrt"
          LogTransform, "Transform.Log"
          Difference, "Spec.withDifferencing"
          Trend, "Spec.withTerm Term.Trend"
          Season, "Spec.withSeason"
          LevelShifts, "Spec.withLevelShifts"
          Regressors, "Panel.withRegressor"
          FutureRegressors, "ForecastSettings.Regressors"
          Fix, "Spec.withFixed"
          Start, "Spec.withStart"
          StandardErrors, "Spec.withStandardErrors"
          MaxIterations, "Spec.withMaxIterations"
          ExactForecast, "ForecastMethod.Expectation"
          RecursiveForecast, "ForecastMethod.Recursive"
          BurnIn, "Simulation.runGiven"
          Origins, "BacktestSettings.Origins"
          Lambda, "TsGlassoSettings.Lambda"
          WideRange, "Spec.withDRange -1.0 0.5" ]

    /// As it stands in a message.
    override this.ToString() =
        let words =
            match this with
            | RowsFrom row -> $"Panel.slice {row - 1}"
            | Stages stages -> $"""stages [ {stages |> List.map string |> String.concat "; "} ]"""
            | Lags lags -> $"lags {lags}"
            | _ -> Remedy.Plain |> List.find (fst >> (=) this) |> snd
        $"`{words}`"

/// Messages are strings in released records and in saved files, so the text itself carries its remedies.
[<RequireQualifiedAccess>]
module Remedy =
    [<Literal>]
    let private Quoted = "`[A-Za-z][^`']*`"

    /// The inverse of ToString.
    let private read (quoted: string) =
        let numbers = [ for found in Regex.Matches(quoted, "[0-9]{1,9}") -> int found.Value ]
        let valued =
            match numbers with
            | [] -> []
            | first :: _ -> [ Remedy.Stages numbers; Remedy.Lags first; Remedy.RowsFrom(first + 1) ]
        valued @ List.map fst Remedy.Plain |> List.tryFind (fun remedy -> string remedy = quoted)

    /// The remedies that a message of the core points to, in order.
    let within (message: string) : Remedy list =
        [ for found in Regex.Matches(message, Quoted) do
              yield! Option.toList (read found.Value) ]

    /// The message with each remedy in other words.
    let reword (words: Remedy -> string) (message: string) : string =
        Regex.Replace(message, Quoted, fun found -> read found.Value |> Option.fold (fun _ -> words) found.Value)
