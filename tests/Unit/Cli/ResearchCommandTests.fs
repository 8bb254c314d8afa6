/// The commands and flags for fixed values, tests, paths and a model's mathematics.
module ResearchCommandTests

open System
open System.Globalization
open System.IO
open Expecto
open Cases
open TempFiles

let private fit = [ path "wind_train.csv"; "--graph"; path "irish_wind_mst.csv"; "--rows"; "1..300" ]
let private known = [ path "exact/fignar_dgp1.csv"; "--params"; path "exact/fignar_dgp1.model.json" ]
let private number (text: string) = Double.Parse(text, CultureInfo.InvariantCulture)
let private cells file = [ for line in File.ReadLines file -> List.ofArray (line.Split ',') ]

[<Tests>]
let tests =
    testList
        "research commands"
        [ test "--fix d=0 gives GNAR's log-likelihood and criteria" {
              let held, gnar =
                  Shell.json ("fit" :: fit @ [ "--fix"; "d=0" ]), Shell.json ("fit" :: fit @ [ "--model"; "gnar" ])
              for name in [ "loglik"; "bic"; "parameters" ] do
                  near 1e-6 (held?fit.GetProperty(name).GetDouble()) (gnar?fit.GetProperty(name).GetDouble()) name
              Expect.hasLength (items held?fit?``fixed``) 12 "fixed"
          }
          test "--maximise gives the fit that select ranks" {
              let flags = fit @ [ "--model"; "gnar"; "--method"; "conditional"; "--stages"; "1"; "--alpha"; "global" ]
              let winner = (Shell.json ("select" :: flags))?winner
              Expect.equal (rows (Shell.json ("fit" :: flags @ [ "--maximise" ]))?beta) (rows winner?beta) "beta"
              Expect.notEqual (rows (Shell.json ("fit" :: flags))?beta) (rows winner?beta) "least squares"
          }
          test "--start resumes a saved fit, and --vcov writes its covariance" {
              inFolder (fun folder ->
                  let model, vcov = Path.Join(folder, "model.json"), Path.Join(folder, "vcov.csv")
                  let first = Shell.json ("fit" :: fit @ [ "--out"; model ])
                  let again = Shell.json ("fit" :: fit @ [ "--start"; model; "--vcov"; vcov ])
                  near 1e-6 (again?fit?loglik.GetDouble()) (first?fit?loglik.GetDouble()) "loglik"
                  Expect.equal (again?fit?optimiser?iterations.GetInt32()) 0 "steps"
                  let table = cells vcov
                  Expect.equal (List.transpose table) table "square and symmetric, names included"
                  Expect.equal table.Head[..2] [ "coefficient"; "alpha1"; "beta1.1" ] "names"
                  near
                      1e-12
                      (sqrt (number (table[2][2])))
                      (rows again?fit?standardErrors?beta).Head.Head
                      "standard error")
          }
          test "test warns of a graph that was found from the same rows" {
              let result = Shell.run [ "test"; path "wind_train.csv"; "--graph"; "search"; "--network" ]
              Expect.stringContains result.Error "chosen to suit this data" "warning"
          }
          test "test answers both questions, or the ones that it is asked" {
              Expect.isMatch
                  (Shell.output ("test" :: fit))
                  @"(?s)Is there long memory\? .*Likelihood-ratio.*Does the network matter\? .*Wald"
                  "answers"
              let asked flags =
                  [ for found in items (Shell.json ("test" :: fit @ flags))?tests ->
                        found?question.GetString(), found?restrictions.GetInt32() ]
              Expect.equal (asked [ "--memory" ]) [ "memory", 12 ] "memory"
              Expect.equal (asked [ "--model"; "gnar"; "--stages"; "2" ]) [ "network", 2 ] "no memory"
              Expect.equal
                  (asked [ "--restrict"; "d = d[DUB]"; "--restrict"; "beta = 0" ])
                  [ "restrictions", 12 ]
                  "restrictions"
          }
          test "forecast --paths writes a row for each path, time and node" {
              inFolder (fun folder ->
                  let file, command =
                      Path.Join(folder, "paths.csv"),
                      "forecast" :: known @ [ "--horizon"; "2"; "--paths"; "3"; "--seed"; "5" ]
                  Expect.hasLength
                      (rows (Shell.json (command @ [ "--out"; file ]))?mean)
                      2
                      "the forecast is still printed"
                  let table = cells file
                  Expect.equal (table.Head, table.Length) ([ "path"; "time"; "node"; "value" ], 31) "shape"
                  Expect.equal (List.last table).[..2] [ "3"; "202"; "n5" ] "last row"
                  Expect.equal (Shell.output command) (File.ReadAllText file) "printed"
                  Expect.equal
                      (items (Shell.json command)?paths |> List.collect rows |> List.concat)
                      [ for row in table.Tail -> number row[3] ]
                      "JSON")
          }
          test "inspect and loglik give the core's spectrum, filter and gradient" {
              let core, shown =
                  model "exact/fignar_dgp1.model.json",
                  Shell.json ("inspect" :: known.Tail @ [ "--spectrum"; "4"; "--filter"; "1" ])
              let last name = matrix (rows (List.last (items name)))
              Expect.equal (numbers shown?frequencies) [ for k in 1..4 -> Math.PI * float k / 4.0 ] "frequencies"
              let density = (Lmn.Core.Model.spectralDensity (Math.PI / 4.0) core |> ok)[0, 3]
              near 1e-12 (matrix (rows (items shown?spectralDensity).Head?imaginary)).[0, 3] density.Imaginary "density"
              matrixNear 1e-12 (last shown?coherence) (Lmn.Core.Model.coherence Math.PI core |> ok) "coherence"
              matrixNear 1e-12 (last shown?whiteningFilter) (Lmn.Core.Model.whiteningFilter 1 core |> ok).[1] "filter"
              let slopes =
                  [ for row in items (Shell.json ("loglik" :: known @ [ "--gradient" ]))?gradient ->
                        row?coefficient.GetString(), row?derivative.GetDouble() ]
              Expect.equal
                  slopes
                  (Lmn.Core.Likelihood.gradient Lmn.Core.Method.Exact core (panel "exact/fignar_dgp1.csv") |> ok)
                  "gradient"
          }
          for words, arguments in
              [ [ "NAME=VALUE" ], "fit" :: fit @ [ "--fix"; "d" ]
                [ "two values" ], "fit" :: fit @ [ "--fix"; "d=0"; "--fix"; "d=0.1" ]
                [ "'d[Cork]'"; "'d[RPT]'" ], "fit" :: fit @ [ "--fix"; "d[Cork]=0" ]
                [ "stationary"; "--start" ], "fit" :: fit @ [ "--fix"; "alpha1=2" ]
                [ "--vcov has no effect" ], "fit" :: fit @ [ "--vcov"; "v.csv"; "--standard-errors"; "none" ]
                [ "no estimated d or beta" ], [ "test"; path "wind_train.csv"; "--model"; "gnar" ]
                [ "--mean estimated" ], "test" :: fit @ [ "--restrict"; "mean = 0" ]
                [ "--seed 1" ], "forecast" :: known @ [ "--horizon"; "2"; "--paths"; "3" ]
                [ "--spectrum is 0" ], "inspect" :: known.Tail @ [ "--spectrum"; "0" ] ] do
              test $"refused: {words.Head}" { Shell.fails words arguments } ]
