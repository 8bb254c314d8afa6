/// Random cases, weighted towards the edges of their scope.
module Cases

open System
open FsCheck.FSharp
open Lmn.Core

let private shared n value =
    Gen.frequency [ 1, Gen.listOfLength 1 value; 2, Gen.listOfLength n value ]

let private some (share: float) (items: 'T list) =
    Gen.listOfLength items.Length (Any.uniform 0.0 1.0)
    |> Gen.map (List.zip items >> List.filter (fun (_, u) -> u < share) >> List.map fst)

/// Sparse graphs have the deep stages and the isolated nodes. A pair may be joined by both types.
let private edges directed (nodes: string list) =
    gen {
        let! types = Gen.elements [ [ "" ]; [ "" ]; [ "rail"; "road" ] ]
        let! share = Gen.elements [ 0.2; 0.4; 0.7 ]
        let pairs = List.allPairs nodes nodes |> List.filter (fun (a, b) -> a < b || (directed && a > b))
        let! kept = some share (List.allPairs pairs types)
        let! distances = Gen.listOfLength kept.Length (Any.uniform 0.2 5.0)
        return
            (kept, distances)
            ||> List.map2 (fun ((a, b), kind) distance -> { From = a; To = b; Distance = distance; Type = kind })
    }

let private lag (family: Family) (graph: Graph) =
    let n, value = graph.Nodes.Length, Any.uniform -1.0 1.0
    if family.IsNetwork then
        let deepest = min 3 (Definition.depth graph)
        gen {
            let! alpha = shared n value
            let! stages = Gen.oneof [ Gen.choose (0, deepest); Gen.constant deepest ]
            let! beta = Gen.listOfLength (stages * graph.EdgeTypes.Length) value
            return Network(alpha, beta)
        }
    else
        Gen.listOfLength n (Gen.listOfLength n value) |> Gen.map Free

let private memory (scope: Scope) n =
    let edges = Gen.elements [ 0.0; 0.0; scope.MinD; scope.MaxD; scope.MaxD ]
    shared n (Gen.frequency [ 2, edges; 3, Any.uniform 0.0 scope.MaxD; 2, Any.uniform scope.MinD scope.MaxD ])

let private noise n =
    let full rows =
        let root = matrix rows
        (root.TransposeAndMultiply root + 0.3 * Definition.identity n).Map(fun value -> Math.Round(value, 4))
        |> Definition.rowsOf
        |> Noise.Covariance
    Gen.oneof
        [ shared n (Any.uniform 0.3 3.0) |> Gen.map Noise.Variances
          Gen.listOfLength n (Gen.listOfLength n (Any.uniform -1.0 1.0)) |> Gen.map full ]

/// As few as the lags, about the size of the basis, or as many as the scope allows.
let private rows (scope: Scope) n =
    let most = max scope.MinRows (scope.MaxCells / n)
    let between low high =
        Gen.choose (Math.Clamp(low, scope.MinRows, most), Math.Clamp(high, scope.MinRows, most))
    Gen.frequency [ 1, between 1 4; 2, between 5 40; 2, between (most / 2) most ]

/// Single cells, a whole row and a late start. One row is spared, so that each node keeps a value.
let private gaps (nodes: string list) rows =
    gen {
        let cells = List.allPairs nodes [ 0 .. rows - 1 ]
        let! share = Any.uniform 0.0 0.5
        let! scattered = some (share * min 1.0 (200.0 / float cells.Length)) cells
        let! empty = Gen.oneof [ Gen.choose (0, rows - 1); Gen.constant (rows - 1) ]
        let! start = Gen.choose (0, min 30 (rows / 2))
        let! spared = Gen.choose (0, rows - 1)
        let runs = cells |> List.filter (fun (node, t) -> t = empty || (node = nodes.Head && t < start))
        return scattered @ runs |> List.filter (fun (_, t) -> t <> spared) |> List.distinct |> List.sort
    }

/// Sets the spectral radius itself. Bounding the coefficients would keep to the paper's sufficient condition.
let private withRadius (scope: Scope) (case: Case) =
    // Γ costs N² / (1 − radius), so the edge is 0.999 for two nodes and 0.992 for eight.
    let edge = min scope.MaxRadius (1.0 - float (pown case.Nodes.Length 2) / 8000.0) - 1e-5
    Gen.frequency
        [ 4, Any.uniform 0.1 (min edge 0.95)
          1, Any.uniform (min 0.99 (edge - 0.005)) edge
          1, Gen.constant edge ]
    |> Gen.map (fun target ->
        case
        |> Case.damp (target / max 0.1 (Definition.radius (Case.parameters case)))
        |> Case.mapLags (fun _ value -> Math.Round(value, 6)))

let private generate (scope: Scope) =
    gen {
        let! family = Gen.elements scope.Families
        let! n =
            Gen.oneof [ Gen.choose (scope.MinNodes, min 4 scope.MaxNodes); Gen.choose (scope.MinNodes, scope.MaxNodes) ]
        let nodes = Case.names n
        let! directed = Gen.elements [ false; false; family.IsNetwork ]
        let! edges = if family.IsNetwork then edges directed nodes else Gen.constant []
        let graph = (if directed then Graph.directed else Graph.create) nodes edges |> ok
        let! p = Gen.elements [ 0; 1; 1; 1; 2; 2; 3; 4 ]
        let! lags = Gen.listOfLength (Math.Clamp(p, scope.MinLags, scope.MaxLags)) (lag family graph)
        let! d = if family.IsGnar then Gen.constant [] else memory scope n
        let! noise = noise n
        let! rows = rows scope n
        let! seed = Any.seed.Generator
        let! gaps = Gen.oneof [ Gen.constant []; (if scope.WithGaps then gaps nodes rows else Gen.constant []) ]
        return!
            withRadius
                scope
                { Family = family
                  Nodes = nodes
                  Directed = directed
                  Edges = edges
                  Lags = lags
                  D = d
                  Noise = noise
                  Rows = rows
                  Seed = seed
                  Gaps = gaps }
    }

/// For a law about a special form. The change must do nothing the second time, so that shrinking still ends.
let shaped (change: Case -> Case) (scope: Scope) =
    let shrink = Shrink.candidates >> Seq.filter (fun case -> Scope.admits scope case && change case = case)
    Arb.fromGenShrink (generate scope |> Gen.map change |> Gen.filter (Scope.admits scope), shrink)

let within (scope: Scope) = shaped id scope
