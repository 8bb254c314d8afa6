/// Reports and plots, read back as XML.
module ReportTests

open System
open System.Globalization
open System.IO
open System.Xml.Linq
open Expecto
open Lmn
open TempFiles

let private parse (report: Report) = XDocument.Parse(report.ToHtml()).Root

let private named (name: string) (root: XElement) =
    [ for element in root.Descendants() do
          if element.Name.LocalName = name then
              element ]

let private inside name (plot: Plot) = XElement.Parse(plot.ToSvg()) |> named name

/// The text that is drawn, without any tooltip.
let private texts plot =
    [ for text in inside "text" plot -> (text.FirstNode :?> XText).Value ]

let private number (name: string) (element: XElement) = float (element.Attribute(XName.Get name).Value)

/// The centre and colour of each node of a network plot, by name.
let private discs plot =
    Map
        [ for disc in inside "circle" plot ->
              disc.Value.Split(": d")[0], (number "cx" disc, number "cy" disc, disc.Attribute("fill").Value) ]

let private wind = lazy (IrishWind.Speeds.Slice(0, 200).Select [ "VAL"; "SHA"; "BIR"; "MUL" ])

let private chain (nodes: string seq) = Graph([ for a, b in Seq.pairwise nodes -> Edge(a, b) ])

let private spec (panel: Panel) =
    Fignar(chain panel.Nodes, Stages = [| 1 |], Method = LikelihoodMethod.Conditional)

let private plain = lazy ((spec wind.Value).Fit wind.Value)

let private changed change =
    Panel(wind.Value.Nodes, wind.Value.Values.MapIndexed(fun t i value -> change t i value: float), wind.Value.Time)

let private omits (words: string list) (report: Report) =
    Expect.equal report.Omissions.Count words.Length (String.concat "\n" report.Omissions)
    for word, omission in Seq.zip words report.Omissions do
        Expect.stringContains omission word "the reason"
        Expect.stringContains (parse report).Value omission "the page says so"
    Expect.isFalse (report.ToHtml().Contains "NaN") "every coordinate is a number"

let private contents =
    [ test "a fit's report has every part, on the data's calendar" {
          let report = Report.Of(plain.Value, ReportOptions(Horizon = 30, Title = "Four stations"))
          omits [] report
          Expect.equal (parse report |> named "svg").Length 8 "plots"
          Expect.equal ((parse report |> named "h1").Head.Value) "Four stations" "heading"
          let dates = texts report.Plots[1] |> List.filter _.StartsWith("1961-")
          Expect.isGreaterThan (List.max dates) "1961-07-19" "a label lies past the data's end"
          let beta = plain.Value.Coefficients |> Seq.find (fun row -> row.Role = CoefficientRole.Beta)
          let cells = parse report |> named "tr" |> List.find _.Value.StartsWith("beta1.1") |> named "td"
          let reach = 1.96 * beta.StandardError.Value
          let ends = cells[3].Value.Split " to " |> Array.map float
          allNear 1e-3 ends [ beta.Estimate - reach; beta.Estimate + reach ] "interval"
      }
      test "the page is the same in any culture" {
          let expected, before = Report.Of(plain.Value).ToHtml(), CultureInfo.CurrentCulture
          let other = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
          other.NumberFormat.NumberDecimalSeparator <- ","
          other.NumberFormat.NegativeSign <- "~"
          try
              CultureInfo.CurrentCulture <- other
              Expect.isTrue (Report.Of(plain.Value).ToHtml() = expected) "the same text"
          finally
              CultureInfo.CurrentCulture <- before
      }
      test "names stay text, and the page asks for nothing outside" {
          let long = String('W', 400) + " 7"
          let names = [ "<b>&\"x"; "</svg><script>x^{2}"; "a\u0007\u202E\uFFFF" + string (char 0xD800); long ]
          let panel = Panel(names, wind.Value.Values)
          let report = Report.Of((spec panel).Fit panel, ReportOptions(Title = "</title><b>"))
          let backtest = Backtest.Run(spec panel, panel, BacktestOptions(Origins = 2))
          let labelled = Fignar(chain names, Stages = [| 1 |], Label = names.Head)
          for page in [ report; Report.Of backtest; Report.Of(Selection.Run([ labelled ], panel)) ] do
              let root = parse page
              Expect.isEmpty (named "b" root @ named "script" root) "no markup"
              Expect.stringContains root.Value names.Head "the name is whole"
              Expect.stringContains root.Value "a\\u0007\\u202E\uFFFD\uFFFD" "control characters are spelt out"
              Expect.all (root.Descendants().Attributes "href") _.Value.StartsWith("#") "links stay in the page"
              Expect.isFalse (page.ToHtml().Contains "url(" || page.ToHtml().Contains "src=") "no requests"
          let drawn = texts report.Plots[1]
          Expect.containsAll drawn names[..1] "SVG text is not read as markup"
          Expect.exists drawn (fun text -> text.Length < 50 && text.Contains '…' && text.EndsWith " 7") "cut"
          Expect.contains (inside "title" report.Plots[1] |> List.map _.Value) long "and whole under the pointer"
      }
      test "every kind of model has a report" {
          let gaps = changed (fun t i value -> if (t + 3 * i) % 37 = 0 || (t = 199 && i = 1) then nan else value)
          let graph = chain gaps.Nodes
          let seasonal =
              Gnarfi(
                  graph,
                  Stages = [| 1 |],
                  Transform = Transform.Sqrt,
                  Seasons = [| Season 7.0 |],
                  Differenced = true
              )
          omits [] (Report.Of(seasonal.Fit gaps))
          omits [] (Report.Of(Gnar(graph, Stages = [| 1 |]).Fit(changed (fun _ _ value -> 1e-12 * value))))
          omits [ "needs a graph" ] (Report.Of(Fivar().Fit wind.Value))
          omits [ "needs a graph" ] (Report.Of(Fignar(Stages = [||]).Fit(wind.Value.Select [ "VAL" ])))
      }
      test "three rows still give the network, forecasts and estimates" {
          let report = Report.Of(plain.Value.Model.Apply(wind.Value.Slice(0, 3)))
          Expect.exists report.Omissions _.Contains("residual checks") "too few rows to check"
          Expect.stringContains report.Plots[2].Title "Estimates" "the third plot"
      }
      test "regressors with no future cost only the forecasts" {
          let table = IrishWind.Speeds.Select [ "DUB" ]
          let fit = Fignar(chain wind.Value.Nodes, Regressors = Regressors.Common(table.Slice(0, 200))).Fit wind.Value
          omits [ "'DUB' has no value for 1961-07-20" ] (Report.Of fit)
          omits [] (Report.Of(fit, ReportOptions(FutureRegressors = Regressors.Common(table.Slice(200, 14)))))
      }
      test "mistaken options are refused" {
          let refuses words options = rejected words (fun () -> Report.Of(plain.Value, options))
          refuses [ "horizon is 0" ] (ReportOptions(Horizon = 0))
          refuses [ "level is 95" ] (ReportOptions(Level = 95.0))
          refuses [ "lag is 200" ] (ReportOptions(Lags = 200))
          refuses [ "'Cork'" ] (ReportOptions(Nodes = [| "Cork" |]))
          refuses [ "no coordinates for 'SHA'" ] (ReportOptions(Coordinates = IrishWind.Stations.Select [ "VAL" ]))
      } ]

let private plots =
    [ test "the series behind the ACF is what the model takes to be stationary" {
          let data = changed (fun t i value -> if t = 5 && i = 0 then nan else value + 1.0)
          let fit =
              Core.Spec.gnar Core.Graph.none [ 0 ]
              |> Core.Spec.withTransform Core.Transform.Log
              |> Core.Spec.withDifferencing
              |> Core.Spec.withSeason 7.0 1 Core.Sharing.Global
              |> fun spec -> Core.Fit.run spec (Core.Panel.ofMatrix (List.ofSeq data.Nodes) data.Values |> ok) |> ok
          let x, levels, found = Core.Panel.values (Core.Stationary.series fit), data.Values, fit.Model.Parameters
          let level t =
              let sine, cosine = found.Effects[0].Coefficients.Head, found.Effects[1].Coefficients.Head
              log levels[t, 2] - sine * Double.SinPi(float t / 3.5) - cosine * Double.CosPi(float t / 3.5)
          near 1e-12 x[9, 2] (level 10 - level 9 - found.Mean[2]) "a difference of logs, less the season and drift"
          Expect.equal [ for t in 3..6 -> Double.IsNaN x[t, 0] ] [ false; true; true; false ] "the gap"
      }
      test "the draws behind the ACF's band have the model's autocovariance" {
          let parameters = Core.Parameters.network Core.Family.Gnarfi Core.Graph.fiveNet [ [ 0.4 ] ] [ [ 0.3 ] ] [ 0.1 ]
          for noise in [ Core.Noise.Variances [ 1.0; 2.0; 0.5; 1.0; 1.5 ]; equicorrelated 5 0.5 ] do
              let model = Core.Model.create { parameters with Noise = noise } |> ok
              let fit = Core.Fit.ofModel Core.Method.Conditional model (draw 2000 1 parameters) |> ok
              let product (x: MathNet.Numerics.LinearAlgebra.Matrix<float>) =
                  x.RemoveRow(0).Transpose() * x.RemoveRow 1999
              let sum = Core.Stationary.replicates 40 1 fit |> Seq.map (Core.Panel.values >> product) |> Seq.reduce (+)
              matrixNear 0.12 (sum / (40.0 * 1999.0)) (Core.Model.autocovariance 1 model |> ok) "lag 1"
      }
      test "nodes are at their coordinates, and coloured by d" {
          let nodes = [| "west"; "east"; "north" |]
          let model = Model(ModelParameters(Family.Fignar, nodes, D = [| 0.0; 0.4; 0.4 |]))
          let at =
              discs (Plots.Network(model, Coordinates(nodes, [ 179.0; -179.0; 179.0 ], [ 60.0; 60.0; 61.0 ], true)))
          let (west, south, dark), (east, _, bright), (_, north, same) = at["west"], at["east"], at["north"]
          near 0.03 ((east - west) / (south - north)) 1.0 "2° across the date line at 60° north is as far as 1° up"
          Expect.equal (dark, bright, same) ("#440154", "#fde725", "#fde725") "the ends of the scale"
      }
      test "200 nodes keep apart, and each has a panel" {
          let nodes = Array.init 200 (sprintf "n%d")
          let lag (value: float) = [| [| value |] :> Collections.Generic.IReadOnlyList<float> |]
          let graph = Graph([ for i in 1..190 -> Edge(nodes[i], nodes[i / 3]) ], nodes)
          let model = Model(ModelParameters(Family.Gnar, nodes, Graph = graph, Alpha = lag 0.3, Beta = lag 0.2))
          let at = discs (Plots.Network model) |> Map.values |> List.ofSeq |> List.indexed
          let gaps =
              [ for (i, (x, y, _)), (k, (u, v, _)) in List.allPairs at at do
                    if i < k then
                        Double.Hypot(x - u, y - v) ]
          Expect.isGreaterThan (List.min gaps) 10.0 "discs do not touch"
          let report = Report.Of(model.Apply(model.Simulate(40, 1)), ReportOptions(Horizon = 2, Lags = 3))
          let fans = report.Plots |> Seq.filter _.Title.Contains("forecast") |> Seq.map texts |> List.ofSeq
          Expect.equal (fans.Head |> List.filter _.StartsWith("n")).Length 12 "the first plot"
          Expect.containsAll (List.concat fans) nodes "all the plots"
          Expect.stringContains report.Plots[1].Caption "recursive" "the cheap forecast is declared"
      }
      test "a Corbit plot puts each value at its lag's angle and its stage's radius" {
          let graph = chain wind.Value.Nodes
          let dots = inside "circle" (Plots.Corbit(wind.Value, graph, 4, 2))
          let value = Statistics.NetworkAcf(wind.Value, graph, 4, 2)[1, 1]
          let dot = dots |> List.find (fun dot -> dot.Value = $"lag 2, stage 2: %.3f{value}")
          let inner = dots.Head
          near 0.2 (number "cx" dot) (number "cx" inner) "a quarter turn"
          near 0.2 (number "cy" inner - number "cy" dot) (2.0 * number "r" inner) "twice the first ring"
      }
      test "a box marks the values beyond its whiskers, and the SVG has its legend" {
          let sample group =
              ForecastErrorSample(group, "<m>", 1, [| 1.0; 2.0; 3.0; 4.0; 7.0; 40.0 |])
          let plot = Plots.ForecastErrorBoxplots [ sample "a" ]
          Expect.equal (inside "circle" plot).Length 1 "only 40 is beyond"
          Expect.contains (texts plot) "<m>" "legend"
          rejected [ "'a', 'b'"; "one at a time" ] (fun () -> Plots.ForecastErrorBoxplots [ sample "a"; sample "b" ])
          inFolder (fun folder ->
              plot.Save(Path.Join(folder, "box.svg"))
              Expect.equal
                  (XElement.Load(Path.Join(folder, "box.svg")).Name.NamespaceName)
                  "http://www.w3.org/2000/svg"
                  "SVG")
      } ]

let private commands =
    test "the commands write their reports" {
        inFolder (fun folder ->
            let file name = Path.Join(folder, (name: string))
            let data, model, study, page = file "wind.csv", file "model.json", file "study.jsonl", file "page.html"
            let writes (word: string) arguments =
                Shell.output (arguments @ [ page ]) |> ignore
                Expect.stringContains (File.ReadAllText page) word arguments.Head
            wind.Value.Save data
            plain.Value.Save model
            writes "3 steps of forecast" [ "report"; data; "--params"; model; "--horizon"; "3"; "--out" ]
            Expect.stringContains (File.ReadAllText page) "sandwich" "the saved standard errors"
            writes "Candidates by AIC" [ "select"; data; "--max-lags"; "1"; "--criterion"; "aic"; "--report" ]
            writes "Errors by node" [ "backtest"; data; "--origins"; "2"; "--report" ]
            Shell.run [ "study"; model; "--replicates"; "3"; "--length"; "100"; "--out"; study ] |> ignore
            writes "estimates by length" [ "report"; "--study"; study; "--out" ]
            Shell.fails [ "--params"; "--study" ] [ "report"; data; "--out"; page ]
            Shell.fails [ "--horizon has no effect" ] [ "report"; "--study"; study; "--horizon"; "3"; "--out"; page ])
    }

[<Tests>]
let tests = testList "Reports" (commands :: contents @ plots)
