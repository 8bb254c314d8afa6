/// Simpler versions of a case, the boldest first. Each has less of something or fewer digits, so shrinking ends.
module Shrink

open System
open Lmn.Core

/// Zero, a half, or fewer digits.
let private coefficient value =
    List.takeWhile ((<>) value) [ 0.0; 0.5 ] @ Any.rounder 0.0 value |> List.distinct

/// One value for all nodes, or a simpler value for one.
let private perNode simpler (values: float list) =
    (if values.Length > 1 then List.map List.singleton (List.distinct values) else [])
    @ Any.changeOne simpler values

let private size (case: Case) =
    seq {
        for nodes in Any.fewer case.Nodes |> Seq.filter (List.isEmpty >> not) -> Case.select nodes case
        for rows in Any.smaller 1 case.Rows ->
            { case with Rows = rows; Gaps = case.Gaps |> List.filter (fun (_, t) -> t < rows) }
        for lags in Any.fewer case.Lags -> { case with Lags = lags }
        for edges in Any.fewer case.Edges -> Case.keepEdges edges case
        for gaps in Any.fewer case.Gaps -> { case with Gaps = gaps }
    }

let private renamed (case: Case) =
    let names = Case.names case.Nodes.Length
    let name node = names[List.findIndex ((=) node) case.Nodes]
    { case with
        Nodes = names
        Edges = [ for edge in case.Edges -> { edge with From = name edge.From; To = name edge.To } ]
        Gaps = [ for node, t in case.Gaps -> name node, t ] }

let private graph (case: Case) =
    seq {
        if case.Directed then
            // Both ways, the edges may reach every node in fewer stages.
            let undirected = { case with Directed = false }
            if (Case.tryGraph undirected).IsOk then
                yield Case.keepEdges case.Edges undirected
        match List.distinct (List.map _.Type case.Edges) with
        | [ only ] when only <> "" -> yield { case with Edges = [ for edge in case.Edges -> { edge with Type = "" } ] }
        | _ -> ()
        let distances (edge: Edge) =
            [ for distance in Any.rounder 1.0 edge.Distance -> { edge with Distance = distance } ]
        for edges in Any.changeOne distances case.Edges -> { case with Edges = edges }
    }

let private lag types =
    function
    | Network(alpha, beta) ->
        [ if not beta.IsEmpty then
              yield Network(alpha, List.take (beta.Length - types) beta)
          for simpler in perNode coefficient alpha -> Network(simpler, beta)
          for simpler in Any.changeOne coefficient beta -> Network(alpha, simpler) ]
    | Free rows -> Any.changeOne (Any.changeOne coefficient) rows |> List.map Free

let private noise =
    function
    | Noise.Variances values -> perNode (Any.rounder 1.0) values |> List.map Noise.Variances
    | Noise.Covariance rows ->
        let rounded =
            [ for digits in 0..3 -> rows |> List.map (List.map (fun value -> Math.Round(value, digits) + 0.0)) ]
        Noise.Variances(List.mapi List.item rows)
        :: (rounded |> List.takeWhile ((<>) rows) |> List.map Noise.Covariance)

/// Some are not valid: Scope.admits decides.
let candidates (case: Case) =
    seq {
        yield! size case
        if not case.Family.IsGnar && (case.Family.IsNetwork || case.Lags.IsEmpty) then
            yield { case with Family = Family.Gnar; D = [] }
        for simpler in noise case.Noise -> { case with Noise = simpler }
        for d in perNode (Any.rounder 0.0) case.D -> { case with D = d }
        yield! graph case
        for lags in Any.changeOne (lag (Case.graph case).EdgeTypes.Length) case.Lags -> { case with Lags = lags }
        if renamed case <> case then
            yield renamed case
        for seed in Any.seed.Shrinker case.Seed -> { case with Seed = seed }
    }
