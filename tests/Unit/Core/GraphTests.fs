module GraphTests

open Expecto
open Lmn.Core

let private edge (a: int) (b: int) distance = { Edge.between $"{a}" $"{b}" with Distance = distance }
let private nodes = [ "1"; "2"; "3"; "4"; "5" ]
let private weights stage graph = Stages.weights stage graph |> ok

[<Tests>]
let tests =
    testList
        "stage weights"
        [ test "are inverse distances along the shortest path of that many hops" {
              let graph =
                  Graph.create
                      nodes
                      [ edge 1 2 1.0; edge 1 3 4.0; edge 2 3 1.0; edge 2 4 5.0; edge 3 4 1.0; edge 3 5 2.0 ]
                  |> ok
              allNear 1e-15 ((weights 1 graph).Head.Row 0) [ 0.0; 0.8; 0.2; 0.0; 0.0 ] "stage 1"
              allNear 1e-15 ((weights 2 graph).Head.Row 0) [ 0.0; 0.0; 0.0; 6.0 / 11.0; 5.0 / 11.0 ] "stage 2"
              allNear 0.0 ((weights 2 graph).Head.Row 2) (List.replicate 5 0.0) "an empty stage"
              Expect.equal (Stages.depth graph) 2 "depth"
          }
          test "come from the edges of each type alone" {
              let graph =
                  Graph.create
                      nodes
                      [ { edge 1 2 1.0 with Type = "road" }
                        { edge 2 3 1.0 with Type = "rail" }
                        { edge 1 4 3.0 with Type = "road" } ]
                  |> ok
              Expect.equal graph.EdgeTypes [ "rail"; "road" ] "types"
              allNear 0.0 ((weights 1 graph).[0].Row 1) [ 0.0; 0.0; 1.0; 0.0; 0.0 ] "rail"
              allNear 0.0 ((weights 2 graph).[1].Row 1) [ 0.0; 0.0; 0.0; 1.0; 0.0 ] "road"
              allNear 0.0 ((weights 2 graph).[1].Row 0) (List.replicate 5 0.0) "no path changes type"
          }
          test "in a directed graph act from an edge's start on its end" {
              let w = (Graph.directed [ "1"; "2" ] [ edge 1 2 1.0 ] |> ok |> weights 1).Head
              matrixNear 0.0 w (matrix [ [ 0.0; 0.0 ]; [ 1.0; 0.0 ] ]) "weights"
          } ]
