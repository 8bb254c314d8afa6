/// A model and a draw from it, as plain data that can be shrunk, and pasted into a test as it prints.
[<AutoOpen>]
module CaseDescription

open Lmn.Core

type Lag =
    /// As in Autoregression.Network.
    | Network of alpha: float list * beta: float list
    | Free of rows: float list list

type Case =
    {
        Family: Family
        Nodes: string list
        Directed: bool
        Edges: Edge list
        Lags: Lag list
        D: float list
        Noise: Noise
        Rows: int
        Seed: int
        /// The node and row of each missing cell.
        Gaps: (string * int) list
    }

[<RequireQualifiedAccess>]
module Case =
    let names count = List.init count (fun i -> string (char (int 'a' + i)))

    let tryGraph (case: Case) =
        (if case.Directed then Graph.directed else Graph.create) case.Nodes case.Edges
    let graph case = tryGraph case |> ok

    let parameters (case: Case) =
        let network, free =
            case.Lags
            |> List.partitionWith (function
                | Network(alpha, beta) -> Choice1Of2(alpha, beta)
                | Free rows -> Choice2Of2 rows)
        let plain =
            if case.Family.IsNetwork then
                Parameters.network case.Family (graph case) (List.map fst network) (List.map snd network) case.D
            else
                Parameters.vector case.Family case.Nodes free case.D
        { plain with Noise = case.Noise }

    let model case = parameters case |> Model.create |> ok

    /// The draw, with NaN in its gaps.
    let panel (case: Case) =
        let gaps = set case.Gaps
        draw case.Rows case.Seed (parameters case)
        |> remap (fun t i value -> if gaps.Contains(case.Nodes[i], t) then nan else value)

    /// Changes every coefficient, given its lag.
    let mapLags (change: int -> float -> float) (case: Case) =
        let each j =
            function
            | Network(alpha, beta) -> Network(List.map (change (j + 1)) alpha, List.map (change (j + 1)) beta)
            | Free rows -> Free(List.map (List.map (change (j + 1))) rows)
        { case with Lags = List.mapi each case.Lags }

    /// A_j times c^j.
    let damp (c: float) case = mapLags (fun j value -> value * pown c j) case

    /// With some of its edges, and the β of the stages and types that those still have.
    let keepEdges (edges: Edge list) (case: Case) =
        let before, after = graph case, graph { case with Edges = edges }
        let depth, types = Definition.depth after, before.EdgeTypes
        let remains (a, _) =
            a / types.Length < depth && List.contains types[a % types.Length] after.EdgeTypes
        let trim =
            function
            | Network(alpha, beta) -> Network(alpha, List.indexed beta |> List.filter remains |> List.map snd)
            | free -> free
        { case with Edges = edges; Lags = List.map trim case.Lags }

    /// On some or all of its nodes, in the order given.
    let select (nodes: string list) (case: Case) =
        let kept node = List.contains node nodes
        let pick (values: 'T list) =
            if values.Length > 1 then
                [ for node in nodes -> values[List.findIndex ((=) node) case.Nodes] ]
            else
                values
        let inner = keepEdges (case.Edges |> List.filter (fun edge -> kept edge.From && kept edge.To)) case
        { inner with
            Nodes = nodes
            Lags =
                inner.Lags
                |> List.map (function
                    | Network(alpha, beta) -> Network(pick alpha, beta)
                    | Free rows -> Free(pick rows |> List.map pick))
            D = pick case.D
            Noise =
                match case.Noise with
                | Noise.Variances values -> Noise.Variances(pick values)
                | Noise.Covariance rows -> Noise.Covariance(pick rows |> List.map pick)
            Gaps = case.Gaps |> List.filter (fst >> kept) }

    /// The same process as FIVAR or VARFI, with a full Σ.
    let unconstrained (case: Case) =
        let given = parameters case
        { case with
            Family = if Definition.differencesLast given then Family.Varfi else Family.Fivar
            Directed = false
            Edges = []
            Lags = Definition.lagMatrices given |> List.map (Definition.rowsOf >> Free)
            D = if case.D.IsEmpty then [ 0.0 ] else case.D
            Noise = Noise.Covariance(Definition.rowsOf (Definition.sigma given)) }
