module GraphFileTests

open System
open System.IO
open Expecto
open Lmn
open TempFiles

let private plain = GraphOptions()

/// A bar stands for a line end.
let private lines (text: string) = stream (text.Replace('|', '\n'))

let private read options text = Graph.Read(lines text, options)

let private shown (graph: Graph) =
    let link = if graph.IsDirected then ">" else "-"
    String.Join(
        ' ',
        [ for e in graph.Edges -> $"{e.From}{link}{e.To}:{e.Distance}{e.Type}" ]
        @ List.ofSeq graph.IsolatedNodes
    )

let private graphMl direction =
    "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'><key id='n' for='node' attr.name='label'/>"
    + "<key id='w' for='edge' attr.name='weight'><default>0.25</default></key>"
    + $"<graph edgedefault='{direction}'>"
    + String.concat
        ""
        [ for id, name in [ 0, "A"; 1, "B"; 2, "C" ] -> $"<node id='{id}'><data key='n'>{name}</data></node>" ]
    + "<edge source='0' target='1'><data key='w'>0.5</data></edge><edge source='1' target='2'/></graph></graphml>"

let private gml =
    "Creator \"me\"|graph [|# three nodes|node [ id 0 label \"A\" graphics [ id 9 ] ] node [ id 1 label \"&#66;\" ]|"
    + "node [ id 2 label \"C\" ] edge [ source 0 target 1 length 2 ] edge [ source 1 target 2 length 4.0 ]|]"

let private distances = GraphOptions(EdgeValues = EdgeValues.Distance)

let private path = "A-B:2 B-C:4"

let private files =
    [ "distances", plain, "from,to,distance|A,B,2|B,C,4", path
      "weights", plain, "Roads||Weight;Target;Source|0,5;B;A|0,25;C;B|0;C;A", path
      "both directions and loops", plain, "from,to,km|A,A,0|A,B,2|B,A,2|B,C,4|C,B,4", path
      "bare triples", distances, "# roads|A B 2|B C 4", path
      "bare pairs", plain, "A,B|B,C", "A-B:1 B-C:1"
      "three numbered edges", distances, "1,2,2|2,3,4|3,1,5", "1-2:2 2-3:4 3-1:5"
      "numbered headings and ids", plain, "name_1,name_2,id_1,id_2|A,B,0,1|B,C,1,2", "A-B:1 B-C:1"
      "a header that the data's nodes reveal", GraphOptions(Nodes = [ "A"; "B" ]), "town,next|A,B", "A-B:1"
      "types and a lone node", plain, "from,to,type|A,B,road|A,B,rail|D,,", "A-B:1road A-B:1rail D"
      "ignored values", GraphOptions(EdgeValues = EdgeValues.Ignore), "from,to,weight|A,B,-3", "A-B:1"
      "directions", GraphOptions(Directed = true), "from,to,distance|A,B,2|B,A,3", "A>B:2 B>A:3"
      "a named matrix", distances, ",A,B,C|A,0,2,0|B,2,0,4|C,0,4,0", path
      "a matrix with shuffled columns", distances, "id,C,A,B|A,,,2|B,4,2,|C,,,4", path
      "a matrix from R", distances, "A B C|A 0 2 0|B 2 0 4|C 0 4 0", path
      "a triangle under a header", distances, "A,B,C|0,2,0|0,0,4|0,0,0", path
      "a matrix with names at the side", distances, "A,0,2,0|B,2,0,4|C,0,4,0", path
      "nameless weights", GraphOptions(Nodes = [ "A"; "B"; "C" ]), "1,0.5,0|0.5,1,0.25|0,0.25,1", path
      "a nameless matrix", plain, "0 1 0|1 0 0|0 0 0", "n1-n2:1 n3"
      "a directed matrix", GraphOptions(Directed = true), "0,1,0|0,0,1|1,0,0", "n1>n2:1 n2>n3:1 n3>n1:1"
      "GraphML", plain, graphMl "undirected", path
      "directed GraphML", plain, graphMl "directed", "A>B:2 B>C:4"
      "GraphML by the data's ids", GraphOptions(Nodes = [ "0"; "1"; "2" ]), graphMl "undirected", "0-1:2 1-2:4"
      "GML", plain, gml, path ]

let private refusals =
    [ "A,B,2|B,C,4", [ "column 3"; "EdgeValues" ]
      "0,2|2,0", [ "matrix"; "EdgeValues" ]
      "to,distance|A,2|B,3", [ "second node" ]
      "town,next|A,B", [ "'town'"; "header on line 1"; "from,to" ]
      "from,to,distance|A,B,2|B,A,3", [ "Line 3"; "line 2"; "Directed" ]
      "from,to,distance|A,B,0", [ "Line 2"; "positive" ]
      "from,to,distance|A,B,far", [ "Line 2"; "'far'" ]
      "from,to,distance|A,B,1|B,C", [ "Line 3" ]
      "from,to,distance|A,,2", [ "Line 2"; "one end" ]
      "from,to,distance|A,B,2,5", [ "Line 2"; "4 cells" ]
      "0,1,0|0,0,1|1,0,0", [ "'n1'"; "Directed" ]
      "0,1,0,1|1,0,1,0|0,1,0,1", [ "not a square matrix" ]
      gml.Replace("target 2", "target 7"), [ "Line 5"; "'7'" ]
      gml.TrimEnd ']', [ "inside the list 'graph'" ]
      "<!DOCTYPE graphml [<!ENTITY a 'A'>]>" + (graphMl "directed").Replace(">A<", ">&a;<"), [ "entity" ]
      "<html/>", [ "not GraphML" ] ]

[<Tests>]
let tests =
    testList
        "Graph files"
        [ for name, options, text, expected in files do
              test $"reads {name}" { Expect.equal (shown (read options text)) expected "graph" }
          for i, (text, words) in List.indexed refusals do
              test $"refusal {i} names {words.Head}" { rejected words (fun () -> read plain text) }

          test "says what it dropped" {
              let graph = read plain "from,to,id|A,B,1|B,A,2|C,C,3"
              for word in [ "1 self-loop"; "Merged 1 edge"; "'C'"; "'id'" ] do
                  noted word graph.Notes
          }

          test "a nameless matrix has to match the data" {
              rejected [ "2 rows"; "1 node" ] (fun () -> read (GraphOptions(Nodes = [ "A" ])) "0,1|1,0")
          }

          test "stages weigh neighbours by inverse distance" {
              let graph = Graph [ Edge("A", "B", 1.0); Edge("B", "C", 3.0) ]
              Expect.equal graph.Depth 2 "depth"
              allNear 1e-15 (graph.StageWeights(1).Row 1) [ 0.75; 0.0; 0.25 ] "B's weights"
              Expect.equal (shown (graph.Restrict [ "A"; "C" ])) "A C" "restricted"
              rejected [ "'rail'" ] (fun () -> graph.StageWeights(1, "rail"))
          }

          test "reads the wind stations" {
              let stations = Coordinates.Load(Path.Join(AppContext.BaseDirectory, "cases", "irish_wind_stations.csv"))
              Expect.equal (stations.Nodes.Count, stations.IsGeographic) (12, true) "kind"
              Expect.equal (stations.Nodes[0], stations.X[0], stations.Y[0]) ("RPT", -8.25, 51.8) "Roche's Point"
          }

          test "reads planar coordinates, and refuses bad ones" {
              let places = Coordinates.Read(lines "Y;X;site|1,5;200;A|3;4;B").Select [ "B"; "A" ]
              Expect.equal (List.ofSeq places.X, List.ofSeq places.Y) ([ 4.0; 200.0 ], [ 3.0; 1.5 ]) "values"
              Expect.isFalse places.IsGeographic "planar"
              rejected [ "'A'"; "latitude 95" ] (fun () -> Coordinates.Read(lines "node,lat,lon|A,95,0"))
              rejected [ "Line 2"; "'north'" ] (fun () -> Coordinates.Read(lines "node,lat,lon|A,north,0"))
              rejected [ "node,x,y" ] (fun () -> Coordinates.Read(lines "A,1,2"))
          } ]
