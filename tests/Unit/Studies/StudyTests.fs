module StudyTests

open System
open System.IO
open System.Threading
open Expecto
open Lmn
open TempFiles

let private modelFile = Cases.path "exact/gnarfi_dgp1.model.json"
let private small = lazy (Study.Of(Model.Load modelFile, [ 40; 60 ]))
let private run replicates path =
    small.Value.Run(StudyOptions(Replicates = Nullable replicates, Path = path))
let private whole = lazy ((run 5 null).ToJson())

let private inFile body = inFolder (fun folder -> body (Path.Join(folder, "study.jsonl")))

let private watching (react: ProgressUpdate -> unit) =
    { new IProgress<ProgressUpdate> with
        member _.Report update = react update }

let private running =
    [ test "its tables are the means of its samples, and the samples are fits of seeded draws" {
          let result = run 5 null
          let samples =
              [ for sample in result.Estimates do
                    if sample.Length = 60 then
                        sample ]
          let errors = List.init 5 (fun k -> samples |> List.averageBy (fun s -> 1e3 * (s.Values[k] - s.Truth) ** 2.0))
          let cell = result.Tables[0].["GNARFI", "T=60"]
          near 1e-9 cell.Value.Value (List.average errors) "AMSE"
          let spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation errors
          near 1e-9 cell.StandardError.Value (spread / sqrt 5.0) "its standard error"
          let seed = BitConverter.ToInt32(Security.Cryptography.SHA256.HashData(utf8 "1/T=60/3"), 0)
          let model = Model.Load modelFile
          let variance =
              if model.Parameters.Variance.Count = 1 then
                  VarianceForm.Global
              else
                  VarianceForm.Individual
          let fit =
              Gnarfi(model.Parameters.Graph, Mean = MeanMethod.Zero, Variance = variance).Fit(model.Simulate(60, seed))
          allNear 1e-6 [ for s in samples -> s.Values[2] ] [ for row in fit.Coefficients -> row.Estimate ] "replicate 3"
      }
      test "shards merge to the tables of one run, in any order and with repeats" {
          inFile (fun path ->
              let shard k =
                  let part =
                      small.Value.Run(StudyOptions(Replicates = 5, Path = $"{path}{k}", Shard = StudyShard(k, 3)))
                  Expect.isFalse part.IsComplete "a part"
                  part.Finished
              Expect.equal (List.sumBy shard [ 1; 2; 3 ]) 10 "each replicate once"
              Expect.equal
                  (StudyResult.Load([ for k in [ 3; 1; 2; 1 ] -> $"{path}{k}" ]).ToJson())
                  whole.Value
                  "merged"
              File.WriteAllText(path, String.Concat [ for k in 1..3 -> File.ReadAllText $"{path}{k}" ])
              Expect.equal (StudyResult.Load([ path ]).ToJson()) whole.Value "joined end to end")
      }
      test "a cancelled study with a torn last line runs only what it lacks" {
          inFile (fun path ->
              use stop = new CancellationTokenSource()
              let options = StudyOptions(Replicates = 500, Path = path)
              let stopper =
                  watching (fun update ->
                      if update.Done = 4 then
                          stop.Cancel())
              Expect.throwsT<OperationCanceledException>
                  (fun () -> small.Value.Run(options, stopper, stop.Token) |> ignore)
                  "stops"
              Expect.isGreaterThanOrEqual (StudyResult.Load [ path ]).Finished 4 "what had finished is kept"
              File.Delete path
              run 5 path |> ignore
              File.WriteAllBytes(path, File.ReadAllBytes path |> fun bytes -> bytes[.. bytes.Length - 40])
              let total = ref 0
              let resumed =
                  small.Value.Run(
                      StudyOptions(Path = path),
                      watching (fun update -> total.Value <- update.Total.Value)
                  )
              Expect.equal (total.Value, resumed.ToJson()) (1, whole.Value) "one replicate again"
              noted "cut short" resumed.Notes
              Expect.equal (StudyResult.Load([ path ]).ToJson()) whole.Value "and the file is whole")
      }
      test "a finished study can be extended, and a torn header starts it afresh" {
          inFile (fun path ->
              File.WriteAllText(path, "{\"format\": 1, \"stu")
              run 2 path |> ignore
              run 5 path |> ignore
              Expect.equal (StudyResult.Load([ path ]).ToJson()) whole.Value "as one run")
      }
      test "a file from other settings, or of anything else, is refused and left as it was" {
          inFile (fun path ->
              run 2 path |> ignore
              let text = File.ReadAllText path
              let other = Study.Of(Model.Load modelFile, [ 40; 60 ], LikelihoodMethod.Conditional)
              rejected [ path; "seed 1, not 2" ] (fun () -> small.Value.Run(StudyOptions(Path = path, Seed = 2)))
              rejected [ "'method'" ] (fun () -> other.Run(StudyOptions(Path = path)))
              rejected [ "'model', not 'wind'" ] (fun () -> Study.Named("wind").Run(StudyOptions(Path = path)))
              rejected [ "2 replicates"; "at least as many" ] (fun () -> run 1 path)
              Expect.equal (File.ReadAllText path) text "untouched"
              for content, words in
                  [ text.Replace("{\"format\": 1, \"study", "{\"format\": 2, \"study"), [ "format 2"; "upgrade" ]
                    text.Replace("\"replicate\": 2", "\"replicate\" 2"), [ "Line "; "delete that line" ]
                    File.ReadAllText modelFile, [ "not a study file" ]
                    "notes", [ "not a study file" ] ] do
                  File.WriteAllText(path, content)
                  rejected words (fun () -> run 2 path)
                  Expect.equal (File.ReadAllText path) content "untouched")
      }
      test "two runs cannot share a file" {
          inFile (fun path ->
              let second = watching (fun _ -> rejected [ "a file of its own" ] (fun () -> run 1 path))
              Expect.isTrue
                  (small.Value.Run(StudyOptions(Replicates = 1, Path = path), second)).IsComplete
                  "the first goes on")
      }
      test "a fit that did not converge is counted, and its result still counts" {
          inFile (fun path ->
              let before = (run 2 path).Tables[0].Cells[0]
              File.WriteAllText(path, File.ReadAllText(path).Replace("\"converged\"", "\"stalled\""))
              let result = StudyResult.Load [ path ]
              let cell = result.Tables[0].Cells[0]
              Expect.equal (cell.Value, cell.Unconverged, result.Problems.Count) (before.Value, 2, 4) "counted"
              Expect.stringContains (string result) "2 unconverged" "and shown")
      } ]

let private command =
    let study = [ "study"; modelFile; "--length"; "60,40"; "--replicates"; "5" ]
    [ test "the command runs shards and merges them" {
          inFile (fun path ->
              for k in 1..2 do
                  let outcome = Shell.run (study @ [ "--shard"; $"{k}/2"; "--out"; $"{path}{k}" ])
                  Expect.stringContains outcome.Error "5 of 10" "a shard says that it is a part"
              Shell.output [ "study"; "merge"; $"{path}1"; "--out"; path ] |> ignore
              let merged = Shell.output [ "study"; "merge"; $"{path}2"; "--out"; path; "--json" ]
              Expect.equal (merged.Trim()) whole.Value "the target keeps what it had")
      }
      test "fits that fail are shown, with exit code 3" {
          let outcome = Shell.run [ "study"; modelFile; "--length"; "3,40"; "--replicates"; "2" ]
          Expect.equal outcome.Code 3 outcome.Error
          for words in [ "0 did not converge, 2 failed"; "- 2 failed"; "T=3, replicate 2, GNARFI: Node" ] do
              Expect.stringContains outcome.Out words "shown"
      }
      test "the help lists every study" {
          for study in Study.Catalogue do
              Expect.stringContains (Shell.output [ "study"; "--help" ]) study.Name "listed"
      }
      test "misuse names the cause and the fix" {
          for words, arguments in
              [ [ "no study named"; "'selection'" ], [ "study"; "selecton" ]
                [ "--data" ], [ "study"; "volatility" ]
                [ "takes no data" ], [ "study"; "wind"; "--data"; Cases.path "wind_test.csv" ]
                [ "AEX" ], [ "study"; "volatility"; "--data"; Cases.path "wind_test.csv" ]
                [ "fits its data once" ], [ "study"; "wind"; "--replicates"; "2" ]
                [ "0 replicates" ], [ "study"; "forecast"; "--replicates"; "0" ]
                [ "--length has no effect" ], [ "study"; "wind"; "--length"; "5" ]
                [ "lengths are [0]" ], [ "study"; modelFile; "--length"; "0" ]
                [ "--out" ], study @ [ "--shard"; "1/2" ]
                [ "no shard 0 of 2" ], study @ [ "--shard"; "0/2"; "--out"; "unused" ]
                [ "K/N" ], study @ [ "--shard"; "2" ]
                [ "No study file" ], [ "study"; "merge" ] ] do
              Shell.fails words arguments
      } ]

[<Tests>]
let tests = testList "Studies" (running @ command)
