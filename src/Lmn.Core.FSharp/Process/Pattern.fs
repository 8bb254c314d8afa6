namespace Lmn.Core

/// How a vector of coefficients makes the A_j: each entry is its weight times the coefficient that owns it.
/// Coefficients run lag by lag: α then β, or for a free A_j row by row.
type internal Pattern = { Weights: Sparse[]; Owners: int[][]; Count: int }

[<RequireQualifiedAccess>]
module internal Pattern =
    /// From each lag's number of coefficients and its rows of (column, weight, coefficient within the lag).
    let private ofLags (n: int) (lags: (int * (int -> (int * float * int)[]))[]) =
        let lags = if lags.Length = 0 then [| 0, (fun _ -> [||]) |] else lags
        let offsets = lags |> Array.scan (fun offset (count, _) -> offset + count) 0
        let rows = lags |> Array.map (snd >> Array.init n)
        { Weights =
            rows
            |> Array.map (Array.map (Array.map (fun (column, weight, _) -> column, weight)) >> Sparse.ofRows)
          Owners =
            rows
            |> Array.mapi (fun j lag -> Array.concat lag |> Array.map (fun (_, _, owner) -> offsets[j] + owner))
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

    /// For each lag, the number of α (1 or N) and of stages. The graph is already on the data's nodes.
    let network (graph: Graph) (lags: (int * int) list) : Pattern =
        let weights = stageWeights (lags |> List.map snd |> List.fold max 0) graph
        let entries =
            lags
            |> List.sumBy (fun (_, stages) ->
                weights |> Array.sumBy (Array.take stages >> Array.sumBy (_.Values.Length >> float)))
        Limits.requireMemory "This order on this graph" 12 entries "Use fewer lags or stages, or a sparser graph."
        let lag (alphas, stages) =
            let row i =
                [| i, 1.0, min i (alphas - 1)
                   for r in 0 .. stages - 1 do
                       for c in 0 .. weights.Length - 1 do
                           for column, weight in Sparse.row (weights[c][r]) i do
                               column, weight, alphas + r * weights.Length + c |]
            alphas + stages * weights.Length, row
        ofLags graph.Nodes.Length (lags |> List.map lag |> List.toArray)

    let free (n: int) (lags: int) : Pattern =
        ofLags n (Array.create lags (n * n, (fun i -> Array.init n (fun l -> l, 1.0, i * n + l))))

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
