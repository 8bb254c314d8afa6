namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// The evidence against a null hypothesis.
[<Sealed>]
type HypothesisTest
    internal
    (
        hypothesis: string,
        kind: TestKind,
        statistic: float,
        restrictions: int,
        boundary: int,
        p: float,
        warnings: string list
    ) =
    /// What is taken to be true, such as "d = 0".
    member _.Hypothesis: string = hypothesis

    member _.Kind: TestKind = kind

    /// χ² with a degree of freedom for each restriction, unless some are on a boundary.
    member _.Statistic: float = statistic

    /// The number of independent restrictions.
    member _.Restrictions: int = restrictions

    /// How many of them put a d at 0. The p-value then comes from a mixture of χ².
    member _.OnBoundary: int = boundary

    /// The chance of so large a statistic if the hypothesis is true.
    member _.PValue: float = p

    /// Any reason to doubt it.
    member _.Warnings: string list = warnings

    override _.ToString() =
        let name = if kind.IsWald then "Wald" else "Likelihood-ratio"
        let edge = if boundary = 0 then "" else $" ({boundary} on the boundary)"
        let chance = if p < 1e-4 then "p < 0.0001" else $"p = {Text.decimals 4 p}"
        $"""{name} test of {Text.printable hypothesis}: statistic {Text.decimals 2 statistic}, {Text.count restrictions "restriction"}{edge}, {chance}"""

/// Tests of a fit's coefficients.
[<RequireQualifiedAccess>]
module Hypothesis =
    /// A warning if the innovations are taken as independent, and the mean correlation ρ between nodes shows that they
    /// are not: the variance of the sum of N standardised residuals is N (1 + (N − 1) ρ).
    let private correlated (what: string) (fix: string) (fit: Fit) =
        let e, sigma = fit.Residuals, fit.Model.Process.Sigma
        let z =
            Mat.init e.Rows e.Cols (fun i t ->
                if System.Double.IsNaN e[i, t] then 0.0 else e[i, t] / sqrt (Sigma.item sigma i i))
        let sums = Mat.columnSums z
        let excess = Mat.dot sums sums / Mat.dot z z - 1.0
        [ if not sigma.IsDense && excess > 5.0 * sqrt (2.0 / float z.Cols) then
              $"The residuals' correlation between nodes is about {Text.decimals 2 (excess / float (z.Rows - 1))}, and {what} "
              + $"takes it as 0, so the p-value may be too small. Use {fix}, or a full covariance ({Remedy.FullVariance})." ]

    let private ofClassicalErrors (fit: Fit) =
        if fit.Spec.StandardErrors.IsClassical then
            correlated "a classical standard error" $"sandwich errors ({Remedy.StandardErrors})" fit
        else
            []

    /// The mean number of estimates at a node, without those of Σ.
    let private perNode (fit: Fit) =
        let noise = fit.Estimates |> List.filter (fun row -> row.Role.IsVariance || row.Role.IsCovariance)
        max 0.0 (float (fit.Estimates.Length - noise.Length) - fit.Parts.Saved)
        / float fit.Panel.Nodes.Length

    /// Bartlett's factor for a regression of N series with q restrictions, which gives a ratio the mean of its χ².
    let private bartlett (restrictions: int) (fit: Fit) =
        let n = float fit.Panel.Nodes.Length
        let together = if fit.Spec.Variance.IsFull then n else 1.0
        max 0.0 (1.0 - (perNode fit + 0.5 * (together - float restrictions / n + 1.0)) / float fit.Rows)

    /// With q restrictions, a finite sample raises the statistic's mean by about q k / T, for k coefficients at each
    /// node. A sandwich, which estimates a q × q matrix from T rows, adds about 2 q² / T. The deviation is √(2q).
    let private ofFewRows (kind: TestKind) (restrictions: int) (fit: Fit) =
        let q, k = float restrictions, perNode fit
        let bySandwich = kind.IsWald && fit.Spec.StandardErrors.IsSandwich
        let other = if bySandwich then ", or use a likelihood ratio" else ""
        [ if q * (k + (if bySandwich then 2.0 * q else 0.0)) / float fit.Rows > 0.2 * sqrt (2.0 * q) then
              $"""{fit.Rows} rows are few for {Text.count restrictions "restriction"} on this model, so the p-value may be """
              + $"much too small. Test fewer, or fit fewer parameters{other}." ]

    let private requireErrors (layout: Layout) (errors: float option[]) (places: int[]) =
        for place in places |> Array.filter (Array.get errors >> Option.isNone) do
            let entry = layout.Entries[place]
            let cause, fix =
                if place >= layout.Size && layout.Levels.Has place then
                    "was removed before the fit",
                    $"Estimate it with the rest ({Remedy.EstimatedMean}, {Remedy.GeneralisedRegression})."
                else
                    "is not determined by the data", "Fit fewer parameters."
            refuseAt ErrorKind.Setting entry.At None $"'{Entry.label entry}' {cause}, so it has no standard error." fix

    /// (Rθ − r)ᵀ (R V Rᵀ)⁻¹ (Rθ − r)
    let private waldOf (hypothesis: string) (restrict: Layout -> Restriction list) (fit: Fit) =
        use scratch = new Scratch()
        let point = EstimateCovariance.evaluate scratch fit
        let layout, uncertainty = point.Problem.Layout, Uncertainty(scratch, Monitor.silent, point)
        let restrictions, values, errors =
            restrict layout, Layout.pack layout fit.Model.Parameters, uncertainty.Errors()
        let places =
            [| for restriction in restrictions do
                   yield! List.map fst restriction.Terms |]
            |> Array.distinct
            |> Array.filter layout.IsFree
        requireErrors layout errors places
        let scales = places |> Array.map (fun place -> errors[place].Value)
        let rows = Restriction.orthonormal layout places scales restrictions
        let q, target = rows.ColRange(0, places.Length), Mat.copy (rows.ColRange(places.Length, 1))
        // An entry whose own direction lies in the span of the rows is pinned to one value.
        let pinned =
            [| for a, value in Array.indexed (Product.times q.T target).Data do
                   let direction = Mat.toArray (q.ColRange(a, 1))
                   if Vec.dot direction direction > 1.0 - 1e-9 then
                       places[a], (if abs value < 1e-9 then 0.0 else value * scales[a]) |]
        pinned |> Array.iter (fun (place, value) -> Layout.requireInRange layout place value)
        let gap = Product.times q (Mat.init places.Length 1 (fun a _ -> values[places[a]] / scales[a]))
        Mat.add -1.0 target gap
        Product.times q (Product.times (uncertainty.Correlation places) q.T)
        |> Cholesky.overwrite
        |> Option.filter (fun factor -> Array.min (Mat.diagonalOf factor.Square) > 1e-6)
        |> Option.defaultWith (fun () ->
            refuse
                ErrorKind.Data
                $"{fit.Rows} rows cannot test these {q.Rows} restrictions at once."
                "Test fewer, or use a likelihood ratio.")
        |> fun factor -> Cholesky.forward factor gap
        let statistic, boundary =
            Vec.dot gap.Data gap.Data,
            [| for place, value in pinned do
                   if layout.Memory.Has place && value = 0.0 && fst layout.Range = 0.0 then
                       place |]
        let p =
            if boundary.Length = 0 then
                Boundary.chiSquaredTail q.Rows statistic
            else
                Boundary.tail
                    TestKind.Wald
                    { point with Problem = Problem.withJointLevels point.Problem }
                    uncertainty.Lost
                    boundary
                    (q.Rows - boundary.Length)
                    statistic
        let warnings = ofClassicalErrors fit @ ofFewRows TestKind.Wald q.Rows fit
        HypothesisTest(hypothesis, TestKind.Wald, statistic, q.Rows, boundary.Length, p, warnings)

    /// The Wald test that these linear equations all hold, such as "beta1.1 = beta1.2" or "alpha1 + 2 * beta1.1 = 0.5".
    /// Names are as in Spec.withFixed, and one that stands for several coefficients makes the equation hold for each.
    let wald (equations: string list) (fit: Fit) : Result<HypothesisTest, LmnError> =
        let restrict (layout: Layout) =
            List.collect (Restriction.parse layout.Entries (Entry.index layout.Entries)) equations
        attempt (fun () -> waldOf (String.concat ", " equations) restrict fit)

    /// The Wald test of R θ = r, where θ is the coefficients with these labels.
    let waldMatrix
        (labels: string list)
        (weights: Matrix<float>)
        (targets: float list)
        (fit: Fit)
        : Result<HypothesisTest, LmnError> =
        let restrict (layout: Layout) =
            let index = Entry.index layout.Entries
            let place label =
                match Entry.find layout.Entries index label with
                | [| only |] -> only
                | several ->
                    refuse
                        ErrorKind.Setting
                        $"'{label}' stands for {several.Length} coefficients."
                        $"Name one, such as '{Entry.label layout.Entries[several[0]]}'."
            let places = List.map place labels
            targets
            |> List.mapi (fun k target ->
                { Terms = List.zip places (List.ofSeq (weights.Row k)) |> List.filter (snd >> (<>) 0.0)
                  Target = target })
        attempt (fun () ->
            requirePresent "matrix of weights" weights
            if weights.ColumnCount <> labels.Length || weights.RowCount <> targets.Length then
                refuse
                    ErrorKind.Setting
                    $"The weights are {weights.RowCount} × {weights.ColumnCount}, for {targets.Length} targets and {labels.Length} labels."
                    "Give a row for each target, and a column for each label."
            waldOf "Rθ = r" restrict fit)

    /// The parameters that the larger fit adds. Where it adds a pool, they are the effective ones.
    let private added (smaller: Fit) (larger: Fit) =
        if List.map (fun (pool: Pool) -> pool.Name) smaller.Pools = (larger.Pools |> List.map _.Name) then
            larger.ParameterCount - smaller.ParameterCount
        else
            int (round (larger.EffectiveParameters - smaller.EffectiveParameters))

    let private requireComparable (smaller: Fit) (larger: Fit) =
        let data (fit: Fit) =
            (Panel.select (List.sort fit.Panel.Nodes) fit.Panel |> orRefuse).Series |> Mat.toArray
        let same (a: float[]) (b: float[]) = System.Linq.Enumerable.SequenceEqual(a, b)
        Spec.requireComparable [ smaller.Spec; larger.Spec ]
        if
            List.sort smaller.Panel.Nodes <> List.sort larger.Panel.Nodes
            || not (same (data smaller) (data larger))
        then
            refuse ErrorKind.Data "The two fits are of different data." "Fit both to the same panel."
        if smaller.IsLeastSquares || larger.IsLeastSquares then
            refuse
                ErrorKind.Setting
                "Conditional GNAR is least squares, which is not the maximum that a likelihood ratio needs."
                $"Maximise it ({Remedy.Maximise})."
        if smaller.ParameterCount >= larger.ParameterCount && added smaller larger <= 0 then
            refuse
                ErrorKind.Setting
                $"The smaller fit has {smaller.ParameterCount} parameters, and the larger {larger.ParameterCount}."
                "Give the restricted fit first."

    /// The larger problem at the smaller fit's estimates. The two are nested if it has the same likelihood there.
    let private embed (scratch: Scratch) (smaller: Fit) (larger: Fit) =
        let problem, (own, noise) =
            Problem.withJointLevels (Fit.problem larger),
            Likelihood.evaluateWith Monitor.silent smaller.Spec.Method Engine.Fast smaller.Model smaller.Panel
            |> orRefuse
        let layout = problem.Layout
        let low, high = layout.Range
        Layout.adopt layout smaller.Model
        |> Array.map (Option.defaultValue 0.0)
        |> Array.mapi (fun a value -> if layout.Memory.Has a then max low (min high value) else value)
        |> Evaluated.ofValues scratch problem
        |> Option.filter (fun point ->
            let cost = Evaluation.cost Monitor.silent point.Result
            abs (cost.Estimate + own) < 1e-4 + 1e-9 * abs own + 5.0 * (cost.Error + noise))
        |> Option.defaultWith (fun () ->
            refuse
                ErrorKind.Setting
                $"This {smaller.Spec} is not a special case of this {larger.Spec}."
                "Keep the graph and filter order, and give the larger all that the smaller has. Compare other models by BIC.")

    /// The larger layout's free d that the smaller fit puts at 0, if their range ends there.
    let private zeroed (layout: Layout) (smaller: Fit) =
        let atZero (node: string) =
            smaller.Spec.Family.IsGnar
            || smaller.Fixed
               |> List.exists (fun row -> row.Role.IsD && row.Estimate = 0.0 && Option.forall ((=) node) row.Node)
        layout.Memory.Places
        |> Array.filter (fun place ->
            layout.IsFree place
            && fst layout.Range = 0.0
            && layout.Entries[place].At
               |> Option.fold (fun _ node -> [ node ]) layout.Template.Nodes
               |> List.forall atZero)

    let private ratioOf (hypothesis: string) (smaller: Fit) (larger: Fit) =
        requireComparable smaller larger
        use scratch = new Scratch()
        let point = embed scratch smaller larger
        let gain, restrictions = larger.LogLikelihood - smaller.LogLikelihood, max 1 (added smaller larger)
        let statistic, boundary = max 0.0 (2.0 * gain), zeroed point.Problem.Layout smaller
        let noise = smaller.NumericalError + larger.NumericalError
        let others = max 0 (restrictions - boundary.Length)
        let levels (fit: Fit) =
            fit.Estimates |> List.filter (fun row -> row.Role.IsMean || row.Role.IsEffect) |> List.length
        let p =
            if boundary.Length = 0 then
                Boundary.chiSquaredTail restrictions (bartlett restrictions larger * statistic)
            else
                // Where the larger fit ends on the boundary too, the two differ only by the optimiser's tolerance.
                Boundary.tail
                    TestKind.LikelihoodRatio
                    point
                    (LostInformation.ofPoint point)
                    boundary
                    others
                    (if gain < 1e-6 * float larger.ParameterCount then 0.0 else statistic)
        let warnings =
            [ if not (smaller.Converged && larger.Converged) then
                  "A fit did not converge, so the statistic may be wrong."
              if not (smaller.Pools.IsEmpty && larger.Pools.IsEmpty) then
                  "Shrunken estimates do not maximise the likelihood, so the test is approximate."
              if noise > 0.1 then
                  $"With so many missing cells the statistic has a numerical error of up to {Text.number 2 (2.0 * noise)}."
              if gain < -0.01 - 3.0 * noise then
                  $"The larger model stopped below the smaller one's likelihood. Fit it again, starting from the smaller ({Remedy.Start})."
              if
                  levels smaller < levels larger
                  && not (
                      larger.Spec.Settings.FitsLevelsJointly
                      && (smaller.Spec.Settings.FitsLevelsJointly || levels smaller = 0)
                  )
              then
                  $"The fits differ in their levels, which were not all fitted by likelihood, so the test is approximate. Use {Remedy.EstimatedMean} in both."
              yield! ofFewRows TestKind.LikelihoodRatio restrictions larger
              yield!
                  if others > 0 then
                      correlated "the likelihood ratio" "a Wald test" larger
                  else
                      ofClassicalErrors larger ]
        HypothesisTest(hypothesis, TestKind.LikelihoodRatio, statistic, restrictions, boundary.Length, p, warnings)

    /// The likelihood-ratio test of a fit against a larger one of the same data, of which it is a special case.
    let likelihoodRatio (smaller: Fit) (larger: Fit) : Result<HypothesisTest, LmnError> =
        attempt (fun () -> ratioOf $"{smaller.Spec} within {larger.Spec}" smaller larger)

    /// The likelihood ratio against the same model with these coefficients at 0, which this fits.
    let private without (hypothesis: string) (labels: string list) (fit: Fit) =
        let settings = { fit.Spec.Settings with StandardErrors = StandardErrors.Skip; Start = None }
        let smaller = labels |> List.fold (fun spec label -> Spec.withFixed label 0.0 spec) (Spec settings)
        ratioOf hypothesis (Fit.run smaller fit.Panel |> orRefuse) fit

    /// Is there long memory? The likelihood ratio against the same model with each estimated d at 0, which this fits.
    /// A small p-value says that there is.
    let longMemory (fit: Fit) : Result<HypothesisTest, LmnError> =
        attempt (fun () ->
            let free = fit.Estimates |> List.filter _.Role.IsD
            if fit.Spec.Family.IsGnar || free.IsEmpty then
                refuse
                    ErrorKind.Setting
                    "The fit has no estimated d to test."
                    $"Fit a model with long memory ({Remedy.Fignar}), and leave d free."
            // A d below 0 is no evidence of long memory.
            let low, high = fit.Spec.DRange
            let ranged = if low < 0.0 && high > 0.0 then Spec.withDRange 0.0 high fit.Spec else fit.Spec
            // Pooled d cannot be 0 unless their centre is.
            let spec = if ranged.D.IsPooled then Spec.withD Global ranged else ranged
            let larger = if spec.Equals fit.Spec then fit else Fit.run spec fit.Panel |> orRefuse
            without
                (if fit.Spec.Settings.Differenced then "d = 0 in the differences" else "d = 0")
                [ for row in larger.Estimates do
                      if row.Role.IsD then
                          row.Label ]
                larger)

    /// Shrunken links gain less likelihood than free ones would, so χ² with a degree for each is on the safe side.
    let private ofLinks (count: int) (fit: Fit) =
        let settings =
            { fit.Spec.Settings with
                Links = Links.None
                Maximised = true
                Fixed = fit.Spec.Fixed |> Map.filter (fun label _ -> not (label.StartsWith "link"))
                StandardErrors = StandardErrors.Skip
                Start = Some fit.Model }
        let smaller = Fit.run (Spec settings) fit.Panel |> orRefuse
        let statistic = max 0.0 (2.0 * (fit.LogLikelihood - smaller.LogLikelihood))
        let warnings =
            [ if not smaller.Converged then
                  "The fit without links did not converge, so the statistic may be wrong."
              yield! correlated "the likelihood ratio" "a backtest" fit ]
        HypothesisTest(
            "links = 0",
            TestKind.LikelihoodRatio,
            statistic,
            count,
            0,
            Boundary.chiSquaredTail count statistic,
            warnings
        )

    /// Bonferroni's test that two hypotheses both hold.
    let private both (first: HypothesisTest) (second: HypothesisTest) =
        let strong, weak = if first.PValue <= second.PValue then first, second else second, first
        HypothesisTest(
            $"{strong.Hypothesis} (p doubled, for also testing {weak.Hypothesis})",
            strong.Kind,
            strong.Statistic,
            strong.Restrictions,
            strong.OnBoundary,
            min 1.0 (2.0 * strong.PValue),
            strong.Warnings
        )

    /// Does the network matter? The Wald test that each estimated β and γ is 0, or their centres if they are pooled. Links,
    /// and a vector model's effects of one node on another, are too many for a sandwich, and get the likelihood ratio.
    /// With both kinds, the smaller p-value is doubled. A small p-value says that it does.
    let network (fit: Fit) : Result<HypothesisTest, LmnError> =
        attempt (fun () ->
            let layout, pooled = (Fit.problem fit).Layout, fit.Spec.Beta.IsPooled
            let links, others =
                Layout.betweenNodes layout
                |> List.ofArray
                |> List.filter layout.IsFree
                |> List.partition (fun a -> layout.Entries[a].Part.IsLink)
            let restrictions =
                [ for _, places in
                      others |> List.groupBy (fun a -> if pooled then layout.Entries[a].Title else string a) ->
                      { Terms = [ for place in places -> place, 1.0 ]; Target = 0.0 } ]
            let tests =
                [ if not fit.Spec.Family.IsNetwork && not others.IsEmpty then
                      without "ar = 0 off the diagonal" [ for a in others -> Entry.label layout.Entries[a] ] fit
                  elif not others.IsEmpty then
                      waldOf (if pooled then "the centres of beta = 0" else "beta = 0") (fun _ -> restrictions) fit
                  if not links.IsEmpty then
                      ofLinks links.Length fit ]
            if tests.IsEmpty then
                refuse
                    ErrorKind.Setting
                    "The fit has no estimated effect of one node on another to test."
                    $"Give it a graph ({Remedy.Graph}) and a stage of at least 1 ({Remedy.ChooseStages})."
            List.reduce both tests)
