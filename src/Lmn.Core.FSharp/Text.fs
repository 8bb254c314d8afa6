/// Plain text for summaries.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Text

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

let decimals (places: int) (value: float) : string = value.ToString($"F{places}", CultureInfo.InvariantCulture)

/// Users' text with no characters that a terminal would act on.
let printable (text: string) : string =
    text |> String.map (fun c -> if Char.IsControl c then '\uFFFD' else c)

/// Aligned columns. The first few are text, and the rest are set to the right.
let table (textColumns: int) (rows: string list list) : string =
    let widths = rows |> List.transpose |> List.map (List.map String.length >> List.max)
    let pad column (cell: string) width =
        if column < textColumns then cell.PadRight width else cell.PadLeft width
    rows
    |> List.map (fun row -> List.mapi2 pad (List.map printable row) widths |> String.concat "  ")
    |> String.concat "\n"
