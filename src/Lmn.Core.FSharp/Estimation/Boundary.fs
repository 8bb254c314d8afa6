namespace Lmn.Core

open MathNet.Numerics
open MathNet.Numerics.Distributions

/// How a hypothesis is tested.
[<RequireQualifiedAccess>]
type TestKind =
    /// By the distance of the estimates from it, in standard errors.
    | Wald
    /// By twice the log-likelihood that it costs.
    | LikelihoodRatio

/// The null distribution of a test that puts some d at 0, the end of their range. Were they free to go below, their
/// estimates would be Z ~ N(μ, V). As it is they are the point d ≥ 0 nearest to Z in the metric M = ((H⁻¹)_dd)⁻¹. The
/// likelihood ratio is dᵀM d, and Wald's statistic dᵀV⁻¹d. Either is a mixture of χ², by how many d are above 0.
[<RequireQualifiedAccess>]
module internal Boundary =
    /// With this probability the statistic is a multiple of χ², with this mean.
    type private Component = { Probability: float; Positive: int; Expected: float }

    let chiSquaredTail (freedom: float) (value: float) : float =
        SpecialFunctions.GammaUpperRegularized(0.5 * freedom, 0.5 * max 0.0 value)

    /// Estimating levels takes slow variation out of the data, which lowers d by about (log T) / T. That is a large
    /// part of its standard error. The expected score is b = ½ ∂ log det M, with M the levels' information (Cox and
    /// Reid), which is the mean slope of ½ ‖Π X δ‖² over levels δ ~ N(0, M⁻¹). This gives H⁻¹ b.
    let private drift (problem: Problem) (s: Sensitivity) =
        let layout, b = problem.Layout, Mat(s.H.Size, 1)
        let estimated = Array.init s.H.Size (fun a -> layout.Levels.Has a && layout.IsFree a)
        let count = estimated |> Array.filter id |> Array.length
        for solve in (if count = 0 then [] else Option.toList (Symmetric.solver estimated s.H)) do
            let normals, gradient = Normals 1, Gradient s.Filtering.Process
            let probe _ =
                use scratch = new Scratch()
                let filters = Filters(scratch, s.Filtering.Process, problem.Rows, s.Filtering.IsScaled)
                let delta, x = Mat(s.H.Size, 1), scratch.Zeros(problem.Nodes, problem.Rows)
                for jacobian in s.Jacobians do
                    let score = Product.times jacobian.Rows (normals.Next(problem.Rows, 1))
                    jacobian.Indices |> Array.iteri (fun a place -> delta[place, 0] <- delta[place, 0] + score[a, 0])
                solve delta
                Columns.subtract problem.Columns (fun c -> delta[layout.Levels.First + c, 0]) x
                let filtered = filters.Run x
                let weighted = scratch.Copy filtered.Output
                Columns.mask problem.Observed weighted
                Sigma.solve s.Weighting weighted
                Columns.mask problem.Observed weighted
                filters.Pull(filtered, weighted, gradient)
                if filters.IsScaled then
                    for i in 0 .. problem.Nodes - 1 do
                        gradient.AddD(i, -0.5 * filters.Differencing.LogDeterminantSlope i)
                Mat.dot weighted filtered.Output
            // The squares have a known mean, the number of levels. Dividing by their sum removes most of the noise.
            let squares = Array.init 32 probe |> Array.sum
            Mat.add (float count / squares) (Mat.column (Layout.pull layout gradient (fun () -> [||]))) b
        s.Solve b
        b

    /// The least (d − z)ᵀ M (d − z) over d ≥ 0, by coordinate descent.
    let private project (m: Mat) (z: float[]) =
        let d = Array.map (max 0.0) z
        let slope = (Product.times m (Mat.column (Vec.subtract d z))).Data
        let mutable sweeps, gain = 0, infinity
        while gain > 1e-6 && sweeps < 1000 do
            Cancellation.check ()
            sweeps <- sweeps + 1
            gain <- 0.0
            for a in 0 .. d.Length - 1 do
                let step = max -d[a] (-slope[a] / m[a, a])
                if step <> 0.0 then
                    d[a] <- d[a] + step
                    gain <- gain + m[a, a] * step * step
                    Simd.addScaled step (m.Row a) (System.Span slope)
        d

    /// From seeded draws of Z = μ + L g, or for a single d in closed form.
    let private mixture (mu: float[]) (root: Cholesky) (m: Mat) (metric: Mat) =
        if mu.Length = 1 then
            let sd = root.Square[0, 0]
            let shift = mu[0] / sd
            let above = Normal.CDF(0.0, 1.0, shift)
            let squared = 1.0 + shift * shift + shift * Normal.PDF(0.0, 1.0, shift) / above
            [| { Probability = above; Positive = 1; Expected = squared * sd * sd * metric[0, 0] }
               { Probability = 1.0 - above; Positive = 0; Expected = 0.0 } |]
        else
            let count = max 400 (20_000 / mu.Length)
            let draws = Mat.copy (Cholesky.multiply root (Normals(1).Next(mu.Length, count))).T
            Work.map (100.0 * float count * float mu.Length ** 2.0) count (fun k ->
                let d = project m (Vec.addScaled 1.0 mu (draws.Row(k).ToArray()))
                Array.sumBy sign d, Vec.dot d (Product.times metric (Mat.column d)).Data)
            |> Array.groupBy fst
            |> Array.map (fun (positive, found) ->
                { Probability = float found.Length / float count
                  Positive = positive
                  Expected = Array.averageBy snd found })

    /// The p-value of a statistic that puts the d at these places at 0, and makes this many other restrictions.
    /// The point's levels are joint.
    let tail (kind: TestKind) (point: Evaluated) (places: int[]) (others: int) (statistic: float) : float =
        use scratch = new Scratch()
        let orSingular (result: 'T option) =
            result
            |> Option.defaultWith (fun () ->
                refuse
                    ErrorKind.Data
                    "The data does not determine every d, so they cannot be tested."
                    $"Fit fewer parameters, or one d for all nodes ({Remedy.GlobalD}).")
        let s = Sensitivity.create scratch (LeastSquares.isScaled point.Problem) point |> orSingular
        let inverse = Sensitivity.inverse s places
        let v =
            if point.Problem.Settings.StandardErrors.IsClassical then
                inverse
            else
                Sensitivity.sandwich s 0 places
        // With more nodes than rows the sandwich is singular.
        let root =
            Mat.init v.Rows v.Rows (fun a b -> if a = b then v[a, a] * (1.0 + 1e-10) else v[a, b])
            |> Cholesky.overwrite
            |> orSingular
        let m = Cholesky.factor inverse |> orSingular |> Cholesky.inverse
        let beyond (part: Component) =
            let freedom, mean = float (part.Positive + others), part.Expected + float others
            if mean > 0.0 then
                part.Probability * chiSquaredTail freedom (statistic * freedom / mean)
            else
                0.0
        if statistic <= 0.0 then
            1.0
        else
            mixture
                (Mat.rows places (drift point.Problem s)).Data
                root
                m
                (if kind.IsWald then Cholesky.inverse root else m)
            |> Array.sumBy beyond
