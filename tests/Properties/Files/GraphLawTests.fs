module GraphLawTests

open System
open Expecto
open FsCheck.FSharp
open Lmn
open TempFiles

/// An edge between positions. The past of Source acts on Target.
type Link = { Source: int; Target: int; Length: float }

type Sample = { Names: string list; Links: Link list; Directed: bool }

/// What a format's numbers are, and whether the reader has to be told.
type private Values =
    | Absent
    | Named
    | Told of EdgeValues

type private Format = { Name: string; Values: Values; SaysDirection: bool; Write: Sample -> string list }

let private samples =
    gen {
        let! count = Gen.choose (4, 9)
        let! naming =
            Gen.elements
                [ sprintf "town%d"; sprintf "Kö%d"; string; (fun i -> string (i + 1)); (fun i -> $"{1001 + i:D5}") ]
        let! names = Gen.shuffle (List.init count naming)
        let! directed = Gen.elements [ true; false ]
        // Four edges and both end nodes are always there. With less, some files could rightly be read in two ways.
        let always = [ 0, 1; 0, 2; 1, 2; 2, count - 1 ]
        let others =
            List.allPairs [ 0 .. count - 1 ] [ 0 .. count - 1 ]
            |> List.filter (fun (a, b) -> a < b || (directed && a > b && (a, b) <> (1, 0)))
        let! more = Gen.subListOf (List.except always others)
        let! pairs = Gen.shuffle (always @ more)
        let! lengths = Gen.listOfLength pairs.Length (Gen.choose (9, 9999) |> Gen.map (fun n -> float n / 7.0))
        let links = [ for (a, b), length in Seq.zip pairs lengths -> { Source = a; Target = b; Length = length } ]
        return { Names = List.ofArray names; Links = links; Directed = directed }
    }

let private join (separator: string) (cells: 'T seq) =
    String.Join(separator, Seq.map (fun cell -> string (box cell)) cells)

let private positions sample = [ 0 .. sample.Names.Length - 1 ]

let private bothWays sample =
    [ for link in sample.Links do
          link
          if not sample.Directed then
              { link with Source = link.Target; Target = link.Source } ]

let private each (line: int -> string -> string -> float -> string) sample =
    sample.Links
    |> List.mapi (fun i link -> line i sample.Names[link.Source] sample.Names[link.Target] link.Length)

/// A line for each node and each of the neighbours that act on it.
let private neighbours (line: string -> string -> float -> string) sample =
    [ for link in List.sortBy _.Target (bothWays sample) ->
          line sample.Names[link.Target] sample.Names[link.Source] link.Length ]

let private matrixRows sample =
    let lengths = Map [ for link in bothWays sample -> (link.Source, link.Target), link.Length ]
    [ for i in positions sample -> [ for j in positions sample -> string (defaultArg (lengths.TryFind(i, j)) 0.0) ] ]

let private named separator sample =
    List.map2 (fun name row -> join separator (name :: row)) sample.Names (matrixRows sample)

let private gal (header: int -> string) sample =
    [ header sample.Names.Length
      for i, name in List.indexed sample.Names do
          let others =
              [ for link in bothWays sample do
                    if link.Target = i then
                        sample.Names[link.Source] ]
          $"{name} {others.Length}"
          join " " others ]

let private edgeIndex separator (write: string -> string) sample =
    // Numbers are names where the data has such names, and positions otherwise.
    let named i =
        write (if List.contains "0" sample.Names then sample.Names[i] else string i)
    [ join separator [ for link in bothWays sample -> named link.Source ]
      join separator [ for link in bothWays sample -> named link.Target ] ]

let private direction sample = if sample.Directed then "directed" else "undirected"

let private formats =
    let format name values says write = { Name = name; Values = values; SaysDirection = says; Write = write }
    let distance, weight = Told EdgeValues.Distance, Told EdgeValues.Weight
    let number (value: float) = string value
    [ format "an edge list" Named false (fun s -> "from,to,distance" :: each (fun _ a b d -> $"{a},{b},{number d}") s)
      format "bare pairs" Absent false (each (fun _ a b _ -> $"{a}\t{b}"))
      format "weighted triples" weight false (each (fun _ a b d -> $"{a} {b} {number (1.0 / d)}"))
      format "dictionaries" Named false (each (fun _ a b d -> $"{a} {b} {{'weight': {number (1.0 / d)}}}"))
      format "R's table" Named false (fun s ->
          "\"from\" \"to\" \"length\"" :: each (fun i a b d -> $"\"{i + 1}\" \"{a}\" \"{b}\" {number d}") s)
      format "Gephi's table" Named true (fun s ->
          "Source,Target,Type,Id,Label,Weight"
          :: each (fun i a b d -> $"{a},{b},{direction s},{i},,{number (1.0 / d)}") s)
      format "OSMnx's table" Named false (fun s ->
          "u,v,key,length" :: each (fun _ a b d -> $"{a},{b},0,{number (d + 1.0)}\n{a},{b},1,{number d}") s)
      format "PySAL's table" Named true (fun s ->
          "focal,neighbor,weight" :: neighbours (fun a b d -> $"{a},{b},{number (1.0 / d)}") s)
      format "an adjacency list" Absent false (fun s ->
          [ "#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# "
            for i, name in List.indexed s.Names do
                join
                    " "
                    (name
                     :: [ for link in s.Links do
                              if link.Source = i then
                                  s.Names[link.Target] ]) ])
      format "a bare matrix" distance false (matrixRows >> List.map (join " "))
      format "a matrix under names" distance false (fun s -> List.map (join ",") (s.Names :: matrixRows s))
      format "a matrix beside names" distance false (named ",")
      format "a named matrix" distance false (fun s -> join ";" ("" :: s.Names) :: named ";" s)
      format "R's matrix" distance false (fun s -> join " " s.Names :: named " " s)
      format "old GAL" Absent true (gal string)
      format "new GAL" Absent true (gal (sprintf "0 %d towns ID"))
      format "GWT" distance true (fun s ->
          $"0 {s.Names.Length} towns ID" :: neighbours (fun a b d -> $"{a} {b} {number d}") s)
      format "an edge_index" Absent true (edgeIndex "," id)
      format "an edge_index of floats" Absent true (edgeIndex " " (fun name -> name + ".000000000000000000e+00"))
      format "GraphML" Named true (fun s ->
          [ $"<graphml><key id='d0' for='edge' attr.name='length'/><graph edgedefault='{direction s}'>"
            for name in s.Names do
                $"<node id='{name}'/>"
            yield! each (fun _ a b d -> $"<edge source='{a}' target='{b}'><data key='d0'>{number d}</data></edge>") s
            "</graph></graphml>" ])
      format "GML" Named true (fun s ->
          [ $"graph [ directed {Convert.ToInt32 s.Directed}"
            for i, name in List.indexed s.Names do
                $"node [ id {i} label \"{name}\" ]"
            for link in s.Links do
                $"edge [ source {link.Source} target {link.Target} distance {number link.Length} ]"
            "]" ])
      format "node-link JSON" Named true (fun s ->
          let nodes = join "," [ for name in s.Names -> $"{{\"id\": \"{name}\"}}" ]
          let links = each (fun _ a b d -> $"{{\"source\": \"{a}\", \"target\": \"{b}\", \"length\": {number d}}}") s
          let directed = if s.Directed then "true" else "false"
          [ $"{{\"directed\": {directed}, \"nodes\": [{nodes}], \"edges\": ["; join ",\n" links; "]}" ]) ]

let private readsBack (format: Format) (sample: Sample) =
    let text = (join "\n" (format.Write sample)).Normalize Text.NormalizationForm.FormD
    let told =
        match format.Values with
        | Told meaning -> Nullable meaning
        | _ -> Nullable()
    let options =
        GraphOptions(Nodes = sample.Names, Directed = (sample.Directed && not format.SaysDirection), EdgeValues = told)
    let graph = Graph.Read(stream text, options)
    let ordered (a, b, length) = if sample.Directed || a < b then (a, b), length else (b, a), length
    let found = List.sort [ for edge in graph.Edges -> ordered (edge.From, edge.To, edge.Distance) ]
    let expected =
        List.sort
            [ for link in sample.Links ->
                  ordered (
                      sample.Names[link.Source],
                      sample.Names[link.Target],
                      (if format.Values = Absent then 1.0 else link.Length)
                  ) ]
    Expect.equal graph.IsDirected sample.Directed text
    Expect.isEmpty (Seq.except sample.Names graph.Nodes) text
    Expect.equal (List.map fst found) (List.map fst expected) text
    allNear 1e-11 (List.map snd found) (List.map snd expected) text

/// The text of a graph in any of the formats, with its nodes.
let files =
    (Gen.elements formats, samples)
    ||> Gen.map2 (fun format sample -> String.concat "\n" (format.Write sample), sample.Names)

[<Tests>]
let tests =
    testList
        "Graph formats"
        [ for format in formats do
              law $"a graph written as {format.Name} reads back" 20 (Arb.fromGen samples) (readsBack format) ]
