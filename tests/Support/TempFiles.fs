/// Files for tests: in memory where a stream will do, and in a folder that is removed afterwards where it will not.
module TempFiles

open System.IO
open System.IO.Compression
open System.Text
open Expecto

let utf8 (text: string) = Encoding.UTF8.GetBytes text

let stream (text: string) = new MemoryStream(utf8 text)

let written (write: TextWriter -> unit) =
    use writer = new StringWriter()
    write writer
    writer.ToString()

let inFolder (body: string -> unit) =
    let folder = Directory.CreateTempSubdirectory "lmn-"
    try
        body folder.FullName
    finally
        folder.Delete true

/// The call throws an LmnException whose message has each of the words.
let rejected (words: string list) (call: unit -> 'T) =
    let message =
        try
            failtest $"The call should have been refused, and gave {call ()}."
        with :? Lmn.LmnException as error ->
            error.Message
    for word in words do
        Expect.stringContains message word "The message names the cause and the fix"

let noted (word: string) (notes: string seq) =
    Expect.stringContains (String.concat "\n" notes) word "A note says what was decided"

let zip (entries: (string * string) list) =
    use bytes = new MemoryStream()
    do
        use archive = new ZipArchive(bytes, ZipArchiveMode.Create)
        for name, text in entries do
            use entry = archive.CreateEntry(name).Open()
            entry.Write(utf8 text)
    bytes.ToArray()

/// The parts of an .xlsx file. A cell is a number, text, or "@" and a day number to be shown as a date.
let workbookParts (sheets: (string * string list list) list) =
    let main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'"
    let relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    let each render items =
        items |> List.mapi (fun i item -> render (i + 1) item) |> String.concat ""
    let cell row column (text: string) =
        let place = $"r='{char (64 + column)}{row}'"
        match text with
        | "" -> ""
        | _ when text.StartsWith '@' -> $"<c {place} s='1'><v>{text[1..]}</v></c>"
        | _ when System.Char.IsDigit text[0] -> $"<c {place}><v>{text}</v></c>"
        | _ -> $"<c {place} t='inlineStr'><is><t>{text}</t></is></c>"
    let names = sheets |> each (fun i (name, _) -> $"<sheet name='{name}' sheetId='{i}' r:id='s{i}'/>")
    let links =
        sheets
        |> each (fun i _ -> $"<Relationship Id='s{i}' Type='{relations}/worksheet' Target='sheet{i}.xml'/>")
    [ "xl/workbook.xml", $"<workbook {main} xmlns:r='{relations}'><sheets>{names}</sheets></workbook>"
      "xl/_rels/workbook.xml.rels",
      $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}"
      + $"<Relationship Id='f' Type='{relations}/styles' Target='styles.xml'/></Relationships>"
      "xl/styles.xml", $"<styleSheet {main}><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>"
      for i, (_, rows) in List.indexed sheets do
          let data = rows |> each (fun row cells -> $"<row r='{row}'>{each (cell row) cells}</row>")
          $"xl/sheet{i + 1}.xml", $"<worksheet {main}><sheetData>{data}</sheetData></worksheet>" ]

let workbook sheets = zip (workbookParts sheets)
