module CommandTests

open System.IO
open Expecto
open Cases
open TempFiles

let private train = path "wind_train.csv"
let private tree = path "irish_wind_mst.csv"
let private fitWind = [ "fit"; train; "--graph"; tree; "--stages"; "2"; "--alpha"; "individual" ]
let private data = path "exact/gnarfi_dgp1.csv"
let private parameters = path "exact/gnarfi_dgp1.model.json"
let private expected = json "exact/gnarfi_dgp1.expected.json"
let private texts element = items element |> List.map _.GetString()

let private results =
    [ test "fit prints and saves a model file, with errors in the shape of the estimates" {
          inFolder (fun folder ->
              let saved = Path.Join(folder, "model.json")
              let printed = Shell.json (fitWind @ [ "--out"; saved ])
              near 0.01 (printed?fit?loglik.GetDouble()) -9036.5267 "loglik"
              Expect.equal (File.ReadAllText(saved).Trim()) (printed.GetRawText()) "the same file"
              Expect.equal (rows printed?fit?standardErrors?beta |> List.map List.length) [ 2 ] "beta"
              Expect.equal
                  [ for error in items printed?fit?standardErrors?d -> error.GetRawText() = "null" ]
                  (List.init 12 ((=) 2))
                  "only d = 0 has none"
              near
                  1e-8
                  ((Shell.json [ "loglik"; train; "--params"; saved ])?loglik.GetDouble())
                  (printed?fit?loglik.GetDouble())
                  "again"
              let forecast = Shell.json [ "forecast"; train; "--params"; saved; "--horizon"; "2" ]
              Expect.equal (texts forecast?time) [ "1964-01-01"; "1964-01-02" ] "time")
      }
      test "the defaults are exact FIGNAR with one lag, global α, and individual d and variance" {
          for graph, stages in [ tree, 1; "none", 0 ] do
              let printed = Shell.json [ "fit"; train; "--graph"; graph ]
              let sizes = [ for name in [ "d"; "variance"; "mean" ] -> (numbers (printed.GetProperty name)).Length ]
              Expect.equal
                  (printed?model.GetString(), printed?fit?method.GetString(), sizes)
                  ("fignar", "exact", [ 12; 12; 12 ])
                  "model"
              Expect.equal (rows printed?alpha @ rows printed?beta |> List.map List.length) [ 1; stages ] "order"
          let tried = items (Shell.json [ "select"; data; "--max-lags"; "1" ])?candidates
          Expect.equal tried.Length 6 "select: no lags or one, with each sharing of α and d"
      }
      test "loglik takes a method and an engine" {
          for engine in [ "fast"; "levinson"; "pcg"; "spline" ] do
              for method, key in [ "exact", "loglik"; "conditional", "conditionalLoglik" ] do
                  let printed =
                      Shell.json [ "loglik"; data; "--params"; parameters; "--method"; method; "--engine"; engine ]
                  near 1e-5 (printed?loglik.GetDouble()) (expected.GetProperty(key).GetDouble()) $"{engine} {method}"
      }
      test "forecast gives means, standard deviations and intervals at the level" {
          let printed = Shell.json [ "forecast"; data; "--params"; parameters; "--horizon"; "5"; "--level"; "0.8" ]
          let mean, sd = matrix (rows expected?forecast?mean), matrix (rows expected?forecast?sd)
          for name, wanted in
              [ "mean", mean; "sd", sd; "lower", mean - 1.2815515655 * sd; "upper", mean + 1.2815515655 * sd ] do
              matrixNear 1e-6 (matrix (rows (printed.GetProperty name))) wanted name
      }
      test "simulate repeats with its seed, and prints CSV that reads back" {
          let draw seed =
              Shell.output [ "simulate"; "--params"; parameters; "--length"; "30"; "--seed"; seed ]
          Expect.equal (draw "1") (draw "1") "same seed"
          Expect.notEqual (draw "1") (draw "2") "another seed"
          matrixNear
              0.0
              (Lmn.Panel.Read(stream (draw "1")).Values)
              (Lmn.Model.Load(parameters).Simulate(30, 1).Values)
              "values"
      }
      test "the commands that the demo shows give the demo's fit" {
          inFolder (fun folder ->
              let shown = Shell.output [ "demo"; "--out"; folder ]
              Expect.stringContains shown "0.5835" "error"
              let inside (word: string) = if Path.HasExtension word then Path.Join(folder, word) else word
              let commands =
                  [ for line in shown.Split '\n' do
                        if line.StartsWith "  lmn " then
                            line.Trim().Split ' ' |> List.ofArray |> List.tail |> List.map inside ]
              Expect.stringContains (commands |> List.map Shell.output).Head "-9036.53" "loglik")
      }
      test "graph writes an edge list that fit reads" {
          inFolder (fun folder ->
              let edges = Path.Join(folder, "edges.csv")
              Shell.output [ "graph"; "--coordinates"; path "irish_wind_stations.csv"; "--out"; edges ] |> ignore
              Expect.equal (File.ReadAllLines edges).Length 12 "a header and 11 edges"
              near 0.01 ((Shell.json (List.updateAt 3 edges fitWind))?fit?loglik.GetDouble()) -9036.5267 "loglik")
      }
      test "select ranks the candidates, keeps failures and saves the winner" {
          inFolder (fun folder ->
              let saved = Path.Join(folder, "best.json")
              let printed =
                  Shell.json
                      [ "select"
                        train
                        "--graph"
                        tree
                        "--graph"
                        "complete"
                        "--stages"
                        "0"
                        "--stages"
                        "2"
                        "--model"
                        "fignar"
                        "--alpha"
                        "global"
                        "--d"
                        "global"
                        "--out"
                        saved ]
              let candidates = items printed?candidates
              Expect.equal [ for row in candidates -> row?graph.GetString() ] [ tree; "none"; "complete" ] "ranking"
              Expect.stringContains (candidates[2]?failure.GetString()) "stage 2" "reason"
              Expect.equal (Lmn.Model.Load(saved).Parameters.Beta[0].Count) 2 "winner")
      }
      test "backtest scores the model and four baselines" {
          let printed =
              Shell.json [ "backtest"; data; "--graph"; "tsglasso"; "--horizon"; "2"; "--origins"; "4"; "--refit"; "0" ]
          Expect.equal
              [ for row in items printed?forecasters -> row?overall?count.GetInt32() ]
              [ 40; 40; 40; 40; 40 ]
              "forecasts"
          Expect.equal (texts printed?origins) [ "195"; "196"; "197"; "198" ] "origins"
      }
      test "diagnose passes the true model, and faults one with no memory" {
          let truth = path "exact/fignar_dgp1"
          Expect.isTrue
              ((Shell.json [ "diagnose"; truth + ".csv"; "--params"; truth + ".model.json" ])?passed.GetBoolean())
              "true model"
          inFolder (fun folder ->
              let saved = Path.Join(folder, "model.json")
              Shell.output [ "fit"; data; "--model"; "gnar"; "--stages"; "none"; "--out"; saved ] |> ignore
              Expect.stringContains (Shell.output [ "diagnose"; data; "--params"; saved ]) "--stages" "advice")
      }
      test "describe gives the paper's summary of the wind data, and network autocorrelations" {
          let printed =
              Shell.json [ "describe"; path "irish_wind.csv"; "--rows"; "1..1102"; "--graph"; tree; "--lags"; "3" ]
          let first = (items printed?summary).Head
          allNear
              6e-4
              [ first?mean.GetDouble(); first?sd.GetDouble(); (rows printed?acf).[1].[0] ]
              [ 12.483; 5.898; 0.484 ]
              "Roche's Point"
          Expect.equal (rows printed?partialNetworkAcf |> List.map List.length) [ 3; 3; 3 ] "lags and stages"
      }
      test "impute fills every hole, and inspect gives the autocovariance" {
          let holed = path "exact/fignar_missing_cells"
          let filled = Shell.json [ "impute"; holed + ".csv"; "--params"; holed + ".model.json" ]
          let uncertain = rows filled?sd |> List.concat |> List.filter (fun sd -> sd > 0.0)
          Expect.equal uncertain.Length (Lmn.Panel.Load(holed + ".csv").MissingCount) "holes"
          let gamma = items (Shell.json [ "inspect"; "--params"; parameters; "--autocovariance"; "1" ])?autocovariance
          matrixNear 1e-9 (matrix (rows gamma[1])) (matrix (rows (expected?autocovariance.GetProperty "1"))) "lag 1"
      } ]

let private failures =
    [ for words, arguments in
          [ [ "--stages"; "whole number" ], [ "fit"; train; "--stages"; "one" ]
            [ "--model"; "fignar|gnarfi" ], [ "fit"; train; "--model"; "arima" ]
            [ "--lags"; "--stages" ], [ "fit"; train; "--lags"; "2" ]
            [ "--colour"; "lmn fit --help" ], [ "fit"; train; "--colour" ]
            [ "--horizon" ], [ "forecast"; data; "--params"; parameters ]
            [ "horizon is 0" ], [ "forecast"; data; "--params"; parameters; "--horizon"; "0" ]
            [ "absent.csv"; "no such file" ], [ "fit"; "absent.csv" ]
            [ "'KIL'"; "'n1'" ], [ "fit"; data; "--graph"; tree ]
            [ "JSON" ], [ "loglik"; data; "--params"; data ]
            [ "--coordinates" ], [ "graph"; train; "--method"; "mst" ] ] do
          test $"exit 2 for {words.Head} in {arguments.Head}, case {arguments.Length}" { Shell.fails words arguments }
      test "exit 3 for a fit that did not converge, which is still written" {
          let outcome = Shell.run (fitWind @ [ "--max-iterations"; "1"; "--json" ])
          Expect.equal outcome.Code 3 "code"
          Expect.stringContains outcome.Out "\"converged\": false" "marked"
          Expect.stringContains outcome.Error "--max-iterations" "advice"
      }
      test "a flag with no effect is said to have none" {
          let outcome = Shell.run [ "fit"; data; "--model"; "gnar"; "--d"; "global"; "--regression"; "ols" ]
          Expect.all [ "--d has no effect"; "--regression has no effect" ] outcome.Error.Contains outcome.Error
          Shell.fails [ "no regressor 'n1'" ] [ "loglik"; data; "--params"; parameters; "--regressors"; data ]
          Shell.fails [ "No DATA" ] [ "fit" ]
      }
      test "describe shows what it can of very short data" {
          let outcome = Shell.run [ "describe"; data; "--rows"; "1..8" ]
          Expect.equal outcome.Code 0 outcome.Error
          Expect.stringContains outcome.Out "kurtosis" "summary"
          Expect.stringContains outcome.Error "left out" "warning"
      }
      test "an interrupted selection stops, with no result" {
          let outcome = Shell.runWith (System.Threading.CancellationToken true) [ "select"; train ]
          Expect.equal (outcome.Code, outcome.Out) (130, "") outcome.Error
      } ]

[<Tests>]
let tests = testList "commands" (results @ failures)
