namespace Lmn.Core

/// How a vector of coefficients makes the A_j: each entry is its weight times the coefficient that owns it.
/// Coefficients run lag by lag: α then β, or for a free A_j row by row.
type internal Pattern = { Weights: Sparse[]; Owners: int[][]; Count: int }

/// One lag of a network model: its number of α, which is 1 or N, and of stages.
type internal NetworkLag = { Alphas: int; StageCount: int }

[<RequireQualifiedAccess>]
module internal Pattern =
    /// One entry of a row of A_j. Its owner is counted within the lag.
    [<Struct>]
    type private Link = { Source: int; Weight: float; Owner: int }

    type private Lag = { Coefficients: int; Row: int -> Link[] }

    let private ofLags (n: int) (lags: Lag[]) =
        let lags = if lags.Length = 0 then [| { Coefficients = 0; Row = fun _ -> [||] } |] else lags
        let offsets = lags |> Array.scan (fun offset lag -> offset + lag.Coefficients) 0
        let rows = lags |> Array.map (fun lag -> Array.init n lag.Row)
        { Weights = rows |> Array.map (Array.map (Array.map (fun link -> link.Source, link.Weight)) >> Sparse.ofRows)
          Owners =
            rows
            |> Array.mapi (fun j lag -> Array.concat lag |> Array.map (fun link -> offsets[j] + link.Owner))
          Count = Array.last offsets }

    let requireLags (kind: ErrorKind) (lags: int) : unit =
        if lags < 0 || lags > Limits.Lags then
            refuse kind $"The model has {lags} lags." $"Use between 0 and {Limits.Lags}."

    let private stageWeights (deepest: int) (graph: Graph) =
        [| for edgeType in graph.EdgeTypes do
               let weights = Stages.sparse (min deepest graph.Nodes.Length) edgeType graph
               match weights |> Array.tryFindIndex (fun stage -> stage.Values.Length = 0) with
               | Some 0 ->
                   refuse
                       ErrorKind.Graph
                       "Stage 1 needs a graph with edges."
                       $"Give one ({Remedy.Graph}), or use stage 0."
               | Some depth ->
                   let along = if graph.EdgeTypes.Length > 1 then $" along edges of type '{edgeType}'" else ""
                   refuse
                       ErrorKind.Graph
                       $"No node has neighbours at stage {deepest}{along}."
                       $"Use stages of at most {depth}."
               | None -> weights |]

    /// The graph is already on the data's nodes.
    let network (graph: Graph) (lags: NetworkLag list) : Pattern =
        let weights = stageWeights (lags |> List.map _.StageCount |> List.fold max 0) graph
        let entries =
            lags
            |> List.sumBy (fun lag ->
                weights |> Array.sumBy (Array.take lag.StageCount >> Array.sumBy (_.Values.Length >> float)))
        Limits.requireMemory "This order on this graph" 12 entries "Use fewer lags or stages, or a sparser graph."
        let expand (lag: NetworkLag) =
            let row i =
                Cancellation.check ()
                [| { Source = i; Weight = 1.0; Owner = min i (lag.Alphas - 1) }
                   for r in 0 .. lag.StageCount - 1 do
                       for c in 0 .. weights.Length - 1 do
                           for source, weight in Sparse.row (weights[c][r]) i do
                               { Source = source; Weight = weight; Owner = lag.Alphas + r * weights.Length + c } |]
            { Coefficients = lag.Alphas + lag.StageCount * weights.Length; Row = row }
        ofLags graph.Nodes.Length (lags |> List.map expand |> List.toArray)

    let free (n: int) (lags: int) : Pattern =
        let row i =
            Array.init n (fun l -> { Source = l; Weight = 1.0; Owner = i * n + l })
        ofLags n (Array.create lags { Coefficients = n * n; Row = row })

    /// Of an autoregression whose shape has been checked.
    let ofAutoregression (n: int) (autoregression: Autoregression) : Pattern =
        match autoregression with
        | Autoregression.Free matrices -> free n matrices.Length
        | Autoregression.Network(graph, alpha, beta) ->
            network
                graph
                [ for a, b in List.zip alpha beta ->
                      { Alphas = a.Length; StageCount = b.Length / graph.EdgeTypes.Length } ]

    /// The A_j, from a vector that starts with their coefficients.
    let lags (pattern: Pattern) (coefficients: float[]) : Sparse[] =
        (pattern.Weights, pattern.Owners)
        ||> Array.map2 (fun weights owners ->
            { weights with
                Values = Array.map2 (fun weight owner -> weight * coefficients[owner]) weights.Values owners })

    /// Adds a derivative in the entries to that in the coefficients.
    let pull (pattern: Pattern) (entries: float[][]) (coefficients: float[]) : unit =
        for j in 0 .. entries.Length - 1 do
            pattern.Owners[j]
            |> Array.iteri (fun e owner ->
                coefficients[owner] <- coefficients[owner] + pattern.Weights[j].Values[e] * entries[j][e])
