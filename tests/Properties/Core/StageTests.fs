/// From a graph to the matrices A_j.
module StageTests

open Expecto
open Lmn.Core

let private cases = Cases.within { Scope.networks with MinNodes = 2; MaxCells = 8 }

[<Tests>]
let tests =
    testList
        "stages"
        [ law "the weights are those of the shortest walks of r hops" 150 cases (fun case ->
              let graph = Case.graph case
              Expect.equal (Stages.depth graph) (Definition.depth graph) "depth"
              let expected = List.map (Definition.stageWeights graph) graph.EdgeTypes
              for r in 1 .. case.Nodes.Length - 1 do
                  for actual, stages in List.zip (Stages.weights r graph |> ok) expected do
                      let empty = Definition.square case.Nodes.Length (fun _ _ -> 0.0)
                      matrixNear 1e-14 actual (defaultArg (List.tryItem (r - 1) stages) empty) $"stage {r}")

          law "A_j is diag(α) plus β times the weights of each stage and type" 150 cases (fun case ->
              let actual, expected = Model.lagMatrices (Case.model case), Definition.lagMatrices (Case.parameters case)
              Expect.equal actual.Length expected.Length "lags"
              List.iteri2 (fun j a e -> matrixNear 1e-13 a e $"A_{j + 1}") actual expected) ]
