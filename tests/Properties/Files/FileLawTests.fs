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

let private splinters =
    [ ","
      ";"
      "\t"
      " "
      "\n"
      "\r"
      "\""
      "\000"
      "-"
      "."
      ":"
      "/"
      "#"
      "["
      "]"
      "<"
      "&"
      "0"
      "NA"
      "1e999"
      "9999"
      "99999999999999999999"
      "9223372036854775807"
      "0001-01-01"
      "9999-12-31"
      "\uFFFE" ]

/// The bytes after up to four cuts, repeats, overwrites and insertions.
let private damaged (original: byte[]) =
    let harm (bytes: byte[]) =
        gen {
            let! at = Gen.choose (0, bytes.Length)
            let! length = Gen.elements [ 0; 1; 1; 2; 5; 20; bytes.Length ]
            let stop = min bytes.Length (at + length)
            let! patch =
                Gen.frequency
                    [ 2, Gen.constant [||]
                      1, Gen.constant (Array.append bytes[at .. stop - 1] bytes[at .. stop - 1])
                      1, Gen.choose (0, 255) |> Gen.map (fun value -> [| byte value |])
                      6, Gen.elements splinters |> Gen.map utf8 ]
            return Array.concat [ bytes[.. at - 1]; patch; bytes[stop..] ]
        }
    Gen.choose (1, 4)
    |> Gen.bind (fun times -> List.fold (fun bytes _ -> Gen.bind harm bytes) (Gen.constant original) [ 1..times ])

let private texts (samples: string list) =
    Gen.elements samples |> Gen.bind (fun text -> damaged (utf8 (text.Replace('|', '\n'))))

let private shortening files =
    Arb.fromGenShrink (files, List.ofArray<byte> >> Any.fewer >> Seq.map List.toArray)

let private panelFiles =
    texts
        [ "date,A,B|2024-01-30,1.5,-2|2024-01-31,,3|2024-02-02,3,4"
          "Title||Date;Time;A|13/03/2004;23.00.00;1,5|14/03/2004;00.00.00;2|Total;;3,5"
          "61 1 30 5.5|61 1 31 6.5|61 2 1 4.5"
          "week,site,id,y|2020-W52,A,1,1|2020-W52,B,2,2|2020-W53,A,1,3|2020-W53,B,2,4"
          "year,doy,hour,A|2020,366,23,1|2021,1,0,2"
          "time,A|2024-10-27T02:00+02:00,1|2024-10-27T02:00+01:00,2"
          "t,7,8|0.5,1,2|1.0,3,4|2.0,5,6"
          "0,1|2.5,3.5|1.5,0.5" ]

let private panelOptions =
    Gen.elements
        [ PanelOptions()
          PanelOptions()
          PanelOptions(Time = [ "1"; "2" ], Header = false)
          PanelOptions(Time = [ "none" ], Columns = [ "2" ])
          PanelOptions(Rows = "2..", Skip = 1, DecimalMark = ',')
          PanelOptions(Rows = "2004-01..2024-Q1", DateOrder = DateOrder.Ymd)
          PanelOptions(NodeColumn = "2", Header = true) ]

let private workbooks =
    let parts = workbookParts [ "data", [ [ "date"; "A" ]; [ "@45321"; "1.5" ]; [ "@45322.5"; "2" ] ] ]
    let withDamagedPart (name, xml) =
        damaged (utf8 xml)
        |> Gen.map (fun bytes -> zip ((name, Text.Encoding.UTF8.GetString bytes) :: List.except [ name, xml ] parts))
    Gen.oneof [ damaged (zip parts); Gen.elements parts |> Gen.bind withDamagedPart ]

let private graphFiles =
    texts
        [ "from,to,weight,type|A,B,2,road|B,A,2,road|C,,,"
          "1 2|2 3|3 4"
          ",A,B,C|A,0,1,0|B,1,0,1|C,0,1,0"
          "1,0.5,0,0|0.5,1,0,0|0,0,1,2|0,0,2,1"
          "graph [ directed 1 node [ id 0 label \"A\" ] node [ id 1 ] edge [ source 0 target 1 weight 2 ] ]"
          "<?xml version='1.0' encoding='utf-8'?><graphml><key id='w' for='edge' attr.name='weight'/><graph><node id='A'/>"
          + "<node id='B'/><edge source='A' target='B'><data key='w'>2</data></edge></graph></graphml>" ]

let private modelFiles =
    texts
        [ """{"format": 1, "model": "gnarfi", "nodes": ["A", "B"], "edges": [{"from": "A", "to": "B", "distance": 2}],
              "alpha": [[0.3]], "beta": [[0.2]], "d": [0.1, 0.2], "variance": [1], "transform": "log",
              "effects": [{"term": "sine", "period": 12, "harmonic": 1, "coefficients": [1]}],
              "origin": {"time": "2020-01", "unit": "month", "size": 1},
              "fit": {"loglik": -1, "standardErrors": {"d": [null, 0.1]}, "boundary": [{"name": "d", "node": "A"}]}}"""
          """{"format": 1, "model": "fivar", "nodes": ["A"], "ar": [[[0.5]]], "d": [0.1], "covariance": [[2]]}""" ]

let private useModel (file: Stream) =
    let model = Model.Parse((new StreamReader(file)).ReadToEnd())
    model.ToJson(), string model, model.Simulate(3, 1)

/// Any other exception fails the test, and so does a reader that does not return.
let private survives (read: Stream -> 'T) (bytes: byte[]) =
    let attempt () =
        try
            read (new MemoryStream(bytes)) |> ignore
        with :? LmnException as error ->
            Expect.isNotEmpty error.Fix "An error says what to do"
    let work = Threading.Tasks.Task.Factory.StartNew(attempt, Threading.Tasks.TaskCreationOptions.LongRunning)
    Expect.isTrue (work.Wait(TimeSpan.FromSeconds 30.0)) "The reader returns"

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
                  Expect.equal (next.StepsFrom panel.Time.Labels[0]) (Nullable panel.RowCount) $"{panel.Time}")

          law
              "a damaged panel gives a result or a typed error"
              2000
              (Any.pair (shortening panelFiles) (Arb.fromGen panelOptions))
              (fun (bytes, options) -> survives (fun file -> Panel.Read(file, options).Time.Continue 2) bytes)

          law "a damaged workbook gives a result or a typed error" 300 (Arb.fromGen workbooks) (survives Panel.Read)

          law "a damaged model file gives a result or a typed error" 1500 (shortening modelFiles) (survives useModel)
          law "a damaged graph gives a result or a typed error" 1000 (shortening graphFiles) (survives Graph.Read)

          law
              "damaged coordinates give a result or a typed error"
              500
              (shortening (texts [ "node,name,lat,lon|A,a,51.8,-8.25|B,b,52,-6" ]))
              (survives Coordinates.Read) ]
