module StationarityTests

open Expecto
open FsCheck.FSharp
open Lmn.Core

let private radius = Case.parameters >> Definition.radius

/// With a radius that can be scaled to any other.
let private cases (scope: Scope) =
    Cases.within { scope with MinLags = 1; MaxCells = 8 } |> Arb.filter (fun case -> radius case > 0.05)

/// A double root moves by √ε under rounding.
let private tolerance = 10.0 * sqrt Rounding.epsilon

/// The largest Σ_j (|α_ij| + Σ_rc |β_jrc|), or the largest absolute row sum.
let private rowSum (case: Case) =
    let share i =
        function
        | Network(alpha, beta) -> abs (Definition.at i alpha) + List.sumBy abs beta
        | Free rows -> List.sumBy abs rows[i]
    List.max [ for i in 0 .. case.Nodes.Length - 1 -> List.sumBy (share i) case.Lags ]

[<Tests>]
let tests =
    testList
        "stationarity"
        [ law
              "a model is accepted exactly when its eigenvalues are inside the unit circle"
              300
              (Any.pair (cases Scope.dense) (Any.oneOf [ 0.5; 2.0; 0.99; 1.01; 0.9999; 1.0001; 0.999999; 1.000001 ]))
              (fun (case, target) ->
                  let moved = Case.damp (target / radius case) case
                  let made = Model.create (Case.parameters moved)
                  if radius moved < 1.0 then
                      near tolerance (ok made).SpectralRadius (radius moved) "radius"
                  else
                      refused ErrorKind.Model [ "stationary" ] made)

          law
              "scaling A_j by c^j scales the radius by |c|"
              100
              (Any.pair (cases Scope.dense) (Any.number -1.0 1.0))
              (fun (case, c) ->
                  near
                      tolerance
                      (Case.model (Case.damp c case)).SpectralRadius
                      (abs c * (Case.model case).SpectralRadius)
                      "radius")

          law
              "the sufficient condition is the paper's, and implies stationarity"
              150
              (Any.pair (cases Scope.dense) (Any.oneOf [ 0.5; 0.999; 1.001 ]))
              (fun (case, sum) ->
                  let factor = sum / rowSum case
                  let moved = Case.mapLags (fun _ value -> factor * value) case
                  if sum < 1.0 then
                      Expect.isLessThan (radius moved) 1.0 "eigenvalues"
                  if radius moved < 0.9999 then
                      Expect.equal (Case.model moved).MeetsSufficientCondition (sum < 1.0) "condition") ]
