module FileLawTests

open System
open System.IO
open Expecto
open FsCheck.FSharp
open Lmn
open TempFiles

let private names =
    let letter = Gen.elements (List.ofSeq "AB17 ,;|\"'=+-@#<[\tö\n")
    let name =
        Gen.choose (1, 5)
        |> Gen.bind (fun n -> Gen.arrayOfLength n letter)
        |> Gen.map (fun s -> String(s).Trim())
    Gen.listOfLength 6 name |> Gen.map (fun all -> List.distinct (List.filter ((<>) "") all @ [ "Z" ]))

let private number =
    Gen.map2
        (fun digits power -> float digits / 7.0 * 10.0 ** float power)
        (Gen.choose (1, 9999))
        (Gen.choose (-30, 30))

let private panels =
    gen {
        let! nodes = names
        let! rows = Gen.choose (1, 12)
        let! first = Gen.arrayOfLength nodes.Length number
        let! rest =
            Gen.arrayOfLength
                (rows - 1)
                (Gen.arrayOfLength nodes.Length (Gen.oneof [ number; Gen.map (~-) number; Gen.constant nan ]))
        let! start = Gen.choose (0, 20_000) |> Gen.map (fun days -> DateTime(1970, 1, 1).AddDays(float days))
        let! time =
            Gen.elements
                [ Timeline.Counting rows
                  for hours in [ 0.25; 24.0; 168.0 ] do
                      Timeline.FromDates [ for i in 1..rows -> start.AddHours(hours * float i) ]
                  Timeline.FromDates [ for i in 1..rows -> start.AddMonths i ] ]
        return Panel(nodes, Array.append [| first |] rest, time)
    }

let private graphs =
    gen {
        let! nodes = names
        let! directed = Gen.elements [ true; false ]
        let! pairs =
            Gen.subListOf
                [ for a, b in List.allPairs nodes nodes do
                      if a < b || (directed && a > b) then
                          a, b ]
        let! edges =
            pairs
            |> Gen.collectToList (fun (a, b) ->
                Gen.map2 (fun d kind -> Edge(a, b, d, kind)) number (Gen.elements [ ""; "=rail" ]))
        return Graph(edges, nodes, directed)
    }

[<Tests>]
let tests =
    testList
        "Files"
        [ law "a written panel reads back exactly" 300 (Arb.fromGen panels) (fun panel ->
              let copy = Panel.Read(stream (written panel.Write))
              let bits (p: Panel) =
                  p.Values.ToRowMajorArray() |> Array.map BitConverter.DoubleToInt64Bits
              Expect.sequenceEqual copy.Nodes panel.Nodes "nodes"
              Expect.sequenceEqual copy.Time.Labels panel.Time.Labels "times"
              Expect.equal (bits copy) (bits panel) "values")

          law "a written graph reads back exactly" 300 (Arb.fromGen graphs) (fun graph ->
              let copy = Graph.Read(stream (written graph.Write))
              Expect.sequenceEqual (Seq.sort copy.Nodes) (Seq.sort graph.Nodes) "nodes"
              Expect.sequenceEqual copy.Edges graph.Edges "edges"
              Expect.equal copy.IsDirected graph.IsDirected "direction")

          law
              "the rows that continue a timeline lie that many steps after its start"
              200
              (Arb.fromGen panels)
              (fun panel ->
                  let next = panel.Time.Continue 3
                  Expect.equal (next.StepsFrom panel.Time.Labels[0]) (Nullable panel.RowCount) $"{panel.Time}") ]
