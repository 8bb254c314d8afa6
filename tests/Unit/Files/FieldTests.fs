/// Made-up files in the layouts that people have, through the command.
module FieldTests

open System.IO
open Expecto
open Lmn
open TempFiles

let private file (case: string) (name: string) = Cases.path $"field/{case}/{name}.csv"

/// The case, its flags, its panel, and words of what is said about it.
let private descriptions =
    [ "one-second-late",
      [],
      "129 rows and 3 nodes, 2024-01-01T00:00:00 to 2024-01-06T08:00:00, hourly",
      "9 missing rows"
      "year-month-no-heading", [], "120 rows and 3 nodes, 2000-01 to 2009-12, monthly", "'200001' is 2000-01"
      "epidemic-weeks", [], "120 rows and 3 nodes, 2013-EW01 to 2015-EW15, weekly", "CDC"
      "year-quarter", [], "120 rows and 3 nodes, 1990-Q1 to 2019-Q4, quarterly", "quarters"
      "year-dot-month", [], "120 rows and 3 nodes, 2000-01 to 2009-12, monthly", "months"
      "month-dash-year", [], "120 rows and 3 nodes, 2005-01 to 2014-12, monthly", "two digits"
      "clocks-go-back",
      [ "--time-zone"; "Europe/Berlin" ],
      "120 rows and 3 nodes, 2023-10-26T22:00:00Z to 2023-10-31T21:00:00Z, hourly",
      ""
      "years-across", [], "120 rows and 3 nodes, 1900 to 2019", "across the columns"
      "state-called-mo", [], "120 rows and 3 nodes, 1900 to 2019", ""
      "statistical-flags", [], "120 rows and 3 nodes", "'7.47 p' on line 121"
      "fill-value",
      [],
      "120 rows",
      "warning: Node 'A' has the value -32767, far from its others. If that marks a missing cell, give --na -32767"
      "three-header-rows", [], "120 rows and 3 nodes, 2024-01-01 to 2024-06-14", "names from line 2"
      "second-table", [], "120 rows and 3 nodes, 2000-01 to 2009-12", "second table from line 124"
      "second-table", [ "--skip"; "123" ], "10 rows and 3 nodes, 2000 to 2009", "" ]

let private fitted case flags (body: Model -> string list -> unit) =
    inFolder (fun folder ->
        let model = Path.Join(folder, "model.json")
        let given = if File.Exists(file case "z") then [ "--regressors"; file case "z" ] else []
        Shell.output ([ "fit"; file case "data"; "--out"; model ] @ given @ flags) |> ignore
        body (Model.Load model) ([ "forecast"; file case "data"; "--params"; model; "--horizon"; "2" ] @ given))

[<Tests>]
let tests =
    testList
        "Field cases"
        [ for case, flags, panel, said in descriptions do
              test $"{case} with {flags.Length} flags" {
                  let outcome = Shell.run ([ "describe"; file case "data" ] @ flags)
                  Expect.stringContains outcome.Out panel outcome.Error
                  Expect.stringContains outcome.Error said "note"
              }
          for case, next in
              [ "regressor-past-a-holiday", [ "2024-05-28"; "2024-05-29" ]
                "opening-hours", [ "2024-01-22T09:00:00"; "2024-01-22T10:00:00" ]
                "year-month-no-heading", [ "2010-01"; "2010-02" ]
                "year-dot-month", [ "2010-01"; "2010-02" ]
                "month-dash-year", [ "2015-01"; "2015-02" ] ] do
              test $"{case} goes on to {next.Head}" {
                  fitted case [] (fun _ forecast ->
                      let times = (Shell.json forecast).GetProperty("time").EnumerateArray()
                      Expect.equal [ for time in times -> time.GetString() ] next "times")
              }
          for case, flags in [ "rows-and-regressor", [ "--rows"; "41.." ]; "true-false-regressor", [] ] do
              test $"{case} has coefficients of 2" {
                  fitted case flags (fun model _ ->
                      allNear 0.5 model.Parameters.Effects[0].Coefficients [ 2.0; 2.0; 2.0 ] "coefficients")
              }
          test "a late second does not hide a cycle of 15" {
              fitted "one-second-late" [ "--season"; "24:1" ] (fun model _ ->
                  let power node =
                      model.Parameters.Effects |> Seq.sumBy (fun effect -> effect.Coefficients[node] ** 2.0)
                  allNear 0.5 (List.init 3 (power >> sqrt)) [ 15.0; 15.0; 15.0 ] "amplitudes")
          }
          test "a repeated hour names daylight saving" {
              Shell.fails [ "daylight saving"; "--time-zone" ] [ "describe"; file "clocks-go-back" "data" ]
          }
          test "flags are dropped, and a colon is missing" {
              let panel = Panel.Load(file "statistical-flags" "data")
              Expect.equal (panel.MissingCount, panel.Values[119, 0]) (1, 7.47) "cells"
          } ]
