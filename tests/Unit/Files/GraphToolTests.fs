/// Graph files as other tools write them.
module GraphToolTests

open System
open Expecto
open Lmn
open TempFiles

/// A bar stands for a line end.
let private read options (text: string) = Graph.Read(stream (text.Replace('|', '\n')), options)

/// Edges in order of name, with an undirected one from its lesser end, and then the isolated nodes.
let private shown (graph: Graph) =
    let show (e: Edge) =
        let ends = if graph.IsDirected then $"{e.From}>{e.To}" else $"{min e.From e.To}-{max e.From e.To}"
        FormattableString.Invariant $"{ends}:{e.Distance:G4}{e.Type}"
    String.Join(' ', Seq.append (Seq.sort (Seq.map show graph.Edges)) graph.IsolatedNodes)

let private plain = GraphOptions()
let private among (nodes: string) = GraphOptions(Nodes = nodes.Split ' ')
let private abc = among "A B C"
let private distances = GraphOptions(EdgeValues = EdgeValues.Distance)
let private weights = GraphOptions(EdgeValues = EdgeValues.Weight)
let private directedWeights = GraphOptions(EdgeValues = EdgeValues.Weight, Directed = true)

let private key name (rest: string) = $"<key id='{name}' for='edge' attr.name='{name}'>{rest}</key>"

let private edge source target (own: string) (data: (string * string) list) =
    let values = String.Join("", [ for name, value in data -> $"<data key='{name}'>{value}</data>" ])
    $"<edge source='{source}' target='{target}' {own}>{values}</edge>"

let private graphMl (keys: string) direction (edges: string list) =
    $"<graphml>{keys}<graph edgedefault='{direction}'><node id='A'/><node id='B'/><node id='C'/>"
    + String.concat "" edges
    + "</graph></graphml>"

let private gml edges =
    "graph [ node [ id 0 label \"A\" ] node [ id 1 label \"B\" ] node [ id 2 label \"C\" ] "
    + edges
    + " ]"

let private standardised = ",A,B,C|A,0,1,0|B,0.25,0,0.75|C,0,1,0"
let private byRows = "A>B:4 B>A:1 B>C:1 C>B:1.333"
let private path = "A-B:1 B-C:1"
let private signature = "#make.py|# GMT Mon Jan  1 00:00:00 2024|# |"

/// Each has a name, options, the file, the graph and a word of its notes.
let private files =
    [ "decomposed accents", among "Köln B C", "from,to|Ko\u0308ln,B", "B-Köln:1", ""
      "county codes",
      among "01001 01003 01005",
      "from,to|1001,1003|1003,1005",
      "01001-01003:1 01003-01005:1",
      "'1001' is '01001'"
      "ids saved as floats", among "7 100000", "from,to|7.0,1e+05", "100000-7:1", "2 names"
      "a name with two matches", among "01 001 2", "from,to|1,2", "1-2:1", ""

      "numeric ids down a matrix", plain, "103,0,0,1|101,0,0,1|102,1,1,0", "101-102:1 102-103:1", "down the side"
      "numeric ids round a matrix", plain, ",7,8,9|7,0,1,0|8,1,0,1|9,0,1,0", "7-8:1 8-9:1", ""
      "a corner of 0", among "7 8 9", "0,7,8,9|7,0,1,0|8,1,0,1|9,0,1,0", "7-8:1 8-9:1", ""
      "distances that look like ids", distances, "0,2,3|2,0,4|3,4,0", "n1-n2:2 n1-n3:3 n2-n3:4", ""
      "a nameless matrix with gaps", abc, ",1,|1,,1|,1,", path, ""
      "such a matrix between tabs", abc, "\t1\t|1\t\t1|\t1\t", path, ""
      "a matrix whose first rows end in gaps",
      plain,
      "0,1,,1,|1,0,1,,|,1,0,,1|1,,,0,|,,1,,0",
      "n1-n2:1 n1-n4:1 n2-n3:1 n3-n5:1",
      ""
      "pandas' row numbers", plain, ",A,B,C|0,0,1,0|1,1,0,1|2,0,1,0", path, ""
      "R's headings", plain, ",X7,New.York|7,0,1|New York,1,0", "7-New York:1", ""
      "R's unnamed matrix", abc, "V1 V2 V3|1 0 1 0|2 1 0 1|3 0 1 0", path, "'1' is 'A'"
      "pairs that only the data tell from a matrix", among "0 1", "town,next|0,1|1,0", "0-1:1", "header"

      "row-standardised weights", directedWeights, standardised, byRows, "neighbours"
      "row-standardised weights with no options", plain, standardised, byRows, "sum to 1"
      "the pattern of such weights", GraphOptions(EdgeValues = EdgeValues.Ignore), standardised, path, ""
      "column-standardised weights", directedWeights, ",A,B,C|A,0,0.25,0|B,1,0,1|C,0,0.75,0", byRows, ""
      "PySAL's table", plain, ",focal,neighbor,weight|0,A,B,1|1,B,A,0.25|2,B,C,0.75|3,C,B,1", byRows, ""
      "such weights as from,to",
      directedWeights,
      "from,to,weights|A,B,1|B,A,0.25|B,C,0.75|C,B,1",
      "A>B:1 B>A:4 B>C:1.333 C>B:1",
      "focal,neighbor,weight"

      "GAL", among "1 2 3", "3|1 1|3|2 1|3|3 2|1 2", "1-3:1 2-3:1", ""
      "GAL with an island", plain, "0 3 towns ID|A 1|C|B 0||C 1|A", "A-C:1 B", "'B'"
      "GAL of nearest neighbours", abc, "3|0 1|1|1 1|0|2 1|1", "A>B:1 B>A:1 B>C:1", "directed"
      "a count above pairs", plain, "3|1 2|2 3|3 1", "1-2:1 1-3:1 2-3:1", "Skipped"
      "a count above triples", distances, "3|1 2 5|2 3 4", "1-2:5 2-3:4", "Skipped"
      "a year above triples", directedWeights, "2020|A B 2|B A 4", "A>B:0.5 B>A:0.25", "Skipped"
      "GWT", distances, "0 3 towns ID|1 3 2.5|3 1 2.5|2 3 4|3 2 4", "1-3:2.5 2-3:4", ""
      "GWT of nearest neighbours", distances, "3|A B 1|B A 1|C B 2", "A>B:1 B>A:1 B>C:2", "directed"
      "KWT", plain, "0 2 Unknown Unknown|A A 1|A B 0.5|B B 1|B A 0.5", "A-B:2", "weights"

      "networkx's dictionaries", plain, "A B {'weight': 0.5}|B C {'weight': 4.0}", "A-B:2 B-C:0.25", ""
      "empty dictionaries", plain, "A B {}|B C {}", path, ""
      "busy dictionaries",
      plain,
      "A a,B,{'name': \"it's, {a}: b\", 'at': (1, 2), 'length': np.float64(7.5), 'more': {}}",
      "A a-B:7.5",
      ""
      "networkx's weighted list", weights, "A B 0.5|B C 4.0", "A-B:2 B-C:0.25", "no header"
      "networkx's adjacency list", plain, signature + "4|1 2 3|2 3|3", "1-2:1 1-3:1 2-3:1 4", ""
      "Gephi's adjacency list", abc, "A;B;C|B;C", "A-B:1 A-C:1 B-C:1", "adjacency list"
      "node-link JSON",
      plain,
      """{"directed": true, "graph": {"nodes": 2}, "nodes": [{"id": "A"}, {"id": 7}], "links": [{"weight": 4, "source": 7, "target": "A"}]}""",
      "7>A:0.25",
      "directed"
      "igraph's positions", abc, "0 1|1 2", path, "'0' is 'A'"

      "an edge_index", among "0 1 2", "0,2,1,2|2,0,2,1", "0-2:1 1-2:1", "edge_index"
      "an edge_index over other numbers", among "1 2 3", "0,2,1,2|2,0,2,1", "1-3:1 2-3:1", "positions"
      "an edge_index of floats", abc, "0.0e+00 1.0e+00 1.0e+00|1.0e+00 2.0e+00 0.0e+00", "A>B:1 B>A:1 B>C:1", "directed"
      "an edge_index from pandas", abc, ",0,1,2,3|0,0,1,1,2|1,1,0,2,1", path, ""
      "its transpose from pandas", abc, "0,1|0,2|2,0|1,2|2,1", "A-C:1 B-C:1", "header"
      "an edge_index under a title", abc, "Roads|0,1,1,2|,,,|1,0,2,1", path, "Skipped"
      "a labelled edge_index", plain, "source,1,2,3|target,2,3,1", "1>2:1 2>3:1 3>1:1", ""
      "two numbered edges", distances, "1,2,3|2,3,1", "1-2:3 2-3:1", ""

      "Gephi's directed edges",
      plain,
      "Source,Target,Type,Id,Label,Weight|A,B,Directed,0,,1|B,C,Directed,1,,1",
      "A>B:1 B>C:1",
      "directed"
      "Gephi's kinds", directedWeights, "Source,Target,Type,Kind|A,B,Undirected,rail", "A-B:1rail", "undirected"
      "Gephi's mixed edges", plain, "Source,Target,Type|A,B,Directed|B,C,Undirected", "A>B:1 B>C:1 C>B:1", "mixes"
      "Gephi's unsaid direction", plain, "Source,Target,Type|A,B,Mixed|B,C,Mixed", path, "Line 2 does not say"
      "Gephi's matrix", weights, ";A;B;C|A;0;0.5;0|B;0.5;0;2.0|C;0;2.0;0", "A-B:2 B-C:0.5", ""

      "R's write.table", plain, "\"from\" \"to\"|\"1\" \"A\" \"B\"|\"2\" \"B\" \"C\"", path, "row names"
      "R's write.csv", plain, "\"\",\"V1\",\"V2\"|\"1\",\"A\",\"B\"|\"2\",\"B\",\"C\"", path, "column 1"
      "R's row names with no header", plain, "1 A B|2 B C", path, "column 1"

      "OSMnx's table",
      plain,
      "u,v,key,maxweight,length|1,2,0,7.5,95|2,1,1,7.5,80|2,3,0,,40",
      "1-2:80 2-3:40",
      "1 parallel edge"
      "parallel streets",
      plain,
      graphMl
          (key "length" "")
          "undirected"
          [ edge "A" "B" "" [ "length", "80" ]
            edge "A" "B" "" [ "length", "95" ]
            edge "B" "C" "" [ "length", "40" ] ],
      "A-B:80 B-C:40",
      "1 parallel edge"
      "the attribute of the exact name",
      plain,
      graphMl "" "undirected" [ edge "A" "B" "" [ "distance_to_sea", "9"; "Weight", "8"; "weight", "0.5" ] ],
      "A-B:2 C",
      "'distance_to_sea'"
      "a limit on weight", plain, gml "edge [ source 0 target 1 maxweight 7.5 ]", "A-B:1 C", "'maxweight'"
      "a distance with a unit", plain, gml "edge [ source 0 target 1 distance_km 3 ]", "A-B:3 C", ""
      "a default for all, and none from nodes",
      plain,
      graphMl
          "<key id='a' attr.name='length'><default>3</default></key><key id='b' for='node' attr.name='distance'><default>9</default></key>"
          "undirected"
          [ edge "A" "B" "" []; edge "B" "C" "" [ "a", "5" ] ],
      "A-B:3 B-C:5",
      ""
      "a GraphML edge's own direction",
      plain,
      graphMl "" "undirected" [ edge "A" "B" "directed='true'" []; edge "B" "C" "" [] ],
      "A>B:1 B>C:1 C>B:1",
      "mixes"
      "a GML edge's own direction",
      plain,
      gml "directed 1 edge [ source 0 target 1 ] edge [ source 1 target 2 directed 0 ]",
      "A>B:1 B>C:1 C>B:1",
      "mixes" ]

let private refusals =
    [ "two rows of three", plain, "1,2,3|2,3,1", [ "edge_index"; "list of edges"; "source and target"; "EdgeValues" ]
      "positions from 0 or 1", among "A B C D", "1 2|2 3", [ "from 0 or from 1" ]
      "doubly stochastic weights", plain, "0,0.25,0.75|0.75,0,0.25|0.25,0.75,0", [ "focal,neighbor"; "from,to" ]
      "a GAL file cut short", plain, "3|1 1|3|2 1|3|3 2", [ "Line 6"; "2 neighbours" ]
      "a GAL file with a stranger", plain, "0 2 a b|1 1|2|2 1|9", [ "Line 5"; "'9'" ]
      "a GAL file with too few nodes", plain, "0 3 a b|1 1|2|2 1|1", [ "3 nodes" ]
      "unexplained GWT", plain, "0 2 a b|1 2 2.5|2 1 2.5", [ "GWT"; "EdgeValues" ]
      "a short GWT line", distances, "0 2 a b|1 2 2.5|2 1", [ "Line 3" ]
      "a directed networkx list", plain, "A B {'weight': 1}|B A {'weight': 2}", [ "Line 2"; "Directed" ]
      "names with spaces", plain, "New York B {}", [ "Line 1"; "delimiter" ]
      "an edge without the weight", plain, "A B {'weight': 1}|B C {}", [ "Line 2"; "no weight" ]
      "a multiline adjacency list", plain, signature + "A 1|B {}|B 0", [ "Line 4"; "GraphML" ]
      "other JSON", plain, """{"nodes": [], "adjacency": []}""", [ "node-link" ]
      "broken JSON", plain, "{\"nodes\": [|{\"id\": }", [ "JSON on line 2" ]
      "Pajek", plain, "*Vertices 2|*Edges|1 2", [ "Pajek" ]
      "a misspelt direction", plain, "Source,Target,Type|A,B,Directed|B,C,Direkted", [ "Line 3"; "'Direkted'" ]
      "a word in a matrix", plain, ",A,B|A,0,near|B,1,0", [ "Line 2"; "'near'" ]
      "an unknown direction", plain, "from,to,directed|A,B,perhaps", [ "Line 2"; "'perhaps'" ] ]

[<Tests>]
let tests =
    testList
        "Graphs from other tools"
        [ for name, options, text, expected, word in files do
              test $"reads {name}" {
                  let graph = read options text
                  Expect.equal (shown graph) expected "graph"
                  if word <> "" then
                      noted word graph.Notes
              }
          for name, options, text, words in refusals do
              test $"refuses {name}" { rejected words (fun () -> read options text) }

          test "a node weighs its neighbours as its row says" {
              allNear 1e-15 ((read directedWeights standardised).StageWeights(1).Row 1) [ 0.25; 0.0; 0.75 ] "B's"
          }

          test "an edge_index may have more columns than a table" {
              let pairs = List.allPairs [ 0..149 ] [ 0..149 ] |> List.filter (fun (a, b) -> a <> b)
              let row part = String.Join(',', List.map<int * int, int> part pairs)
              Expect.equal (read plain $"{row fst}|{row snd}").Edges.Count (150 * 149 / 2) "edges"
          } ]
