/// Plain text for summaries.
[<RequireQualifiedAccess>]
module Lmn.Core.Text

open System
open System.Globalization

/// To about this many significant digits, with an exponent only when very large or small.
let number (digits: int) (value: float) : string =
    let size = abs value
    let format =
        if size = 0.0 then "0"
        elif size < 1e-4 || size >= 1e9 then "0." + String('0', digits - 1) + "e+0"
        else $"F{max 0 (digits - 1 - int (floor (log10 size)))}"
    value.ToString(format, CultureInfo.InvariantCulture)

/// To this many decimal places.
let decimals (places: int) (value: float) : string = value.ToString($"F{places}", CultureInfo.InvariantCulture)

/// Such as "1 node" or "5 nodes".
let internal count (number: int) (noun: string) : string = if number = 1 then "1 " + noun else $"{number} {noun}s"

/// Users' text with an escape such as \u001B for each character that could steer a terminal or reorder a line.
let printable (text: string) : string =
    let steers c =
        Char.IsControl c || (c >= '\u2028' && c <= '\u202E') || (c >= '\u2066' && c <= '\u2069')
    text |> String.collect (fun c -> if steers c then "\\u" + (int c).ToString "X4" else string c)

/// Aligned columns. The first few are text, and the rest are set to the right.
let table (textColumns: int) (rows: string list list) : string =
    let cells = List.map (List.map printable) rows
    let widths = cells |> List.transpose |> List.map (List.map String.length >> List.max)
    let pad column (cell: string) width =
        if column < textColumns then cell.PadRight width else cell.PadLeft width
    cells
    |> List.map (fun row -> (List.mapi2 pad row widths |> String.concat "  ").TrimEnd())
    |> String.concat "\n"
