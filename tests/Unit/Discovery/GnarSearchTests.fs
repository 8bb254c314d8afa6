module GnarSearchTests

open System
open System.Threading
open Expecto
open Lmn.Core

let private planted =
    lazy (draw 1500 4 (Parameters.network Family.Fignar Graph.fiveNet [ [ 0.2 ] ] [ [ 0.5 ] ] [ 0.2 ]))
let private quick = { GnarSearch.settings with Candidates = 60; Lags = 4 }

[<Tests>]
let tests =
    testList
        "GNAR search"
        [ test "it finds the graph that made the data" {
              let found = GnarSearch.run { quick with Candidates = 6000; Holdout = Some 1000 } planted.Value |> ok
              Expect.equal found.Graph.Edges Graph.fiveNet.Edges "edges"
              Expect.isLessThan found.MeanSquaredError found.ErrorWithoutGraph "the graph helps"
              Expect.isEmpty found.Notes "notes"
          }

          test "the seed alone decides the result, on one thread or on many" {
              let run seed =
                  let found = GnarSearch.run { quick with Seed = seed } Cases.wind.Value |> ok
                  found.Graph.Edges, found.MeanSquaredError
              // A loop inside a parallel loop runs on one thread.
              Expect.equal (Work.map infinity 2 (fun _ -> run 7)) [| run 7; run 7 |] "same seed"
              Expect.notEqual (run 8) (run 7) "another seed"
          }

          test "missing cells are interpolated, with a note" {
              let gappy = planted.Value |> remap (fun t i value -> if i = 1 && t % 100 = 5 then nan else value)
              let found, filled =
                  GnarSearch.run quick gappy |> ok, Panel.interpolate gappy |> Result.bind (GnarSearch.run quick) |> ok
              Expect.equal found.MeanSquaredError filled.MeanSquaredError "error"
              Expect.stringContains found.Notes.Head "15 missing cells were interpolated" "note"
          }

          test "C# has the same defaults, reports progress and cancels" {
              let panel, updates = Lmn.Panel.Load(Cases.path "wind_train.csv"), ResizeArray()
              let progress =
                  { new IProgress<Lmn.ProgressUpdate> with
                      member _.Report update = updates.Add update.Done }
              let found = Lmn.GnarSearch().Find(panel, progress)
              let core = GnarSearch.run GnarSearch.settings Cases.wind.Value |> ok
              Expect.equal (found.MeanSquaredError, found.Holdout) (core.MeanSquaredError, 219) "result"
              Expect.sequenceEqual updates [ 0..1000 ] "progress"
              Expect.throwsT<OperationCanceledException>
                  (fun () -> Lmn.GnarSearch().Find(panel, CancellationToken true) |> ignore)
                  "cancel"
          }

          test "bad settings and data are refused" {
              let data = planted.Value
              for settings, words in
                  [ { quick with Candidates = 0 }, "candidate graphs is 0"
                    { quick with Lags = 0 }, "lags is 0"
                    { quick with Stage = 5 }, "1 to 4"
                    { quick with Holdout = Some 1500 }, "held out"
                    { quick with EdgeProbability = Some nan }, "probability"
                    { quick with EdgeProbability = Some 1.0; Stage = 2 }, "stage 2" ] do
                  GnarSearch.run settings data |> refused ErrorKind.Setting [ words ]
              for panel, words in
                  [ Panel.slice 0 8 data |> ok, "fewer lags"
                    Panel.select [ "n1" ] data |> ok, "one node"
                    data |> remap (fun _ i value -> if i = 2 then 0.1 else value), "'n3' is constant" ] do
                  GnarSearch.run quick panel |> refused ErrorKind.Data [ words ]
          } ]
