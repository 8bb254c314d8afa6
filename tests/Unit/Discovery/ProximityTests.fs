module ProximityTests

open Expecto
open Lmn.Core

let private sites points = [ for name, x, y in points -> { Name = name; X = x; Y = y } ]
let private pairs (graph: Graph) = [ for edge in graph.Edges -> edge.From + edge.To ]

[<Tests>]
let tests =
    testList
        "proximity"
        [ test "the spanning tree of the Irish stations is the published one" {
              let tree = Lmn.Graph.SpanningTree(Lmn.Coordinates.Load(Cases.path "irish_wind_stations.csv"))
              let found = Map [ for edge in tree.Edges -> set [ edge.From; edge.To ], edge.Distance ]
              let known = Map [ for edge in Cases.windTree.Value.Edges -> set [ edge.From; edge.To ], edge.Distance ]
              Expect.sequenceEqual found.Keys known.Keys "edges"
              // Coordinates to five decimals place each end within 0.65 m, and the distances are rounded to 1 m.
              allNear 1.8e-3 found.Values known.Values "kilometres"
          }

          test "great circles cross the date line and the pole" {
              let length points =
                  (Proximity.spanningTree Metric.GreatCircle (sites points) |> ok).Edges.Head.Distance
              let degree = 6371.0 * System.Math.PI / 180.0
              near 1e-9 (length [ "a", 179.0, 0.0; "b", -179.0, 0.0 ]) (2.0 * degree) "date line"
              near 1e-9 (length [ "a", 10.0, 85.0; "b", 190.0, 85.0 ]) (10.0 * degree) "pole"
          }

          test "a pair is joined when either chooses the other, and ties go to the earlier site" {
              let line =
                  Lmn.Coordinates([ "a"; "b"; "c"; "d"; "e" ], [ 0.0; 1.0; 3.0; 5.0; 5.5 ], List.replicate 5 0.0, false)
              let found =
                  [ for edge in Lmn.Graph.NearestNeighbours(line, 1).Edges -> edge.From + edge.To, edge.Distance ]
              Expect.equal found [ "ab", 1.0; "bc", 2.0; "de", 0.5 ] "edges"
          }

          test "one site makes a tree with no edges" {
              Expect.isEmpty (Proximity.spanningTree Metric.Planar (sites [ "a", 0.0, 0.0 ]) |> ok |> pairs) "edges"
          }

          test "sites at the same place are named" {
              let planar = sites [ "a", 1.0, 2.0; "b", 5.0, 5.0; "c", 1.0, 2.0 ]
              Proximity.spanningTree Metric.Planar planar
              |> refused ErrorKind.Graph [ "'a' and 'c'"; "same place" ]
              for twins in [ [ "a", -10.1, 40.0; "b", 349.9, 40.0 ]; [ "a", 0.0, 90.0; "b", 77.0, 90.0 ] ] do
                  Proximity.nearestNeighbours 1 Metric.GreatCircle (sites twins)
                  |> refused ErrorKind.Graph [ "same place" ]
          }

          test "bad coordinates and counts are refused" {
              let two = sites [ "a", 0.0, 0.0; "b", 0.0, 95.0 ]
              Proximity.spanningTree Metric.GreatCircle two |> refused ErrorKind.Graph [ "'b'"; "latitude" ]
              Proximity.spanningTree Metric.Planar (sites [ "a", nan, 0.0 ])
              |> refused ErrorKind.Graph [ "finite" ]
              Proximity.spanningTree Metric.Planar [] |> refused ErrorKind.Graph [ "no coordinates" ]
              for k in [ 0; 2 ] do
                  Proximity.nearestNeighbours k Metric.Planar two |> refused ErrorKind.Setting [ $"{k} nearest" ]
          } ]
