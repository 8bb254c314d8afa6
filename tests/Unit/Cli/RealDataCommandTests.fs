/// The commands on data that wanders, and on data with many missing cells.
module RealDataCommandTests

open System.IO
open Expecto
open Lmn.Core
open Lmn.Bridge
open Cases
open TempFiles

let private withData (panel: Panel) (body: string -> string -> unit) =
    inFolder (fun folder ->
        let data = Path.Join(folder, "data.csv")
        panel.FromCore().Save data
        body data (Path.Join(folder, "model.json")))

let private plain (d: float) =
    Parameters.network Family.Fignar Graph.fiveNet [ [ 0.3 ] ] [ [] ] [ d ]
let private formatOf model =
    (System.Text.Json.JsonDocument.Parse(File.ReadAllText model).RootElement?format).GetInt32()

[<Tests>]
let tests =
    testList
        "commands on real data"
        [ test "a negative d is saved as format 2, with its range and bias, and any other as format 1" {
              withData (draw 600 1 { plain -0.3 with Differenced = true }) (fun data model ->
                  let fit flags =
                      Shell.output ([ "fit"; data; "--difference"; "--d"; "global"; "--out"; model ] @ flags)
                  Expect.isMatch
                      (fit [ "--d-range=-1,0.5" ])
                      @"of the levels[\s\S]*\nd +-0\.\d+ +\S+ +0\.[67]"
                      "both figures"
                  Expect.equal (formatOf model) 2 "negative"
                  let fresh =
                      Lmn
                          .Fignar(Differenced = true, D = Lmn.Sharing.Global, DRange = struct (-1.0, 0.5))
                          .Fit(Lmn.Panel.Load data)
                  let saved = Lmn.Model.Load model
                  for rows in [ saved.Coefficients; saved.Apply(Lmn.Panel.Load data).Coefficients ] do
                      Expect.isLessThan rows[1].Bias 0.0 "bias"
                      Expect.equal (rows[1].Interval()) (fresh.Coefficients[1].Interval()) "interval"
                  Shell.output [ "report"; data; "--params"; model; "--out"; model + ".html" ] |> ignore
                  Expect.stringContains (File.ReadAllText(model + ".html")) "of the levels" "report"
                  fit [ "--d-range"; "0,0.4" ] |> ignore
                  Expect.equal (formatOf model) 1 "not negative"
                  Shell.fails [ "LOW,HIGH" ] [ "fit"; data; "--d-range=-1" ])
          }
          test "every command takes many gaps, and none interpolates" {
              withData
                  (draw 1700 1 (plain 0.2) |> remap (fun t i x -> if (t * t + 3 * i) % 5 < 2 then nan else x))
                  (fun data model ->
                      let fitted = (Shell.json [ "fit"; data; "--out"; model ])?fit
                      let known command flags = [ command; data; "--params"; model ] @ flags
                      let again = Shell.json (known "loglik" [])
                      near 1e-6 (again?loglik.GetDouble()) (fitted?loglik.GetDouble()) "repeatable"
                      Expect.isGreaterThan (again?numericalError.GetDouble()) 0.0 "an error"
                      Expect.isTrue (has "numericalError" fitted) "saved"
                      Expect.stringContains
                          (Shell.run (known "impute" [ "--sd"; data + ".sd" ])).Error
                          "estimated"
                          "deviations"
                      for command in
                          [ known "forecast" [ "--horizon"; "2"; "--method"; "rf" ]
                            known "forecast" [ "--horizon"; "2"; "--paths"; "2"; "--seed"; "1" ]
                            known "impute" [ "--method"; "conditional" ]
                            known "diagnose" []
                            known "report" [ "--horizon"; "2"; "--out"; model + ".html" ]
                            [ "select"
                              data
                              "--model"
                              "fignar,gnar"
                              "--stages"
                              "0"
                              "--alpha"
                              "global"
                              "--d"
                              "global" ]
                            [ "backtest"; data; "--horizon"; "1"; "--origins"; "1" ] ] do
                          let outcome = Shell.run command
                          Expect.equal outcome.Code 0 outcome.Error
                          Expect.isFalse (outcome.Error.Contains "interpolated") outcome.Error)
          }
          test "--draws stacks imputations that keep the observed cells" {
              withData
                  (draw 30 1 (plain 0.2) |> remap (fun t i x -> if t = 4 && i = 0 then nan else x))
                  (fun data model ->
                      (Model.create (plain 0.2) |> ok).FromCore().Save model
                      let impute = [ "impute"; data; "--params"; model; "--draws"; "2" ]
                      let lines =
                          [| for line in (Shell.output (impute @ [ "--seed"; "1" ])).Trim().Split '\n' ->
                                 line.Trim().Split ',' |]
                      Expect.equal
                          (lines.Length, lines[0][..2], lines[31][..1])
                          (61, [| "draw"; "time"; "n1" |], [| "2"; "1" |])
                          "shape"
                      let differing =
                          [ for t in 1..30 do
                                for c in 1..6 do
                                    if lines[t][c] <> lines[30 + t][c] then
                                        t, c ]
                      Expect.equal differing [ 5, 2 ] "only the gap differs"
                      Shell.fails [ "--seed 1" ] impute)
          } ]
