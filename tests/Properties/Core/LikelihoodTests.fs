module LikelihoodTests

open Expecto
open FsCheck.FSharp
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

/// The conditional likelihood by its definition: A(L) x with zeros before row 1, then the density of what should be left.
let private denseConditional (model: Model) (x: Matrix<float>) =
    let n, rows, parameters = x.ColumnCount, x.RowCount, model.Parameters
    let identity = Matrix<float>.Build.DenseIdentity(n * rows)
    let shift j =
        Matrix<float>.Build.Dense(rows, rows, fun t s -> if t - s = j then 1.0 else 0.0)
    let autoregress =
        Model.lagMatrices model
        |> List.mapi (fun j a -> shift(j + 1).KroneckerProduct a)
        |> List.fold (-) identity
    let d i =
        if parameters.D.IsEmpty then 0.0 else parameters.D[min i (parameters.D.Length - 1)]
    let weight i lag =
        [ 1..lag ] |> List.fold (fun pi j -> pi * (float j - 1.0 - d i) / float j) 1.0
    let difference =
        Matrix<float>
            .Build.Dense(
                n * rows,
                n * rows,
                fun a b -> if a >= b && a % n = b % n then weight (a % n) ((a - b) / n) else 0.0
            )
    let noise memory =
        { Parameters.vector Family.Varfi model.Nodes [] memory with Noise = parameters.Noise }
        |> Model.create
        |> ok
    let filter, left =
        match parameters.Family with
        | Family.Gnarfi
        | Family.Varfi -> autoregress, noise parameters.D
        | _ -> autoregress * difference, noise [ 0.0 ]
    let inverse = filter.Inverse()
    Dense.logDensity (inverse * Dense.covariance rows left * inverse.Transpose()) (x.ToRowMajorArray())

/// The gradient in every entry of A, d and Σ and in the data, along a random direction, against central differences.
let private checkGradient (method, (model: Model, panel: Panel), seed: int) =
    let random, proc = System.Random seed, model.Process
    let sample = Sample.create Transform.Identity false None panel
    let jitter count = Array.init count (fun _ -> random.NextDouble() - 0.5)
    let lags = proc.Lags |> Array.map (fun lag -> jitter lag.Values.Length)
    let d = if proc.Order = NoDifference then Array.zeroCreate proc.Nodes else jitter proc.Nodes
    let data = Mat(jitter (proc.Nodes * panel.Rows), proc.Nodes, panel.Rows)
    let width = if proc.Sigma.IsDense then proc.Nodes else 1
    let sigma = Mat(jitter (proc.Nodes * width), proc.Nodes, width)
    if proc.Sigma.IsDense then
        Mat.addTranspose sigma
    let evaluate step (read: Evaluation -> float) =
        use scratch = new Scratch()
        let noise =
            match proc.Sigma with
            | Diagonal variances -> Diagonal(Vec.addScaled step sigma.Data variances)
            | Dense(values, _) ->
                (Sigma.dense (Mat.init proc.Nodes proc.Nodes (fun i l -> values[i, l] + step * sigma[i, l]))).Value
        let moved =
            { proc with
                Lags =
                    proc.Lags |> Array.mapi (fun j lag -> { lag with Values = Vec.addScaled step lags[j] lag.Values })
                D = Vec.addScaled step d proc.D
                Sigma = noise }
        let x = Mat.copy sample.Series
        Mat.add step data x
        read (Sample.evaluate scratch method moved { sample with Series = x })
    let analytic =
        evaluate 0.0 (fun evaluation ->
            let gradient = evaluation.Gradient()
            Array.sum (Array.map2 Vec.dot gradient.Lags lags)
            + Vec.dot gradient.D d
            + Mat.dot gradient.Sigma sigma
            + Mat.dot (evaluation.DataGradient()) data)
    let numeric = (evaluate 1e-5 _.Cost - evaluate -1e-5 _.Cost) / 2e-5
    near (1e-5 * (1.0 + abs numeric)) analytic numeric "directional derivative"

let private methods = Gen.elements [ Method.Exact; Method.Conditional ]

[<Tests>]
let tests =
    testList
        "likelihood"
        [ law "fast equals dense" 150 (Models.withData Models.everyFamily) (fun (model, panel) ->
              near 1e-5 (Likelihood.exact model panel |> ok) (Dense.logLikelihood model (Panel.values panel)) "loglik")

          law "fast equals dense with random gaps" 100 (Models.withGaps Models.everyFamily) (fun (model, panel) ->
              near 1e-5 (Likelihood.exact model panel |> ok) (Dense.logLikelihood model (Panel.values panel)) "loglik")

          law
              "conditional equals its definition"
              60
              (Gen.oneof [ Models.withData Models.everyFamily; Models.withGaps Models.everyFamily ])
              (fun (model, panel) ->
                  near
                      1e-5
                      (Likelihood.conditional model panel |> ok)
                      (denseConditional model (Panel.values panel))
                      "loglik")

          law "levinson and pcg equal fast" 60 (Models.withData Models.everyFamily) (fun (model, panel) ->
              for engine in [ Engine.Levinson; Engine.Pcg ] do
                  near
                      1e-5
                      (Likelihood.evaluate Method.Exact engine model panel |> ok)
                      (Likelihood.exact model panel |> ok)
                      $"{engine}")

          law
              "the gradient equals finite differences"
              200
              (Gen.zip3 methods (Models.withData Models.everyFamily) Models.seed)
              checkGradient

          law
              "the gradient equals finite differences with gaps"
              100
              (Gen.zip3 methods (Models.withGaps Models.everyFamily) Models.seed)
              checkGradient

          law
              "differenced data with gaps has the density of its observed changes"
              40
              (Models.withGaps Models.everyFamily)
              (fun (model, panel) ->
                  let x, n = Panel.values panel, panel.Nodes.Length
                  let changes =
                      [ for i in 0 .. n - 1 do
                            for first, last in
                                [ 0 .. panel.Rows - 1 ]
                                |> List.filter (fun t -> not (System.Double.IsNaN x[t, i]))
                                |> List.pairwise do
                                List.init (n * (panel.Rows - 1)) (fun a ->
                                    if a % n = i && a / n >= first && a / n < last then 1.0 else 0.0),
                                x[last, i] - x[first, i] ]
                  let expected =
                      if changes.IsEmpty then
                          0.0
                      else
                          let sums = matrix (List.map fst changes)
                          Dense.logDensity
                              (sums * Dense.covariance (panel.Rows - 1) model * sums.Transpose())
                              (List.map snd changes |> List.toArray)
                  let differenced = Model.create { model.Parameters with Differenced = true } |> ok
                  near 1e-5 (Likelihood.exact differenced panel |> ok) expected "loglik") ]
