module SpectrumTests

open System
open System.Numerics
open Expecto
open Lmn.Core
open MathNet.Numerics.Integration
open MathNet.Numerics.LinearAlgebra

/// Gauss-Legendre points and weights on (0, π), in panels that shrink towards the pole at 0. With d ≤ 0.4 the part
/// below the last, at 1e-50, is of the order of 1e-10.
let private quadrature =
    [ for k in 103..-1..1 -> Math.PI / 24.0 * 3.0 ** float -k ]
    @ [ for k in 1..24 -> Math.PI * float k / 24.0 ]
    |> List.pairwise
    |> List.collect (fun (low, high) ->
        let rule = GaussLegendreRule(low, high, 8) in List.ofArray (Array.zip rule.Abscissas rule.Weights))

let private frequencies = Any.number 0.0001 3.1415

[<Tests>]
let tests =
    testList
        "spectrum"
        [ law
              "the spectral density integrates to Γ(h)"
              25
              (Any.pair (Cases.within Scope.estimable) (Any.oneOf [ 0; 1; -1; 5; -3 ]))
              (fun (case, h) ->
                  let model = Case.model case
                  let term (omega, weight) =
                      ((Model.spectralDensity omega model |> ok)
                       * Complex.FromPolarCoordinates(2.0 * weight, float h * omega))
                          .Real()
                  let size = (Model.autocovariance 0 model |> ok).L2Norm()
                  matrixNear
                      (1e-7 * size)
                      (quadrature |> List.map term |> List.reduce (+))
                      (Model.autocovariance h model |> ok)
                      "Γ(h)")

          law
              "it is Hermitian, and its conjugate at −ω"
              40
              (Any.pair (Cases.within Scope.complete) frequencies)
              (fun (case, omega) ->
                  let at omega = Model.spectralDensity omega (Case.model case) |> ok
                  let f = at omega
                  for other in [ f.ConjugateTranspose(); (at -omega).Conjugate() ] do
                      near (1e-10 * f.FrobeniusNorm()) ((f - other).FrobeniusNorm()) 0.0 "difference")

          // D(z) scales each node of FIGNAR's autoregression, which leaves coherences alone.
          law
              "the coherence is that of A(z)⁻¹ Σ A(z)⁻ᴴ"
              40
              (Any.pair (Cases.within { Scope.complete with Families = [ Family.Fignar; Family.Fivar ] }) frequencies)
              (fun (case, omega) ->
                  let parameters = Case.parameters case
                  let a =
                      Definition.lagMatrices parameters
                      |> List.mapi (fun j lag ->
                          lag.ToComplex() * Complex.FromPolarCoordinates(1.0, -omega * float (j + 1)))
                      |> List.fold (-) ((Definition.identity case.Nodes.Length).ToComplex())
                  let f = a.Inverse() * (Definition.sigma parameters).ToComplex() * a.Inverse().ConjugateTranspose()
                  let expected =
                      Definition.square f.RowCount (fun i l ->
                          f[i, l].Magnitude ** 2.0 / (f[i, i].Real * f[l, l].Real))
                  matrixNear 1e-9 (Model.coherence omega (Case.model case) |> ok) expected "coherence")

          law
              "the covariance of T rows has Γ(t − s) in block (t, s)"
              30
              (Cases.within { Scope.complete with MaxCells = 60 })
              (fun case ->
                  let model = Case.model case
                  let expected = Dense.covariance case.Rows model
                  matrixNear (1e-12 * expected.L1Norm()) (Model.covariance case.Rows model |> ok) expected "covariance") ]
