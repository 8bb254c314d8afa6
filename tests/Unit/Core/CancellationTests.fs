/// Cancellation reaches inside a computation. How soon it does is measured by the benchmark.
module CancellationTests

open System
open System.Threading
open Expecto
open Lmn.Core

let private model = lazy (Model.create (dgp1 Family.Fignar) |> ok)
let private spec = Spec.fignar Graph.fiveNet [ 1 ]
let private holed =
    lazy (draw 200 1 (dgp1 Family.Fignar) |> remap (fun t i x -> if (t + 3 * i) % 7 = 0 then nan else x))
let private fit = lazy (Fit.run spec holed.Value |> ok)

/// The token is cancelled once the call has begun, so only a check inside it can stop it.
let private stops name (call: unit -> 'T) =
    test $"{name} stops" {
        use source = new CancellationTokenSource()
        fit.Force() |> ignore
        model.Force() |> ignore
        Expect.throwsT<OperationCanceledException>
            (fun () ->
                Monitor.cancellable source.Token (fun () ->
                    source.Cancel()
                    call () |> ignore))
            "cancelled"
    }

[<Tests>]
let tests =
    testList
        "cancellation"
        [ stops "a likelihood with gaps" (fun () -> Likelihood.exact model.Value holed.Value)
          stops "the Levinson engine" (fun () ->
              Likelihood.evaluate Method.Exact Engine.Levinson model.Value (Panel.interpolate holed.Value |> ok))
          stops "a forecast" (fun () -> Forecast.ahead 5 fit.Value)
          stops "an imputation" (fun () -> Imputation.run model.Value holed.Value)
          stops "a simulation" (fun () -> Simulation.run 100 1 model.Value)
          stops "a set of paths" (fun () -> Paths.ahead 5 10 1 fit.Value)
          stops "an autocovariance" (fun () -> Model.autocovariances 50 model.Value)
          stops "a test" (fun () -> Hypothesis.longMemory fit.Value)
          stops "a diagnosis" (fun () -> Diagnosis.run Diagnosis.settings fit.Value)
          stops "a check of stationarity" (fun () -> Model.create (dgp1 Family.Gnarfi))
          test "a fit cancelled at its last step skips the standard errors" {
              let steps = ref 0
              Fit.runWith { Monitor.silent with Report = fun progress -> steps.Value <- progress.Done } spec holed.Value
              |> ok
              |> ignore
              use source = new CancellationTokenSource()
              let report (progress: Progress) =
                  if progress.Done = steps.Value then
                      source.Cancel()
              Expect.throwsT<OperationCanceledException>
                  (fun () -> Fit.runWith { Cancellation = source.Token; Report = report } spec holed.Value |> ignore)
                  "cancelled"
          }
          test "every thread of a parallel loop answers to the token" {
              use source = new CancellationTokenSource()
              let seen =
                  Monitor.cancellable source.Token (fun () ->
                      Work.map infinity 64 (fun _ ->
                          Thread.Sleep 1
                          Cancellation.tokens ()))
              Expect.allEqual seen [ source.Token ] "tokens"
              Expect.isEmpty (Cancellation.tokens ()) "afterwards"
          }
          test "a cancelled computation is not remembered" {
              let calls = ref 0
              let memo =
                  Memo(
                      1,
                      fun key ->
                          calls.Value <- calls.Value + 1
                          if calls.Value = 1 then raise (OperationCanceledException()) else key + 1
                  )
              Expect.throwsT<OperationCanceledException> (fun () -> memo[1] |> ignore) "first"
              Expect.equal (memo[1], memo[1], calls.Value) (2, 2, 2) "later"
          } ]
