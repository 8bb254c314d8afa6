/// Standard errors against their formulas, with the derivatives of the residuals taken by finite differences.
module StandardErrorTests

open Expecto
open FsCheck.FSharp
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

/// D(L) for one node, with zeros before the first row.
let private plain rows d =
    let pi = Definition.fractionalWeights d rows
    fun (x: Vector<float>) -> CreateVector.Dense(rows, fun t -> Seq.sum (seq { for j in 0..t -> pi[j] * x[t - j] }))

/// In its place, the standardised prediction errors of stationary fractional noise, by the Durbin-Levinson recursion
/// from its partial autocorrelations d / (t − d).
let private stationary rows d (x: Vector<float>) =
    let next (weights: float[], variance) t =
        let partial = d / (float t - d)
        Array.append (Array.map2 (fun a b -> a - partial * b) weights (Array.rev weights)) [| partial |],
        variance * (1.0 - partial * partial)
    let gamma = MathNet.Numerics.SpecialFunctions.Gamma
    let first = gamma (1.0 - 2.0 * d) / gamma (1.0 - d) ** 2.0
    Array.scan next ([||], first) [| 1 .. rows - 1 |]
    |> Array.mapi (fun t (weights, variance) ->
        (x[t] - Array.sum (weights |> Array.mapi (fun j weight -> weight * x[t - 1 - j]))) / sqrt variance)
    |> CreateVector.Dense

/// Rows × nodes, after both filters.
let private filtered difference (x: Matrix<float>) (parameters: Parameters) =
    let rows, n = x.RowCount, x.ColumnCount
    let autoregress (y: Matrix<float>) =
        Definition.lagMatrices parameters
        |> List.mapi (fun j a -> CreateMatrix.Dense(j + 1, n).Stack(y.SubMatrix(0, rows - j - 1, 0, n) * a.Transpose()))
        |> List.fold (-) y
    let differenceAll (y: Matrix<float>) =
        CreateMatrix.DenseOfColumnVectors
            [ for i in 0 .. n - 1 -> (difference rows (Definition.at i parameters.D) (y.Column i): Vector<float>) ]
    x.MapIndexed((fun _ i value -> value - Definition.at i parameters.Mean), Zeros.Include)
    |> if Definition.differencesLast parameters then
           autoregress >> differenceAll
       else
           differenceAll >> autoregress

/// The parameters with each of A, d and the mean moved in turn, in the order of the table.
let private nudged step (parameters: Parameters) =
    let each = Any.changeOne (fun value -> [ value + step ])
    let lags =
        match parameters.Autoregression with
        | Autoregression.Free matrices -> Any.changeOne (Any.changeOne each) matrices |> List.map Autoregression.Free
        | Autoregression.Extended _ -> invalidArg "parameters" "The cases have only the paper's networks."
        | Autoregression.Network(graph, alpha, beta) ->
            List.zip alpha beta
            |> Any.changeOne (fun (a, b) -> [ for moved in each a -> moved, b ] @ [ for moved in each b -> a, moved ])
            |> List.map (fun moved -> Autoregression.Network(graph, List.map fst moved, List.map snd moved))
    [ for moved in lags -> { parameters with Autoregression = moved } ]
    @ [ for moved in each parameters.D -> { parameters with D = moved } ]
    @ [ for moved in each parameters.Mean -> { parameters with Mean = moved } ]

let private isNoise (row: Coefficient) = row.Role.IsVariance || row.Role.IsCovariance

/// L⁻ᵀ, for Σ = L Lᵀ.
let private whitener (fit: Fit) =
    (Definition.sigma fit.Model.Parameters).Cholesky().Factor.Inverse().Transpose()

/// The derivatives of the standardised residuals, each rows × nodes.
let private slopesOf (fit: Fit) difference =
    let run, parameters = filtered difference (Panel.values fit.Panel), fit.Model.Parameters
    (nudged 1e-5 parameters, nudged -1e-5 parameters)
    ||> List.map2 (fun up down -> (run up - run down) * whitener fit / 2e-5)

let private flat (slopes: Matrix<float> list) =
    CreateMatrix.DenseOfColumnArrays [ for slope in slopes -> slope.ToRowMajorArray() ]

/// The diagonal of G (Σ_t s_t s_tᵀ) G.
let private sandwich (bread: Matrix<float>) (slopes: Matrix<float> list) (e: Matrix<float>) =
    let scores = CreateMatrix.DenseOfColumnVectors [ for slope in slopes -> slope.PointwiseMultiply(e).RowSums() ]
    (scores * bread).PointwisePower(2.0).ColumnSums()

/// For a mean, the average over 32 pairings of rows with residuals, in which each cell meets its node's mean square.
let private paired bread slopes (e: Matrix<float>) =
    let rows = e.RowCount
    let turns =
        [ for k in 0..31 -> CreateMatrix.Dense(rows, e.ColumnCount, fun t i -> e[(t + k * (rows / 32)) % rows, i]) ]
    let scales =
        (turns |> List.map _.PointwisePower(2.0) |> List.reduce (+))
            .MapIndexed(fun _ i sum -> e.Column(i).L2Norm() / sqrt (float rows * sum))
    turns
    |> List.map (fun turned -> sandwich bread slopes (turned.PointwiseMultiply scales))
    |> List.reduce (+)

let private meansAreClassical (fit: Fit) = fit.Spec.StandardErrors.IsClassical || fit.Spec.Variance.IsFull

/// Where the likelihood has a past, the means have the information B = Xᵀ Γ⁻¹ X. Their sandwich has the plain filter's
/// slopes, and for its bread the inverse of the geometric mean of B and their A = JᵀJ.
let private ofMeans (fit: Fit) (covariance: Matrix<float>) =
    let n = fit.Panel.Nodes.Length
    let x = CreateMatrix.Dense(fit.Rows, 1, 1.0).KroneckerProduct(Definition.identity n)
    let b, slopes =
        x.Transpose() * covariance.Cholesky().Solve x, slopesOf fit plain |> List.rev |> List.take n |> List.rev
    let l = (flat slopes).TransposeThisAndMultiply(flat slopes).Cholesky().Factor
    let evd = (l.Inverse() * b * l.Inverse().Transpose()).Evd Symmetricity.Symmetric
    let mean = l * evd.EigenVectors * evd.D.PointwiseSqrt() * (l * evd.EigenVectors).Transpose()
    if meansAreClassical fit then
        b.Inverse().Diagonal().PointwiseSqrt()
    else
        (paired (mean.Inverse()) slopes (Fit.residuals fit * whitener fit)).PointwiseSqrt()

/// The roots of the diagonal of H⁻¹ or of H⁻¹ (Σ_t s_t s_tᵀ) H⁻¹, where H = JᵀJ plus any barrier at d = ½.
let private errors (fit: Fit) isStationary =
    let parameters, n = fit.Model.Parameters, fit.Panel.Nodes.Length
    let rows, slopes =
        fit.Coefficients |> List.filter (isNoise >> not), slopesOf fit (if isStationary then stationary else plain)
    let j = flat slopes
    let barrier (row: Coefficient) =
        if isStationary && row.Role.IsD then
            float (n / parameters.D.Length) * 0.5 / (0.5 - row.Estimate) ** 2.0
        else
            0.0
    let inverse =
        (j.TransposeThisAndMultiply j
         + CreateMatrix.DenseOfDiagonalArray [| for row in rows -> barrier row |])
            .Inverse()
    let e = Fit.residuals fit * whitener fit
    let own, turned = sandwich inverse slopes e, paired inverse slopes e
    rows
    |> List.mapi (fun a row ->
        if fit.Spec.StandardErrors.IsClassical || (row.Role.IsMean && meansAreClassical fit) then
            sqrt inverse[a, a]
        elif row.Role.IsMean then
            sqrt turned[a]
        else
            sqrt own[a])

let private kinds = Any.oneOf [ StandardErrors.Classical; StandardErrors.Sandwich ]

let private fitted (case: Case) method kind =
    let spec = Spec.ofModel (Case.model case) |> Spec.withMean Mean.Estimated |> Spec.withMethod method
    Fit.run (Spec.withStandardErrors kind spec) (Case.panel case) |> ok

let private matches (row: Coefficient) expected =
    if row.OnBoundary then
        Expect.isNone row.StandardError "on a boundary"
    else
        near (1e-6 * expected) (defaultArg row.StandardError nan) expected $"{row.Name} {row.Node}"

let private scope = { Scope.estimable with MaxNodes = 3; MinRows = 70; MaxCells = 210 }

/// Two types of edge can have the same weights, and then neither β has an error.
let private identified limits =
    Cases.within limits
    |> Arb.filter (fun case ->
        let graph = Case.graph case
        match graph.EdgeTypes |> List.collect (Definition.stageWeights graph) with
        | [] -> true
        | weights ->
            (CreateMatrix.DenseOfColumnArrays [ for w in weights -> w.ToRowMajorArray() ]).Rank() = weights.Length)

[<Tests>]
let tests =
    testList
        "standard errors"
        [ law
              "of A, d and the mean come from the derivatives of the residuals"
              40
              (Any.triple (identified scope) (Any.oneOf [ Method.Exact; Method.Conditional ]) kinds)
              (fun (case, drawn, kind) ->
                  // Conditional GNAR has the law of least squares below.
                  let method = if case.Family.IsGnar then Method.Exact else drawn
                  let fit = fitted case method kind
                  let withZeros = errors fit false
                  let whole =
                      if method.IsExact || Definition.differencesLast fit.Model.Parameters then
                          errors fit true
                      else
                          withZeros
                  let means =
                      if method.IsExact then
                          ofMeans fit (Dense.covariance fit.Rows fit.Model) |> Seq.toList
                      elif Definition.differencesLast fit.Model.Parameters && fit.Spec.Variance.IsFull then
                          ofMeans fit (Definition.conditionalCovariance fit.Rows fit.Model.Parameters) |> Seq.toList
                      else
                          whole[whole.Length - case.Nodes.Length ..]
                  let expected = List.take (whole.Length - means.Length) whole @ means
                  // The error of d leaves out the bend that stationarity puts in the likelihood just below ½.
                  for a, row in fit.Coefficients |> List.filter (isNoise >> not) |> List.indexed do
                      matches row (if row.Role.IsD then withZeros[a] else expected[a]))

          law
              "of conditional GNAR are those of ordinary least squares"
              25
              (Any.pair (identified { scope with Families = [ Family.Gnar ]; MinLags = 1 }) kinds)
              (fun (case, kind) ->
                  let spec =
                      Spec.ofModel (Case.model case)
                      |> Spec.withMethod Method.Conditional
                      |> Spec.withVariance Variance.Global
                  let fit = Fit.run (Spec.withStandardErrors kind spec) (Case.panel case) |> ok
                  let parameters, n, p = fit.Model.Parameters, case.Nodes.Length, case.Lags.Length
                  let residuals moved =
                      CreateVector.Dense((filtered plain (Panel.values fit.Panel) moved).ToRowMajorArray()[n * p ..])
                  let e = residuals parameters
                  let design =
                      CreateMatrix.DenseOfColumnVectors
                          [ for moved in nudged 1.0 { parameters with Mean = [] } -> e - residuals moved ]
                  let inverse = (design.TransposeThisAndMultiply design).Inverse()
                  let byRow = (Definition.identity (case.Rows - p)).KroneckerProduct(CreateMatrix.Dense(1, n, 1.0))
                  let scores = byRow * design.MapIndexed(fun a _ value -> value * e[a]) * inverse
                  let covariance =
                      if kind.IsClassical then
                          e * e / float e.Count * inverse
                      else
                          scores.TransposeThisAndMultiply scores
                  for a, row in fit.Coefficients |> List.filter (isNoise >> not) |> List.indexed do
                      matches row (sqrt covariance[a, a]))

          law
              "of Σ are those of a mean of products of residuals"
              30
              (Any.pair (identified scope) kinds)
              (fun (case, kind) ->
                  let fit = fitted case Method.Exact kind
                  let e, sigma, rows = Fit.residuals fit, Definition.sigma fit.Model.Parameters, float case.Rows
                  let all = [ 0 .. case.Nodes.Length - 1 ]
                  let averaged =
                      match fit.Spec.Variance with
                      | Variance.Global -> [ List.zip all all ]
                      | Variance.Individual -> [ for i in all -> [ i, i ] ]
                      | Variance.Full ->
                          [ for i, l in List.allPairs all all |> List.filter (fun (i, l) -> i >= l) -> [ i, l ] ]
                  for row, pairs in List.zip (List.filter isNoise fit.Coefficients) averaged do
                      let spread =
                          if kind.IsClassical then
                              rows * List.sumBy (fun (i, l) -> sigma[i, i] * sigma[l, l] + sigma[i, l] ** 2.0) pairs
                          else
                              e.EnumerateRows()
                              |> Seq.sumBy (fun et ->
                                  List.sumBy (fun (i, l) -> et[i] * et[l] - sigma[i, l]) pairs ** 2.0)
                      matches row (sqrt spread / (rows * float pairs.Length))) ]
