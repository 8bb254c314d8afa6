/// Between the C# classes and the core's values.
module BridgeTests

open System
open Expecto
open Lmn.Bridge
open Lmn.Core

let private data = lazy (Lmn.IrishWind.Training.Slice(0, 300))
let private tree = Lmn.IrishWind.SpanningTree

[<Tests>]
let tests =
    testList
        "bridge"
        [ test "a fit by the core saves the file that the same fit in C# does" {
              let rain =
                  Lmn.Regressors
                      .Common(Lmn.IrishWind.Speeds.Select [ "MAL" ])
                      .And(Lmn.Regressors.PerNode("gust", Lmn.IrishWind.Speeds))
              let spec =
                  Lmn
                      .Gnarfi(
                          tree,
                          Seasons = [ Lmn.Season 7.0 ],
                          Regressors = rain,
                          RegressorSharing = Lmn.Sharing.Global
                      )
                      .WithFixed("d[DUB]", 0.1)
              let theirs, ours =
                  spec.Fit data.Value,
                  (Fit.run (CoreBridge.ToCore spec) (data.Value.ToCore rain) |> ok).FromCore data.Value.Time
              let timeless (fit: Lmn.FitResult) =
                  Text.RegularExpressions.Regex.Replace(fit.Model.ToJson(), "\"seconds\": [^,]*", "")
              Expect.equal (timeless ours) (timeless theirs) "model file"
              let future = Lmn.ForecastOptions(FutureRegressors = rain)
              Expect.equal (ours.Forecast(2, future).ToJson()) (theirs.Forecast(2, future).ToJson()) "forecast"
              Expect.equal
                  (Lmn.Report.Of(ours).Plots.Count)
                  (Lmn.Report.Of(theirs).Plots.Count - 1)
                  "all but the forecast, whose regressors are not known"
              Expect.equal (theirs.ToCore()).Model (ours.Model.ToCore()) "the core's model"
          }
          test "a fit to a slice keeps its seasons on the calendar" {
              let later = Panel.slice 103 150 (data.Value.ToCore()) |> ok
              let fit = Fit.run (Spec.gnar (tree.ToCore()) [ 1 ] |> Spec.withSeason 30.0 1 Global) later |> ok
              let saved = Lmn.Model.Parse((fit.FromCore data.Value.Time).Model.ToJson())
              let rows = data.Value.Slice(103, 150)
              Expect.sequenceEqual (fit.FromCore data.Value.Time).Data.Time.Labels rows.Time.Labels "times"
              matrixNear 1e-12 (saved.Forecast(rows, 3).Mean) (Forecast.ahead 3 fit |> ok).Mean "forecast"
              near 1e-9 (Likelihood.exact (saved.ToCore()) (rows.ToCoreFor saved) |> ok) fit.LogLikelihood "loglik"
              TempFiles.rejected [ "steps 103 to 252"; "whole panel" ] (fun () -> fit.FromCore rows.Time)
          }
          test "graphs, panels and models go there and back" {
              let model = Model.create (dgp1 Family.Gnarfi) |> ok
              Expect.equal (Lmn.Model.Parse(model.FromCore().ToJson()).ToCore()) model "model"
              Expect.equal (tree.ToCore().FromCore()) tree "graph"
              Expect.equal
                  (TempFiles.written (data.Value.ToCore().FromCore data.Value.Time).Write)
                  (TempFiles.written data.Value.Write)
                  "panel"
          } ]
