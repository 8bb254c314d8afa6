/// Random graphs, models and data.
module Models

open FsCheck.FSharp
open Lmn.Core

let uniform low high =
    Gen.choose (0, 100_000) |> Gen.map (fun k -> low + (high - low) * float k / 100_000.0)
let seed = Gen.choose (0, 1_000_000)
let flip = Gen.elements [ false; true ]
let private names n = List.init n (fun i -> $"v{i}")

/// Weighted, and sometimes directed, typed or with isolated nodes.
let graph n =
    gen {
        let! directed = Gen.elements [ false; false; true ]
        let! types = Gen.elements [ [ "" ]; [ "" ]; [ "rail"; "road" ] ]
        let pairs = List.allPairs (names n) (names n) |> List.filter (fun (a, b) -> a < b || (directed && a > b))
        let! kept = Gen.subListOf pairs
        let! distances = Gen.listOfLength kept.Length (uniform 0.2 5.0)
        let! kinds = Gen.listOfLength kept.Length (Gen.elements types)
        let edges =
            List.map3
                (fun (a, b) distance kind -> { From = a; To = b; Distance = distance; Type = kind })
                kept
                distances
                kinds
        return (if directed then Graph.directed else Graph.create) (names n) edges |> ok
    }

let private shared n value =
    Gen.elements [ 1; n ] |> Gen.bind (fun count -> Gen.listOfLength count value)

/// α and β that meet the paper's sufficient condition, with this much of its allowance used.
let network (graph: Graph) lags budget =
    gen {
        let! alpha = Gen.listOfLength lags (shared graph.Nodes.Length (uniform -1.0 1.0))
        let! stages = Gen.listOfLength lags (Gen.choose (0, min 2 (Stages.depth graph)))
        let! beta =
            stages
            |> Gen.collectToList (fun s -> Gen.listOfLength (s * graph.EdgeTypes.Length) (uniform -1.0 1.0))
        let total = List.sumBy (List.map abs >> List.max) alpha + List.sumBy (List.sumBy abs) beta
        let scale = List.map (List.map (fun value -> value * budget / (total + 1e-9)))
        return scale alpha, scale beta
    }

let noise n =
    let full =
        Gen.listOfLength n (Gen.listOfLength n (uniform -1.0 1.0))
        |> Gen.map (fun rows ->
            let root = matrix rows
            let sigma = root * root.Transpose()
            Noise.Covariance(List.init n (fun i -> List.init n (fun l -> sigma[i, l] + (if i = l then 0.3 else 0.0)))))
    Gen.oneof [ shared n (uniform 0.3 3.0) |> Gen.map Noise.Variances; full ]

let parameters (families: Family list) =
    gen {
        let! family = Gen.elements families
        let! n = Gen.choose (1, 4)
        let! lags = Gen.elements [ 0; 1; 1; 2; 2; 3 ]
        let! budget = uniform 0.1 0.95
        let! d =
            if family.IsGnar then
                Gen.constant []
            else
                shared n (Gen.frequency [ 1, Gen.constant 0.0; 6, uniform 0.0 0.48 ])
        let! sigma = noise n
        if family.IsNetwork then
            let! graph = graph n
            let! alpha, beta = network graph lags budget
            return { Parameters.network family graph alpha beta d with Noise = sigma }
        else
            let entry = uniform -1.0 1.0 |> Gen.map (fun value -> value * budget / float (n * max 1 lags))
            let! matrices = Gen.listOfLength lags (Gen.listOfLength n (Gen.listOfLength n entry))
            return { Parameters.vector family (names n) matrices d with Noise = sigma }
    }

let everyFamily = [ Family.Fignar; Family.Gnarfi; Family.Gnar; Family.Fivar; Family.Varfi ]

/// A model with a short draw from it.
let withData families =
    gen {
        let! parameters = parameters families
        let! rows = Gen.frequency [ 1, Gen.choose (2, 5); 3, Gen.choose (6, 60) ]
        let! seed = seed
        return Model.create parameters |> ok, draw rows seed parameters
    }

/// The same with holes: single cells, whole rows, a late start and the last row. Each node keeps a value.
let withGaps families =
    gen {
        let! model, panel = withData families
        let! share = uniform 0.05 0.5
        let! cells = Gen.arrayOfLength (panel.Rows * panel.Nodes.Length) (uniform 0.0 1.0)
        let! emptyRow = Gen.choose (0, panel.Rows - 1)
        let! lateStart = Gen.choose (0, panel.Rows / 2)
        let! kept = Gen.choose (0, panel.Rows - 1)
        let missing t i =
            t <> kept && (t = emptyRow || (i = 0 && t < lateStart) || cells[i * panel.Rows + t] < share)
        return model, panel |> remap (fun t i value -> if missing t i then nan else value)
    }
