/// One panel, written in every layout, calendar, spelling and encoding.
module PanelLawTests

open System
open System.Globalization
open System.IO
open System.Text
open Expecto
open FsCheck.FSharp
open Lmn

let private format (pattern: string) (time: DateTime) = time.ToString(pattern, CultureInfo.InvariantCulture)
let private unix (time: DateTime) = int64 (time - DateTime.UnixEpoch).TotalSeconds
let private quarter (time: DateTime) = (time.Month + 2) / 3
let private isWeekday (time: DateTime) = int time.DayOfWeek % 6 > 0

/// A week belongs to the year of its fourth day, whichever day it starts on.
let private week (pattern: string) (start: DateTime) =
    String.Format(pattern, start.AddDays(3.0).Year, (start.AddDays(3.0).DayOfYear + 6) / 7)

/// The endless times from a Monday, the headings that may stand over them, and their spellings.
type Calendar =
    { Times: DateTime -> DateTime seq
      Headings: string list
      Spellings: (DateTime -> string) list }

let private every (hours: float) (monday: DateTime) = Seq.initInfinite (fun i -> monday.AddHours(hours * float i))
let private months (size: int) (monday: DateTime) =
    Seq.initInfinite (fun i -> DateTime(monday.Year, 1, 1).AddMonths(size * (i + monday.Day)))

let private calendars =
    let any = [ "date"; "when"; "" ]
    let dates =
        List.map format [ "yyyy-MM-dd"; "dd/MM/yyyy"; "M/d/yyyy"; "dd.MM.yyyy"; "d MMM yyyy"; "yyyyMMdd"; "ddMMMyyyy" ]
        @ [ unix >> string ]
    let clocks =
        List.map format [ "s"; "yyyy-MM-dd HH:mm"; "yyyy/MM/dd h:mm tt"; "yyyyMMddHHmm"; "yyyyMMdd'T'HHmmss" ]
        @ [ unix >> string; unix >> (*) 1000L >> string ]
    let on times spellings = { Times = times; Headings = any; Spellings = spellings }
    [ on (every 0.25) clocks
      on (every 1.0) (format "yyyyMMddHH" :: clocks)
      on (every 1.0 >> Seq.filter (fun time -> isWeekday time && time.Hour >= 9 && time.Hour < 14)) clocks
      on (every 24.0) ((fun day -> $"{day.Year}{day.DayOfYear:D3}") :: dates)
      on (every 24.0 >> Seq.filter (fun day -> isWeekday day && day.Day <> 11)) dates
      { on (every 24.0) [ _.ToOADate() >> string ] with Headings = [ "date" ] }
      on (every 168.0) (week "{0}-W{1:D2}" :: dates)
      { on (every 168.0) [ week "{0}{1:D2}" ] with Headings = [ "week" ] }
      { on (_.AddDays(-1.0) >> every 168.0) [ week "{0}{1:D2}"; week "{0}-EW{1:D2}" ] with
          Headings = [ "epiweek" ] }
      on (months 1) (List.map format [ "yyyy-MM"; "yyyyMM"; "yyyy.MM"; "MMM-yy"; "MMMM yyyy"; "yyyy'M'MM" ] @ dates)
      on
          (months 3)
          [ for pattern in [ "{0}-Q{1}"; "Q{1} {0}"; "{0}{1}"; "{0}.{1}" ] ->
                fun time -> String.Format(pattern, time.Year, quarter time) ] ]

/// Each makes the lines of a file from a heading, the times, and a column of cells for each name.
let private layouts: (string -> string list -> (string * string list) list -> string list list) list =
    let body times nodes = List.transpose (times :: List.map snd nodes)
    let wide heading times nodes = (heading :: List.map fst nodes) :: body times nodes
    let long order heading (times: string list) (nodes: (string * string list) list) =
        let cells =
            [ for name, cells in nodes do
                  for i, cell in List.indexed cells -> i, [ times[i]; name; cell ] ]
        [ heading; "site"; "value" ] :: List.map snd (order cells)
    [ wide
      fun heading times nodes -> (heading :: List.map fst nodes) :: List.rev (body times nodes)
      fun heading times nodes ->
          [ [ "A title" ]; [] ]
          @ wide heading times nodes
          @ [ []; [ "Totals" ]; [ "year"; "all" ]; [ "2000"; "5" ] ]
      fun heading times nodes ->
          ("Price" :: [ for _ in nodes -> "Close" ])
          :: List.insertAt 1 ("unit" :: [ for _ in nodes -> "kg" ]) (wide heading times nodes)
          |> fun lines ->
              if heading = "week" || heading = "epiweek" || heading = "date" then
                  wide heading times nodes
              else
                  lines
      fun heading times nodes ->
          wide (if heading = "" then "node" else heading) times nodes
          |> if heading = "" then List.transpose else id
      long id
      long (List.sortBy fst) ]

/// A file, and the panel that it holds.
type Written =
    { Text: string
      Bytes: byte[]
      Nodes: string list
      Times: DateTime list
      Cells: float list list }

let private encodings: (string -> byte[]) list =
    let marked (encoding: Encoding) (text: string) = Array.append (encoding.GetPreamble()) (encoding.GetBytes text)
    let gzip (text: string) =
        use bytes = new MemoryStream()
        using
            (new Compression.GZipStream(bytes, Compression.CompressionLevel.Fastest))
            _.Write(Encoding.UTF8.GetBytes text)
        bytes.ToArray()
    [ Encoding.UTF8.GetBytes; Encoding.Latin1.GetBytes; gzip ]
    @ List.map marked [ Encoding.UTF8; Encoding.Unicode; Encoding.BigEndianUnicode; Encoding.UTF32 ]

let files: FsCheck.Gen<Written> =
    gen {
        let! calendar = Gen.elements calendars
        let! weeks = Gen.choose (0, 1300)
        let! rows = Gen.choose (40, 70)
        let times = calendar.Times(DateTime(1990, 1, 1).AddDays(7.0 * float weeks)) |> Seq.take rows |> List.ofSeq
        let! nodes = Gen.shuffle [ "Köln"; "MO"; "Gießen"; "São Paulo"; "n-7" ] |> Gen.map (Seq.take 3 >> List.ofSeq)
        let cell =
            Gen.frequency [ 9, Gen.choose (-9999, 9999) |> Gen.map (fun n -> float n / 100.0); 1, Gen.constant nan ]
        let! cells = Gen.listOfLength 3 (Gen.listOfLength rows cell)
        let! heading, spell, layout =
            Gen.zip3 (Gen.elements calendar.Headings) (Gen.elements calendar.Spellings) (Gen.elements layouts)
        let! separator, mark = Gen.elements [ ",", "."; ";", ","; "\t", "."; "|", "." ]
        let! missing, ending, encode =
            Gen.zip3 (Gen.elements [ ""; "NA"; ":" ]) (Gen.elements [ "\n"; "\r\n" ]) (Gen.elements encodings)
        let text (value: float) =
            if Double.IsNaN value then missing else (string value).Replace(".", mark)
        let lines = layout heading (List.map spell times) (List.zip nodes (List.map (List.map text) cells))
        let file = String.concat "" [ for line in lines -> String.concat separator line + ending ]
        return { Text = file; Bytes = encode file; Nodes = nodes; Times = times; Cells = cells }
    }

[<Tests>]
let tests =
    law "a panel reads back from every layout, calendar, spelling and encoding" 800 (Arb.fromGen files) (fun file ->
        let panel = Panel.Read(new MemoryStream(file.Bytes))
        Expect.sequenceEqual panel.Nodes file.Nodes "nodes"
        Expect.isNotNull panel.Time.Dates $"{panel.Time}"
        Expect.sequenceEqual panel.Time.Dates file.Times "times"
        Expect.sequenceEqual
            (Seq.map string (panel.Values.ToColumnMajorArray()))
            (Seq.collect (List.map string) file.Cells)
            "values")
