module TsGlassoTests

open System
open System.Threading
open Expecto
open Lmn.Core

let private nodes = [ for i in 0..9 -> $"n{i}" ]

/// One-way links with no two into the same node, so the inverse spectral density is non-zero on these pairs alone.
let private links = [ 0, 1; 0, 2; 1, 3; 3, 4; 5, 6; 5, 7; 7, 8 ]

let private planted seed =
    let entry i l =
        if i = l then 0.3
        elif List.contains (l, i) links then 0.4
        else 0.0
    let parameters =
        Parameters.vector
            Family.Fivar
            nodes
            [ List.init 10 (entry >> List.init 10) ]
            [ for i in 0..9 -> 0.05 * float i ]
    draw 2000 seed parameters

let private pairs (found: TsGlassoResult) = [ for edge in found.Graph.Edges -> edge.From, edge.To ]
let private truth = [ for i, l in links -> nodes[i], nodes[l] ]
let private given lambda = { TsGlasso.settings with Lambda = Some lambda }

[<Tests>]
let tests =
    testList
        "TSglasso"
        [ test "BIC recovers a planted graph that acts only through lags" {
              for seed in 1..3 do
                  let found = TsGlasso.run TsGlasso.settings (planted seed) |> ok
                  Expect.equal (pairs found, found.Notes) (truth, []) $"seed {seed}"
                  Expect.equal found.Lambda (List.minBy _.Bic found.Path).Lambda "least BIC"
          }

          test "the path starts at the least lambda that empties the graph, and a given lambda repeats its step" {
              let panel = planted 1
              let path = (TsGlasso.run TsGlasso.settings panel |> ok).Path
              let at lambda = (TsGlasso.run (given lambda) panel |> ok).Graph.Edges.Length
              Expect.equal (path.Head.EdgeCount, at (0.999 * path.Head.Lambda)) (0, 1) "edges"
              Expect.equal (at path.Head.Lambda) 0 "at that very lambda"
              Expect.equal (at path[8].Lambda) path[8].EdgeCount "from a cold start"
          }

          test "a refit lowers the BIC of each graph with edges" {
              let path refit =
                  (TsGlasso.run { TsGlasso.settings with Refit = refit; PathLength = 10 } (planted 1) |> ok).Path
              let both = Seq.zip (path true) (path false) |> List.ofSeq
              Expect.equal (fst both.Head).EdgeCount 0 "the empty graph"
              near 1e-9 (fst both.Head).Bic (snd both.Head).Bic "its BIC, to rounding"
              Expect.isNonEmpty both.Tail "steps"
              Expect.all both.Tail (fun (a, b) -> a.EdgeCount = b.EdgeCount && a.Bic < b.Bic) "the rest"
          }

          test "BIC is refused where a fit has no maximum, and a given lambda still works" {
              let values = Panel.values (planted 1)
              let copied = planted 1 |> remap (fun t i value -> if i = 9 then values[t, 0] else value)
              for panel, words in [ copied, "exact combinations"; Panel.slice 0 18 (planted 1) |> ok, "8 frequencies" ] do
                  TsGlasso.run TsGlasso.settings panel |> refused ErrorKind.Data [ words; "Give a lambda" ]
                  Expect.isTrue (TsGlasso.run (given 0.3) panel |> ok).Converged "converged"
          }

          test "units, means and missing cells leave the graph as it is" {
              let change t i value =
                  if (t + 7 * i) % 97 = 0 then nan else 10.0 ** float (i - 5) * (value + 40.0)
              let found = TsGlasso.run TsGlasso.settings (remap change (planted 1)) |> ok
              Expect.equal (pairs found) truth "edges"
              Expect.stringContains found.Notes.Head "interpolated" "note"
          }

          test "extreme lambdas give the empty and the complete graph" {
              for lambda, edges in [ 1e300, 0; 1e-103, 45; 1e-300, 45 ] do
                  let found = TsGlasso.run (given lambda) (planted 1) |> ok
                  Expect.equal (found.Graph.Edges.Length, found.Converged) (edges, true) $"lambda {lambda}"
          }

          test "running out of iterations is reported" {
              let found = TsGlasso.run { given 0.1 with MaxIterations = 2 } (planted 1) |> ok
              Expect.isFalse found.Converged "converged"
              Expect.stringContains found.Notes.Head "did not converge" "note"
          }

          test "C# gives the same graph, and cancels" {
              let panel = Lmn.Panel(nodes, Panel.values (planted 2))
              Expect.equal [ for edge in Lmn.TsGlasso().Find(panel).Graph.Edges -> edge.From, edge.To ] truth "edges"
              Expect.throwsT<OperationCanceledException>
                  (fun () -> Lmn.TsGlasso().Find(panel, CancellationToken true) |> ignore)
                  "cancel"
          }

          test "bad settings and data are refused" {
              let panel = planted 1
              for settings, words in
                  [ given 0.0, "positive"
                    { TsGlasso.settings with Blocks = Some 500 }, "1 to 499"
                    { TsGlasso.settings with PathLength = 1 }, "path" ] do
                  TsGlasso.run settings panel |> refused ErrorKind.Setting [ words ]
              Panel.slice 0 10 panel
              |> Result.bind (TsGlasso.run TsGlasso.settings)
              |> refused ErrorKind.Data [ "at least 16" ]
          } ]
