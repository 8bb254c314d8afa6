/// A limit is met before the work. Each case has work that would fail in another way, if it came first.
module LimitTests

open System
open System.IO
open Expecto
open Lmn
open TempFiles

let private names count = [ for i in 1..count -> $"n{i}" ]
let private chain count = Graph([ for a, b in List.pairwise (names count) -> Edge(a, b) ])

let private noise nodes rows =
    let random = Random 1
    Panel(names nodes, Array2D.init rows nodes (fun _ _ -> random.NextDouble()))

let private withData nodes rows body =
    inFolder (fun folder ->
        let path = Path.Join(folder, "data.csv")
        (noise nodes rows).Save path
        body path)

[<Tests>]
let tests =
    testList
        "limits first"
        [ test "the pairs that stages join are counted without building the stages" {
              // A chain of n nodes joins n (n − 1) pairs, and 4472 is the most within the limit.
              let tooMany count nodes = Core.Stages.joinTooMany count "" (chain nodes).Inner
              Expect.equal [ tooMany 4472 4472; tooMany 4473 4473; tooMany 4000 4473 ] [ false; true; false ] "chains"
              Expect.equal (chain 4473).Depth 4472 "depth"
          }
          test "describe refuses a graph of too many pairs before it looks at the bandwidth" {
              withData 4500 20 (fun data ->
                  (chain 4500).Save(data + ".edges")
                  Shell.fails
                      [ "needs every stage"; "--columns" ]
                      [ "describe"; data; "--graph"; data + ".edges"; "--bandwidth"; "1" ])
          }
          test "no graph is sought for a model that is too large" {
              // On so few rows the search itself would be refused.
              withData 4000 12 (fun data ->
                  for command in
                      [ [ "fit" ]
                        [ "test" ]
                        [ "select" ]
                        [ "auto"; "--model"; "gnarfi"; "--method"; "exact" ]
                        [ "backtest"; "--origins"; "1" ] ] do
                      Shell.fails [ "The exact computation for 4000 nodes" ] (command @ [ data; "--graph"; "search" ]))
          }
          test "a backtest fits nothing if its forecasts are too large" {
              // The fit would refuse a stage with no graph.
              withData 4000 40 (fun data ->
                  let backtest = [ "backtest"; data; "--method"; "conditional"; "--stages"; "1"; "--origins"; "1" ]
                  Shell.fails [ "--forecast rf" ] backtest
                  Shell.fails
                      [ "Durbin-Levinson"; "--forecast ef" ]
                      (backtest @ [ "--forecast"; "dlf"; "--horizon"; "9" ]))
          }
          test "fit prints nothing if the covariance asked for is too large" {
              withData 12000 12 (fun data ->
                  let fit = [ "fit"; data; "--method"; "conditional"; "--alpha"; "individual"; "--vcov"; data + ".v" ]
                  Shell.fails [ "The covariance of the estimates" ] fit)
          }
          test "inspect checks its later tables before its first" {
              let inspect = [ "inspect"; "--params"; Cases.path "exact/fivar.model.json"; "--autocovariance"; "-1" ]
              Shell.fails [ "The lag is 1000000000" ] (inspect @ [ "--filter"; "1000000000" ])
              Shell.fails [ "--spectrum is" ] (inspect @ [ "--spectrum"; "1000000000" ])
          } ]
