/// Seeded damage to files of every kind. LMN_FUZZ_SECONDS sets how long each reader is tried for, in place of a count.
module ReaderFuzzTests

open System
open System.IO
open System.Threading.Tasks
open Expecto
open FsCheck.FSharp
open Lmn
open TempFiles

let private splinters =
    [| yield! ",;\t \n\r\"'\000-.:/#[]{}<>&0QWTZ\uFFFE" |> Seq.map string
       yield! "\n\n NA 53 True 1e999 9999 99999999999999999999 9223372036854775807 -4000000000000000000".Split ' '
       yield! "0001-01-01 9999-12-31 9999-12-31T23:59:59-14:00 0001-W01 +14:00 2147483647 1e-300".Split ' ' |]
    |> Array.map utf8

/// One cut, repeat, overwrite or insertion, of some bytes, a digit, a word or a line.
let private harm (random: Random) (bytes: byte[]) =
    let at = random.Next(bytes.Length + 1)
    let reach (stops: byte -> bool) =
        bytes[.. at - 1] |> Array.tryFindIndexBack stops |> Option.fold (fun _ i -> i + 1) 0,
        bytes[at..] |> Array.tryFindIndex stops |> Option.fold (fun _ i -> at + i) bytes.Length
    let start, stop =
        match random.Next 4 with
        | 0 -> reach (fun value -> ",;\t|\n\"<>"B |> Array.contains value)
        | 1 -> reach ((=) '\n'B) |> fun (start, stop) -> start, min bytes.Length (stop + 1)
        | _ -> at, min bytes.Length (at + [| 0; 1; 1; 1; 2; 5; 20; bytes.Length |][random.Next 8])
    let patch =
        match random.Next 10 with
        | 0 -> [||]
        | 1 -> Array.append bytes[start .. stop - 1] bytes[start .. stop - 1]
        | 2 -> [| byte (random.Next 256) |]
        | 3
        | 4 ->
            bytes[start .. stop - 1]
            |> Array.map (fun value -> if Char.IsAsciiDigit(char value) then '0'B + byte (random.Next 10) else value)
        | 5 -> bytes[random.Next(bytes.Length + 1) ..] |> Array.truncate 12
        | _ -> splinters[random.Next splinters.Length]
    Array.concat [ bytes[.. start - 1]; patch; bytes[stop..] ]

let private damaged (originals: byte[][]) (random: Random) =
    List.fold (fun bytes _ -> harm random bytes) originals[random.Next originals.Length] [ 0 .. random.Next 4 ]

let private texts (samples: string list) = [| for text in samples -> utf8 (text.Replace('|', '\n')) |]
let private drawn (files: FsCheck.Gen<'T>) = Gen.sampleWithSeed (FsCheck.Rnd 1UL) 10 300 files

/// Only a result or a refusal with its fix will do, within half a minute and 500 MB of allocations.
let private fuzz (name: string) (cases: int) (file: Random -> byte[]) (read: Random -> Stream -> 'T) =
    test $"{name} give a result or a clear refusal" {
        let clock, current = Diagnostics.Stopwatch.StartNew(), ref (-1, [||])
        let goesOn (seed: int) =
            match Double.TryParse(Environment.GetEnvironmentVariable "LMN_FUZZ_SECONDS") with
            | true, seconds -> clock.Elapsed.TotalSeconds < seconds
            | _ -> seed < cases
        let attempt (seed: int) =
            let random, before = Random seed, GC.GetAllocatedBytesForCurrentThread()
            current.Value <- seed, file random
            try
                read random (new MemoryStream(snd current.Value)) |> ignore
            with :? LmnException as error ->
                Expect.isNotEmpty error.Fix "An error says what to do"
            Expect.isLessThan (GC.GetAllocatedBytesForCurrentThread() - before) 500_000_000L "bytes allocated"
        let work =
            Task.Factory.StartNew(
                (fun () -> Seq.initInfinite id |> Seq.takeWhile goesOn |> Seq.iter attempt),
                TaskCreationOptions.LongRunning
            )
        let rec watch (seen: int) =
            if Task.WaitAny([| work |], 30_000) < 0 && fst current.Value <> seen then
                watch (fst current.Value)
        watch -2
        let seed, bytes = current.Value
        if not work.IsCompletedSuccessfully then
            failtest $"Seed {seed}: {work.Status} {work.Exception}\n{Text.Encoding.UTF8.GetString bytes}"
        printfn $"{name}: {seed + 1} damaged files"
    }

let private panelFiles =
    texts
        [ "date,A,B|2024-01-30,1.5,-2|2024-01-31,,3|2024-02-02,3,4"
          "Title||Date;Time;A|13/03/2004;23.00.00;1,5|14/03/2004;00.00.00;2|Total;;3,5"
          "61 1 30 5.5|61 1 31 6.5|61 2 1 4.5"
          "week,site,id,y|2020-W52,A,1,1|2020-W52,B,2,2|2020-W53,A,1,3|2020-W53,B,2,4"
          "year,doy,hour,A|2020,366,23,1|2021,1,0,2"
          "time,A|2024-10-27T02:00+02:00,1|2024-10-27T02:00+01:00,2"
          "t,7,8|0.5,1,2|1.0,3,4|2.0,5,6"
          "0,1|2.5,3.5|1.5,0.5"
          "time,site,y|2023-10-29 01:00,A,1|2023-10-29 02:00:01,A,2|2023-10-29 02:00,A,3|2023-10-29 03:00,A,4|2023-10-29 01:00:02,B,4"
          "date,shut,A|2023-10-31,True,1 p|2023-11-30,False,:|2023-12-29,True,-9999|2024-01-31,False,2||Notes"
          ",North,,South|t,x,y,x|s,m,m,m|1,1,2,3|2,5,6,7|3,1,1,1||year,A|2000,1"
          "Name,Code,X1990,X1991,X1992|A,1,1,..,3|B,2,4,5,6"
          "Month,A|Nov-49,1|Dec-49,2|Jan-50,3" ]

let private panelOptions =
    Array.ofList
        [ PanelOptions()
          PanelOptions()
          PanelOptions(Time = [ "1"; "2" ], Header = false)
          PanelOptions(Time = [ "none" ], Columns = [ "2" ])
          PanelOptions(Rows = "2..", Skip = 1, DecimalMark = ',')
          PanelOptions(Rows = "2004-01..2024-Q1", DateOrder = DateOrder.Ymd)
          PanelOptions(NodeColumn = "2", Header = true)
          PanelOptions(TimeAcross = true)
          PanelOptions(TimeZone = TimeZoneInfo.FindSystemTimeZoneById "Europe/Berlin")
          for format in [ TimeFormat.Unix; TimeFormat.CdcWeek; TimeFormat.Month ] do
              PanelOptions(TimeFormat = format) ]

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
          """{"format": 2, "model": "gnar", "nodes": ["A"], "alpha": [[0.3]], "variance": [1],
              "effects": [{"term": "trend", "coefficients": [1]}],
              "origin": {"time": "2024-01-01T09:00:00+01:00", "unit": "hour", "size": 1, "open": ["Mon 09:00-11:00", "Sat 09:00"]}}"""
          """{"format": 1, "model": "fivar", "nodes": ["A"], "ar": [[[0.5]]], "d": [0.1], "covariance": [[2]]}""" ]

let private useModel (file: Stream) =
    let model = Model.Parse((new StreamReader(file)).ReadToEnd())
    model.ToJson(), string model, model.Forecast(model.Simulate(3, 1), 2)

let private usePanel (random: Random) (file: Stream) =
    let panel =
        Panel.Read(
            file,
            if random.Next 2 = 0 then
                PanelOptions()
            else
                panelOptions[random.Next panelOptions.Length]
        )
    panel.Time.Labels, panel.Time.Continue(2).Labels, string panel

let private ofEveryFormat = drawn GraphLawTests.files

let private useGraph (random: Random) (file: Stream) =
    let options = GraphOptions(Directed = (random.Next 2 = 0), EdgeValues = enum<EdgeValues>(random.Next 3))
    let nodes = GraphOptions(Nodes = snd ofEveryFormat[random.Next ofEveryFormat.Length])
    Graph.Read(file, [| GraphOptions(); options; nodes |][random.Next 3])

let private parquetFile =
    use bytes = new MemoryStream()
    inFolder (fun folder ->
        let path = Path.Join(folder, "panel.parquet")
        Panel.Read(new MemoryStream(panelFiles[0])).SaveLong path
        bytes.Write(File.ReadAllBytes path))
    bytes.ToArray()

let private workbookFile =
    let parts = workbookParts [ "data", [ [ "date"; "A" ]; [ "@45321"; "1.5" ]; [ "@45322.5"; "2" ] ] ]
    fun (random: Random) ->
        match List.tryItem (random.Next(parts.Length + 1)) parts with
        | Some(name, xml) ->
            zip (
                (name, Text.Encoding.UTF8.GetString(damaged [| utf8 xml |] random))
                :: List.except [ name, xml ] parts
            )
        | None -> damaged [| zip parts |] random

[<Tests>]
let tests =
    testList
        "Damaged files"
        [ fuzz "small panels" 2500 (damaged panelFiles) usePanel
          fuzz
              "panels of every layout"
              500
              (damaged (drawn PanelLawTests.files |> Array.collect (fun file -> [| utf8 file.Text; file.Bytes |])))
              usePanel
          fuzz "workbooks" 300 workbookFile usePanel
          fuzz "models" 1500 (damaged modelFiles) (fun _ -> useModel)
          fuzz "Parquet files" 300 (damaged [| parquetFile |]) usePanel
          fuzz "graphs" 2000 (damaged (Array.append graphFiles (Array.map (fst >> utf8) ofEveryFormat))) useGraph
          fuzz "coordinates" 500 (damaged (texts [ "node,name,lat,lon|A,a,51.8,-8.25|B,b,52,-6" ])) (fun _ ->
              Coordinates.Read) ]
