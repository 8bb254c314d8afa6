/// Draws on which a study once found a lower maximum.
module MaximumTests

open Expecto
open Lmn.Core

[<Tests>]
let tests =
    testList
        "Study maxima"
        [ test "a model fits no worse than one inside it, when one node prefers d = 0 and another d near ½" {
              let panel = draw 200 196574854 (dgp1 Family.Gnarfi)
              let fit stages =
                  let spec = Spec.gnarfi Graph.fiveNet stages |> Spec.withAlpha Individual |> Spec.withMean Mean.Zero
                  (Fit.run spec panel |> ok).LogLikelihood
              Expect.isGreaterThan (fit [ 1; 1 ]) (fit [ 1; 0 ] - 1e-4) "the larger model"
          } ]
