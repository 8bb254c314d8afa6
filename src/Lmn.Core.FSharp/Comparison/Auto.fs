/// Chooses a model by validation within a panel's own rows, one setting at a time, and fits it to them all.
[<RequireQualifiedAccess>]
module Lmn.Core.Auto

/// The search so far. Each list has the latest first.
type private State =
    {
        /// The model as it stands, and those that it replaced.
        Chosen: Validated list
        /// The lowest loss among them. Simpler models are held against this one, so that small losses cannot add up.
        Best: Validated
        Log: Attempt list
    }

    member this.Current: Validated = this.Chosen.Head

/// What every step needs.
type private Context = { Watch: Monitor; Asked: AutoSettings; Nodes: int; Judge: Validation }

/// The share by which the first losses are below the second, and its standard error.
let private fall (context: Context) (losses: float[]) (against: float[]) =
    let size = max 1e-300 (Array.average against)
    (Array.average against - Array.average losses) / size, context.Judge.Noise(losses, against) / size

let private record
    (step: string)
    (words: string)
    (outcome: Result<float[], LmnError>)
    (fall: (float * float) option)
    (taken: bool)
    =
    { Stage = step
      What = words
      Scored = outcome |> Result.map Array.average |> Result.mapError _.Cause
      Fall = fall
      Taken = taken }

/// A share of the loss that is not worth a parameter, however sure it is.
[<Literal>]
let private Trifle = 5e-4

/// Tries the moves, and takes the best that gains over a standard error. Moves that simplify come simplest first, and
/// the first that loses under a standard error is taken.
let private step (context: Context) (name: string) (simplifies: bool) (movesOf: Settings -> Move list) (state: State) =
    let moves =
        movesOf state.Current.Tried
        |> List.filter (_.Changed >> AutoSettings.keeps context.Asked state.Current.Tried)
        |> List.map (fun move -> { move with Changed = AutoSettings.enforce context.Asked move.Changed })
        |> List.filter (fun move -> move.Changed <> state.Current.Tried)
        |> List.distinctBy _.Changed
        |> List.toArray
    let against = if simplifies then state.Best else state.Current
    let outcomes =
        Monitor.mapOn context.Nodes context.Watch name moves.Length (fun k ->
            attempt (fun () -> context.Judge.Score(moves[k].Changed, Some state.Current))
            |> Result.map (fun found -> found, fall context found.Paid against.Paid))
    let passing =
        [ for k, outcome in Array.indexed outcomes do
              for found, (gain, error) in Result.toList outcome do
                  if (if simplifies then gain >= -(max error Trifle) else gain > max error Trifle) then
                      k, found ]
    let winner = (if simplifies then passing else passing |> List.sortBy (snd >> _.Loss)) |> List.tryHead
    let rows =
        outcomes
        |> Array.mapi (fun k outcome ->
            record
                name
                moves[k].Words
                (Result.map (fst >> _.Paid) outcome)
                (Result.toOption outcome |> Option.map snd)
                (Option.map fst winner = Some k))
    let chosen = Option.toList (Option.map snd winner) @ state.Chosen
    { Chosen = chosen
      Best = List.minBy _.Loss [ chosen.Head; state.Best ]
      Log = List.rev (List.ofArray rows) @ state.Log }

/// Takes a step again for as long as it changes the model.
let rec private repeated (advance: State -> State) (state: State) =
    let next = advance state
    if next.Chosen.Length > state.Chosen.Length then repeated advance next else next

/// The first of these that can be fitted. Data that wanders may allow only the second.
let private opening (context: Context) (first: Settings) =
    let rec next (log: Attempt list) (options: (string * Settings) list) =
        let (words, spec), rest = options.Head, options.Tail
        match attempt (fun () -> context.Judge.Score(spec, None)) with
        | Ok found ->
            { Chosen = [ found ]
              Best = found
              Log = record "start" words (Ok found.Paid) None true :: log }
        | Error error when rest.IsEmpty ->
            orRefuse (Error { error with Cause = $"No candidate could be validated. {error.Cause}" })
        | Error error -> next (record "start" words (Error error) None false :: log) rest
    [ first; Moves.differenced first; Moves.plain first ]
    |> List.map (AutoSettings.enforce context.Asked)
    |> List.distinct
    |> List.map (fun spec -> string (Spec spec) + (if spec.Differenced then " of the differences" else ""), spec)
    |> next []

let private search (context: Context) (panel: Panel) (first: Settings) =
    let richer name = step context name false
    let simpler name = step context name true
    let periods =
        if context.Asked.Held.Contains Setting.Seasons then
            []
        // The rows that validate a period must have no part in finding it.
        elif context.Asked.Calendar.IsEmpty then
            Periods.find (Panel.slice 0 context.Judge.FewestRows panel |> orRefuse)
        else
            context.Asked.Calendar
        |> List.filter (fun period -> period > 2.0 && 1.5 * period <= float context.Judge.FewestRows)
    let forecasts = context.Asked.Aim.IsForecast
    opening context first
    |> richer "transform" (Moves.transforms panel)
    |> repeated (richer "season" (Moves.seasons periods))
    |> repeated (richer "season" Moves.moreHarmonics)
    // Which transform is the better can turn on the season.
    |> richer "transform" (fun s -> if s.Seasons.IsEmpty then [] else Moves.transforms panel s)
    |> richer "season" Moves.sharedSeasons
    |> repeated (richer "lags" Moves.lags)
    |> (if forecasts then richer "memory" Moves.memory >> richer "memory" Moves.drift else id)
    |> simpler "lags" Moves.oneLag
    |> repeated (richer "stages" Moves.stages)
    |> richer "links" (Moves.links panel)
    |> richer "order" (Moves.order panel)
    |> simpler "network" Moves.withoutNetwork
    |> simpler "long memory" Moves.withoutMemory
    |> repeated (simpler "simpler" Moves.simpler)

/// Adaptive intervals add no parameter to the fit, so any gain is enough.
let private chooseIntervals (context: Context) (state: State) =
    if context.Asked.Aim.IsImpute || context.Asked.Held.Contains Setting.Intervals then
        state.Current.Tried.Intervals, []
    else
        let score kind =
            attempt (fun () -> context.Judge.ScoreIntervals(kind, state.Current).Paid)
        let normal, adaptive = score Intervals.Gaussian, score Intervals.Adaptive
        let gain = Option.map2 (fall context) (Result.toOption adaptive) (Result.toOption normal)
        let wins = gain |> Option.exists (fst >> (<) 0.0)
        (if wins then Intervals.Adaptive else Intervals.Gaussian),
        [ record "intervals" "Gaussian, by pinball loss" normal None (not wins)
          record "intervals" "adaptive, by pinball loss" adaptive gain wins ]

/// What leaving out the network and long memory cost.
let private findings (state: State) =
    let verdict (step: string) (subject: string) =
        match state.Log |> List.filter (fun row -> row.Step = step && row.Fall.IsSome) with
        | [] -> None
        | rows when rows |> List.exists _.IsChosen -> Some(false, $"{subject} does not help here, and is left out.")
        | rows ->
            let gain, error = rows |> List.choose _.Fall |> List.maxBy fst
            let strength = if -gain > 2.0 * error then "helps" else "may help"
            Some(
                true,
                $"{subject} {strength}: without it the loss is {Text.decimals 1 (-100.0 * gain)}%% ± {Text.decimals 1 (100.0 * error)} higher."
            )
    match List.choose id [ verdict "network" "The network"; verdict "long memory" "Long memory" ] with
    | [ false, _; false, _ ] -> [ "Neither the network nor long memory helps here, so the model has neither." ]
    | verdicts -> List.map snd verdicts

let private baselines (context: Context) (winner: Validated) =
    let period = winner.Tried.Seasons |> List.map (_.Period >> round >> int) |> List.sortDescending |> List.tryHead
    let own = attempt (fun () -> context.Judge.Score(Moves.ownPast winner.Tried, None).Paid)
    let row (name: string) (losses: Result<float[], LmnError>) =
        record
            "baselines"
            name
            losses
            (losses |> Result.toOption |> Option.map (fun paid -> fall context paid winner.Paid))
            false
    [ record "baselines" "the chosen model" (Ok winner.Paid) None true
      row "ARFIMA for each node" own
      for name, losses in context.Judge.Rules(period |> Option.filter ((>=) context.Judge.FewestRows)) do
          row name (Ok losses) ]

/// The latest choice whose fit to all the rows converges, with a note for each that does not.
let rec private refit (monitor: Monitor) (intervals: Intervals) (panel: Panel) (chosen: Validated list) =
    let spec = { chosen.Head.Tried with Intervals = intervals }
    let start = if spec.IsPenalised then Some(Array.last chosen.Head.Models) else None
    match Fit.runWith monitor (Spec { spec with Start = start }) panel with
    | outcome when chosen.Tail.IsEmpty || Result.exists (fun (fit: Fit) -> fit.Converged) outcome ->
        Fit { (orRefuse outcome).Parts with Asked = Spec spec }, []
    | _ ->
        let fit, notes = refit monitor intervals panel chosen.Tail
        fit, $"The chosen {Spec spec} could not be fitted to all the rows, so the choice before it was." :: notes

/// As run, with progress and cancellation.
let runWith (monitor: Monitor) (settings: AutoSettings) (panel: Panel) : Result<AutoResult, LmnError> =
    Monitor.attempt monitor (fun () ->
        Forecast.check (Forecast.settings settings.Steps) panel.Nodes.Length
        Observed.requireVariation panel.Nodes panel.Series
        let first = Moves.first settings panel
        if Validation.IsPossible(settings, panel.Rows) then
            let context =
                { Watch = monitor
                  Asked = settings
                  Nodes = panel.Nodes.Length
                  Judge = Validation(settings, panel, first) }
            let state = search context panel first
            let intervals, ofIntervals = chooseIntervals context state
            let fit, notes = refit monitor intervals panel state.Chosen
            AutoResult(
                fit,
                settings.Pays,
                context.Judge.Description,
                List.rev state.Log @ ofIntervals,
                baselines context state.Current,
                findings state @ notes
            )
        else
            let fit = Fit.runWith monitor (Spec(AutoSettings.enforce settings (Moves.plain first))) panel |> orRefuse
            let note =
                $"{panel.Rows} rows are too few to validate on at this horizon, so this is the simplest model, and nothing was compared."
            AutoResult(fit, settings.Pays, "", [], [], [ note ]))

/// The same settings and panel give the same model.
let run (settings: AutoSettings) (panel: Panel) : Result<AutoResult, LmnError> = runWith Monitor.silent settings panel
