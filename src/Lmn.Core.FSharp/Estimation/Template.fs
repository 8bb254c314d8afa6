/// The shape of the model that a spec asks for on given nodes, with every coefficient at zero.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Template

let private count (sharing: Sharing) (n: int) = if sharing = Global then 1 else n
let private zeros (count: int) = List.replicate count 0.0

/// It comes first, since it refuses an order too large to write out.
let pattern (settings: Settings) (n: int) : Pattern =
    if settings.Family.IsNetwork then
        if settings.Stages |> List.exists (fun stage -> stage < 0) then
            refuse
                ErrorKind.Setting
                "A stage is negative."
                $"Give each lag a stage of 0 or more ({Remedy.ChooseStages})."
        Pattern.network
            settings.Graph
            [ for stage in settings.Stages -> { Alphas = count settings.Alpha n; StageCount = stage } ]
    else
        $"Use a network model ({Remedy.Fignar}), or fewer nodes."
        |> Limits.requireMemory $"A vector model of {n} nodes" 4 ((float n * float n * float settings.Lags) ** 2.0)
        Pattern.free n settings.Lags

/// The spec's terms, then its seasons as sines and cosines.
let terms (settings: Settings) (nodes: string list) (rows: int) : (Term * Sharing) list =
    let all =
        [ yield! settings.Terms
          for season in settings.Seasons do
              Checks.requireTerm ErrorKind.Setting nodes (Term.Cosine(season.Period, season.Harmonics))
              if season.Harmonics > min 1000 (rows / 2) then
                  refuse
                      ErrorKind.Setting
                      $"{season.Harmonics} harmonics are too many for {rows} rows."
                      "A few usually suffice."
              for harmonic in 1 .. season.Harmonics do
                  // The sine at half the period is zero on every row.
                  if 2.0 * float harmonic < season.Period then
                      Term.Sine(season.Period, harmonic), season.Shared
                  Term.Cosine(season.Period, harmonic), season.Shared ]
    all |> List.iter (fst >> Checks.requireTerm ErrorKind.Setting nodes)
    all

/// A full Σ is large, so it waits until the data is known to have the rows for it.
let withoutNoise (settings: Settings) (nodes: string list) (terms: (Term * Sharing) list) : Parameters =
    let n = nodes.Length
    { Family = settings.Family
      Nodes = nodes
      Autoregression =
        if settings.Family.IsNetwork then
            Autoregression.Network(
                settings.Graph,
                List.replicate settings.Lags (zeros (count settings.Alpha n)),
                [ for stages in settings.Stages -> zeros (stages * settings.Graph.EdgeTypes.Length) ]
            )
        else
            Autoregression.Free(List.replicate settings.Lags (List.replicate n (zeros n)))
      D = if settings.Family.IsGnar then [] else zeros (count settings.D n)
      Noise = Noise.Variances []
      Mean = if settings.Mean.IsZero then [] else zeros (if settings.Mean.IsCommon then 1 else n)
      Effects =
        [ for term, sharing in terms ->
              { Term = term; Coefficients = zeros (if term.IsShift then 1 else count sharing n) } ]
      Transform = settings.Transform
      Differenced = settings.Differenced }

let withNoise (form: Variance) (parameters: Parameters) : Parameters =
    let n = parameters.Nodes.Length
    match form with
    | Variance.Global -> { parameters with Noise = Noise.Variances(zeros 1) }
    | Variance.Individual -> { parameters with Noise = Noise.Variances(zeros n) }
    | Variance.Full ->
        Limits.requireMemory
            $"A full covariance of {n} nodes"
            20
            (float n * float n)
            $"Use {Remedy.IndividualVariance}."
        { parameters with Noise = Noise.Covariance(List.replicate n (zeros n)) }
