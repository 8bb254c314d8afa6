// How often each check fails a right model, in percent, at the levels 1% and 5%.
// After `dotnet build -c Release`: dotnet fsi tests/Unit/Diagnostics/sizes.fsx
#I "../../../src/Lmn.Cli/bin/Release/net10.0"
#r "MathNet.Numerics.dll"
#r "FftFlat.dll"
#r "Lmn.Core.FSharp.dll"

open Lmn.Core

let orFail (result: Result<'T, LmnError>) = result |> Result.defaultWith (fun error -> failwith error.Message)

let ring n =
    let names = List.init n (fun i -> $"n{i}")
    Graph.create
        names
        [ for i in 0 .. n - 1 do
              if n > 1 then
                  Edge.between names[i] names[(i + 1) % n] ]
    |> orFail

/// Each cell is missing with the given chance.
let withGaps chance seed (panel: Panel) =
    let random = System.Random(seed: int)
    (Panel.values panel)
        .Map(
            (fun value -> if random.NextDouble() < chance then nan else value),
            MathNet.Numerics.LinearAlgebra.Zeros.Include
        )
    |> Panel.ofMatrix panel.Nodes
    |> orFail

let checks (family: Family) nodes rows gaps (seeds: int list) =
    let graph, beta =
        ring nodes,
        [ if nodes > 1 then
              0.2 ]
    let model =
        Parameters.network
            family
            graph
            [ [ 0.35 ] ]
            [ beta ]
            [ if family.IsFignar then
                  0.25 ]
        |> Model.create
        |> orFail
    let spec =
        (if family.IsGnar then Spec.gnar else Spec.fignar) graph [ beta.Length ]
        |> Spec.withMethod Method.Conditional
        |> Spec.withStandardErrors StandardErrors.Skip
    let check seed =
        Simulation.run rows seed model
        |> Result.bind (withGaps gaps seed >> Fit.run spec)
        |> Result.bind (Diagnosis.run Diagnosis.settings)
        |> orFail
    seeds |> List.collect (check >> _.Checks)

/// GNAR and FIGNAR, each with and without gaps, on seeds of their own. The cheapest fit gets the most draws.
let designs nodes rows =
    let cells = nodes * rows
    let draws budget first = [ first .. first + max 40 (min 2000 (budget / cells)) - 1 ]
    let gaps = min 0.05 (100.0 / float cells)
    [ "GNAR", checks Family.Gnar nodes rows 0.0 (draws 4_000_000 10_000)
      "GNAR, gaps", checks Family.Gnar nodes rows gaps (draws 700_000 20_000)
      "FIGNAR", checks Family.Fignar nodes rows 0.0 (draws 700_000 30_000)
      "FIGNAR, gaps", checks Family.Fignar nodes rows gaps (draws 500_000 40_000) ]

let report (title: string) (all: ResidualCheck list) =
    let kinds = all |> List.groupBy _.Kind
    let percent level (found: ResidualCheck list) =
        found |> List.averageBy (fun check -> if check.PValue < level then 100.0 else 0.0)
    printf $"{title}, {(snd kinds.Head).Length} draws"
    for kind, found in kinds do
        printf $" | {kind.Label} %.1f{percent 0.01 found} / %.1f{percent 0.05 found}"
    printfn ""

for rows in [ 100; 200; 1000 ] do
    for nodes in [ 1; 5; 30 ] do
        let results = designs nodes rows
        report $"{rows} rows, {nodes} nodes" (List.collect snd results)
        for name, all in results do
            report $"    {name}" all
