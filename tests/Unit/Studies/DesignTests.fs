/// The paper's studies, each on a small part of its work.
module DesignTests

open System.IO
open Expecto
open Lmn

let private part name number count =
    Study.Named(name).Run(StudyOptions(Replicates = 1, Shard = StudyShard(number, count)))

let private table name (result: StudyResult) = result.Tables |> Seq.find (fun table -> table.Name = name)

let private pinned name = StudyResult.Load [ Cases.path $"study1/{name}.jsonl" ]

[<Tests>]
let tests =
    testList
        "Study designs"
        [ test "the five-node table has the known bounds, and the paper's figures in their places" {
              let result = part "estimation" 1 18
              let amse = result.Tables[0]
              let row name = [ for column in amse.Columns -> amse[name, column] ]
              allNear
                  0.006
                  [ for cell in row "FIGNAR, T=1000" -> cell.Bound.Value ]
                  [ 1.36; 1.47; 1.36; 1.37; 1.63 ]
                  "FIGNAR"
              allNear
                  0.006
                  [ for cell in row "GNARFI, T=1000" -> cell.Bound.Value ]
                  [ 1.36; 1.47; 1.38; 1.66; 1.85 ]
                  "GNARFI"
              Expect.equal amse["GNARFI conditional, T=500", "DGP3 global variance"].Paper.Value 3.338 "the paper's"
              Expect.equal [ for cell in row "FIGNAR, T=200" -> cell.Count ] [ 1; 0; 0; 0; 0 ] "only the first case ran"
          }
          test "each criterion makes one choice" {
              let result = part "selection" 1 2
              for table in result.Tables do
                  let column = [ for row in table.Rows -> table[row, "FIGNAR BIC"] ]
                  Expect.equal (column |> List.sumBy _.Value.Value) 100.0 "Lmn's"
                  Expect.equal (column |> List.sumBy _.Paper.Value) 100.0 "the paper's"
          }
          test "DLF and EF agree, and the rolling and h-step errors start from the same forecast" {
              let result = part "forecast" 1 6
              let first = (table "one-step" result)["FIVAR, T=200", "EF"]
              Expect.equal first.Paper.Value 0.951 "the paper's"
              near 1e-6 (table "one-step" result).["FIVAR, T=200", "DLF"].Value.Value first.Value.Value "DLF"
              let boxes = result.ForecastErrors |> Seq.filter (fun box -> box.Method = "FIVAR" && box.Horizon = 1)
              allNear 1e-9 (boxes |> Seq.collect _.Values) [ first.Value.Value; first.Value.Value ] "both kinds"
          }
          test "every graph gives a forecast of vector data" {
              let result = part "unknown-graph" 1 2
              Expect.isEmpty result.Problems "problems"
              Expect.equal (result.Tables[0].Cells |> Seq.filter _.Value.HasValue |> Seq.length) 8 "the FIGNAR column"
          }
          test "the wind error of FIGNAR(1,[2]) on the spanning tree is the paper's" {
              let result = part "wind" 6 40
              let cell = (table "fignar-means-in" result)["(1,[2]) spanning tree", "individual alpha, individual d"]
              Expect.equal cell.Paper.Value 0.586 "the paper's"
              near 0.01 cell.Value.Value cell.Paper.Value "Lmn's"
              near
                  0.01
                  (table "estimates" result).["log-likelihood", "station means left in"].Value.Value
                  -9118.2295
                  "the fit"
          }
          test "a block of the wind backtest is the library's backtest" {
              let result = part "wind-backtest" 1 1
              let spec = Fignar(IrishWind.SpanningTree, Stages = [ 2 ], Alpha = Sharing.Individual)
              let options =
                  BacktestOptions(
                      Horizon = 7,
                      Origins = 20,
                      RefitEvery = System.Nullable(),
                      Window = 1095,
                      Baselines = false
                  )
              let expected =
                  Backtest.Run(spec, IrishWind.Deseasonalised.Slice(0, 1095 + 19 + 7), options).Forecasters[0]
              allNear
                  1e-9
                  (result.ForecastErrors |> Seq.take 7 |> Seq.collect _.Values)
                  (expected.ByHorizon |> Seq.map _.MeanSquaredError)
                  "by horizon"
          }
          test "the volatility study runs on any file of the indices, and does not resume on another" {
              let data seed =
                  let parameters =
                      ModelParameters(Family.Fignar, EuropeanIndices.Names, D = [ 0.3 ], Transform = Transform.Log)
                  Model(parameters).Simulate(800, seed)
              TempFiles.inFolder (fun folder ->
                  let options = StudyOptions(Path = Path.Join(folder, "study.jsonl"), Shard = StudyShard(3, 40))
                  let result = Study.Named("volatility", data 1).Run options
                  near
                      0.6
                      result.Tables[0].["(1,[1]) borders", "global alpha, individual d"].Value.Value
                      1.2
                      "of the logs"
                  Expect.equal
                      (StudyResult.Load([ options.Path ]).ToJson())
                      (result.ToJson())
                      "it opens without the data"
                  TempFiles.rejected [ "'data'" ] (fun () -> Study.Named("volatility", data 2).Run options))
              Expect.isEmpty EuropeanIndices.Borders.IsolatedNodes "every index has a neighbour"
          }
          test "format 1 files of every study still open" {
              for name in "model" :: [ for study in Study.Catalogue -> study.Name ] do
                  let result = pinned name
                  Expect.equal result.Finished (File.ReadAllLines(Cases.path $"study1/{name}.jsonl").Length - 1) name
                  Expect.exists result.Tables[0].Cells _.Value.HasValue name
              let cell = (pinned "model").Tables[0].Cells[0]
              near 1e-9 cell.Value.Value 37.5 "(0.1² + 0.2² + 0.1² + 0.3²) / 4 × 1000"
              Expect.equal (cell.Count, cell.Unconverged, cell.Failed) (2, 1, 1) "counts"
          } ]
