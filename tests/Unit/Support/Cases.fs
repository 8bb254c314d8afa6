/// The files with known answers.
module Cases

open System
open System.Globalization
open System.IO
open System.Text.Json
open Lmn.Core

let path name = Path.Combine(AppContext.BaseDirectory, "cases", name)

let private lines name =
    [ for line in File.ReadLines(path name) -> List.ofArray (line.Split ',') ]
let private parse (text: string) =
    if text = "" then nan else Double.Parse(text, CultureInfo.InvariantCulture)

let panel name =
    lines name
    |> List.transpose
    |> List.tail
    |> List.map (fun column -> column.Head, List.map parse column.Tail)
    |> Panel.ofSeries
    |> ok

let graph name =
    [ for row in (lines name).Tail -> { Edge.between row[0] row[1] with Distance = parse row[2] } ]
    |> Graph.ofEdges
    |> ok

let json name = JsonDocument.Parse(File.ReadAllText(path name)).RootElement
let items (element: JsonElement) = List.ofSeq (element.EnumerateArray())
let numbers element = items element |> List.map _.GetDouble()
let rows element = items element |> List.map numbers
let (?) (element: JsonElement) (name: string) = element.GetProperty name
let has (name: string) (element: JsonElement) = fst (element.TryGetProperty name)

let model name =
    let file = json name
    let nodes = items file?nodes |> List.map _.GetString()
    let family =
        [ Family.Fignar; Family.Gnarfi; Family.Fivar; Family.Varfi ]
        |> List.find (fun family -> (string family).ToLowerInvariant() = file?model.GetString())
    let edge element =
        { Edge.between (element?from.GetString()) (element?``to``.GetString()) with
            Distance = element?distance.GetDouble() }
    let parameters =
        if family.IsNetwork then
            let graph = Graph.create nodes (List.map edge (items file?edges)) |> ok
            Parameters.network family graph (rows file?alpha) (rows file?beta) (numbers file?d)
        else
            Parameters.vector family nodes (List.map rows (items file?ar)) (numbers file?d)
    let noise =
        if has "covariance" file then
            Noise.Covariance(rows file?covariance)
        else
            Noise.Variances(numbers file?variance)
    Model.create { parameters with Noise = noise } |> ok

let wind = lazy (panel "wind_train.csv")
let windTree = lazy (graph "irish_wind_mst.csv")
