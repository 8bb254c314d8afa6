/// Networks with a β for each node, a common term, links and groups, against the vector model with the same matrices.
module ExtendedNetworkTests

open System
open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

let private n, rows = 5, 30
let private nodes = Graph.fiveNet.Nodes

/// A network of two lags with a random choice of the extensions, and its matrices from their definition.
let private extended (seed: int) =
    let random = Random seed
    let chance () = random.Next 2 = 0
    let grouped, value = chance (), fun () -> 0.16 * random.NextDouble() - 0.08
    let values () =
        let own = Array.init n (fun _ -> value ())
        if grouped then List.init n (fun i -> own[i % 2])
        elif chance () then List.ofArray own
        else [ own[0] ]
    let alpha, beta = [ values (); values () ], [ [ values (); values () ]; [ values () ] ]
    let common = if random.Next 4 > 0 then [ values (); values () ] else []
    let links =
        [ for i, l in List.allPairs [ 0 .. n - 1 ] [ 0 .. n - 1 ] do
              if i <> l && random.Next 4 = 0 then
                  i, l, value () ]
    let network =
        Network.create Graph.fiveNet alpha beta
        |> Network.withCommon common
        |> Network.withLinks [ for i, l, x in links -> Link.create nodes[l] nodes[i] x ]
        |> Network.withGroups
            (Map(nodes |> List.mapi (fun i node -> node, $"g{i % 2}")))
            (if grouped then [ Role.Alpha; Role.Beta; Role.D ] else [])
    let stages = Definition.stageWeights Graph.fiveNet ""
    let cell j i l =
        (if i = l then Definition.at i alpha[j] else 0.0)
        + List.sum (beta[j] |> List.mapi (fun r each -> Definition.at i each * stages[r][i, l]))
        + (if common.IsEmpty then 0.0 else Definition.at i common[j] / float n)
        + List.sum
            [ for target, source, x in links do
                  if (j, target, source) = (0, i, l) then
                      x ]
    let d, last = values () |> List.map (fun x -> 0.2 + 2.0 * x), chance ()
    let noise = if chance () then equicorrelated n 0.4 else Noise.Variances [ 1.5 ]
    let matrices = [ for j in 0..1 -> Definition.rowsOf (Definition.square n (cell j)) ]
    let model (parameters: Parameters) = Model.create { parameters with Noise = noise } |> ok
    model (Parameters.extended (if last then Family.Gnarfi else Family.Fignar) nodes network d),
    model (Parameters.vector (if last then Family.Varfi else Family.Fivar) nodes matrices d)

let private cases = Any.triple Any.seed (Any.oneOf [ Method.Exact; Method.Conditional ]) Any.flag

let private data seed withGaps (model: Model) =
    Simulation.run rows seed model |> ok |> (if withGaps then holed 0.1 false seed else id)

[<Tests>]
let tests =
    testList
        "extended networks"
        [ law "have the likelihood, forecasts and draws of the vector model" 40 cases (fun (seed, method, withGaps) ->
              let network, vector = extended seed
              let panel = data seed withGaps network
              let loglik model = Likelihood.evaluate method Engine.Fast model panel |> ok
              near 1e-7 (loglik network) (loglik vector) "loglik"
              near 1e-9 network.SpectralRadius vector.SpectralRadius "radius"
              matrixNear 1e-8 (Panel.values (data seed false network)) (Panel.values (data seed false vector)) "draw"
              let settings =
                  { Forecast.settings 3 with
                      Method = if method.IsExact then ForecastMethod.Expectation else ForecastMethod.Recursive }
              let ours, theirs = Forecast.run settings network panel |> ok, Forecast.run settings vector panel |> ok
              matrixNear 1e-6 ours.Mean theirs.Mean "mean"
              matrixNear 1e-6 ours.StandardDeviation theirs.StandardDeviation "sd")

          law "have a gradient in each named coefficient" 10 cases (fun (seed, method, withGaps) ->
              let model, _ = extended seed
              let panel, table = data seed withGaps model, Coefficient.table model
              for row, (label, slope) in
                  List.zip table (Likelihood.gradient method model panel |> ok)
                  |> List.distinctBy (fst >> _.Name >> Seq.truncate 7 >> Seq.toList) do
                  let at step =
                      Likelihood.evaluate
                          method
                          Engine.Fast
                          (Coefficient.set label (row.Estimate + step) model |> ok)
                          panel
                      |> ok
                  near (1e-4 * (1.0 + abs slope)) slope ((at 1e-5 - at -1e-5) / 2e-5) label)

          law "a matrix with ties is solved as the dense one" 60 (Any.pair Any.seed Any.flag) (fun (seed, centred) ->
              let random, size = Random seed, 14
              let block (indices: int[]) =
                  { Indices = indices
                    Values = Product.gram (Mat.ofMatrix (Matrix<float>.Build.Random(indices.Length, 9, random.Next()))) }
              let tie (members: int[]) isCentred =
                  { Members = members
                    Precisions = members |> Array.map (fun _ -> 0.1 + 5.0 * random.NextDouble())
                    IsCentred = isCentred }
              let h =
                  { Size = size
                    Blocks =
                      [| block [| 0; 1; 2; 3; 12 |]
                         block [| 4; 5; 3; 6; 12 |]
                         block [| 7; 8; 9; 12; 10 |]
                         Blocks.single 1 2.0
                         Blocks.single 11 1.0
                         Blocks.single 13 3.0 |]
                    Ties = [| tie [| 0; 4; 7; 3; 11 |] true; tie [| 1; 2; 8 |] centred |] }
              let dense = CreateMatrix.Dense<float>(size, size)
              for part in h.Blocks do
                  for (a, i), (b, l) in Seq.allPairs (Seq.indexed part.Indices) (Seq.indexed part.Indices) do
                      dense[i, l] <- dense[i, l] + part.Values[a, b]
              for each in h.Ties do
                  let members = Seq.zip each.Members each.Precisions
                  for (i, p), (l, q) in Seq.allPairs members members do
                      dense[i, l] <-
                          dense[i, l] + (if i = l then p else 0.0)
                          - (if each.IsCentred then p * q / Array.sum each.Precisions else 0.0)
              let x, free =
                  Array.init size (fun _ -> random.NextDouble()), Array.init size (fun _ -> random.Next 6 > 0)
              allNear 1e-10 (Symmetric.multiply h x) (dense * CreateVector.Dense x) "product"
              let inverse =
                  (dense.MapIndexed(fun i l value ->
                      if free[i] && free[l] then value
                      elif i = l then 1e30
                      else 0.0))
                      .Inverse()
              let factors, solved = (Condensed.factor free h).Value, Array.copy x
              Condensed.solve factors (Mat.column solved)
              allNear 1e-7 solved (inverse * CreateVector.Dense x) "solution"
              allNear 1e-7 (Condensed.variances factors) (inverse.Diagonal()) "variances") ]
