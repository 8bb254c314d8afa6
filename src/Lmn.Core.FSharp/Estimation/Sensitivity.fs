namespace Lmn.Core

/// A problem evaluated at one process and its levels.
type internal Evaluated = { Problem: Problem; At: Process; Centred: Mat; Result: Evaluation; Innovations: Mat }

[<RequireQualifiedAccess>]
module internal Evaluated =
    let create (scratch: Scratch) (problem: Problem) (theta: float[]) (proc: Process) : Evaluated =
        let x = Problem.centredAt scratch problem theta
        let result =
            Fast.evaluate scratch problem.Settings.Method problem.Basis problem.Gaps proc x
            |> Breakdown.orRefuse proc
        { Problem = problem
          At = proc
          Centred = x
          Result = result
          Innovations = result.Residuals() }

    /// At values in the order of θ. None unless they make a stationary model.
    let ofValues (scratch: Scratch) (problem: Problem) (values: float[]) : Evaluated option =
        let theta = Layout.toSearch problem.Layout values
        Layout.sigma problem.Layout (Array.map2 defaultArg problem.Layout.Held values)
        |> Option.map (fun sigma -> Layout.processAt problem.Layout sigma theta)
        |> Option.filter (fun proc -> (Stationarity.decide proc.Lags).IsProved)
        |> Option.map (create scratch problem theta)

    /// The cells that the estimates rest on.
    let counted (problem: Problem) : Mat option =
        if problem.IsOrdinaryLeastSquares then LeastSquares.mask problem else problem.Observed

/// How the estimates of θ without Σ answer to the data. With H the information and s_t the score of row t, they are
/// off by Σ_t H⁻¹ s_t. A row's score sums over the nodes, so correlation between them is allowed for.
type internal Sensitivity =
    {
        Filtering: Filters
        /// The Σ that the estimates were weighted by.
        Weighting: Sigma
        Standardised: Mat
        Jacobians: Jacobian[]
        H: Symmetric
        /// b ← H⁻¹ b among the free entries.
        Solve: Mat -> unit
    }

[<RequireQualifiedAccess>]
module internal Sensitivity =
    /// None if H cannot be factored.
    let create (scratch: Scratch) (scaled: bool) (point: Evaluated) : Sensitivity option =
        let problem, mask, e = point.Problem, Evaluated.counted point.Problem, scratch.Copy point.Innovations
        Columns.mask mask e
        let sigma =
            if problem.IsOrdinaryLeastSquares then
                Diagonal(Array.create problem.Nodes (Mat.dot e e / Array.sum (Problem.counts mask e)))
            else
                point.At.Sigma
        Sigma.whiten sigma e
        let filters = Filters(scratch, point.At, problem.Rows, scaled)
        let jacobians = Information.jacobians scratch problem filters (filters.Run point.Result.Filled) sigma mask
        let h = { Size = problem.Layout.Size; Blocks = Information.curvature problem filters jacobians }
        Symmetric.solver (Array.init h.Size problem.Layout.IsFree) h
        |> Option.map (fun solve ->
            { Filtering = filters
              Weighting = sigma
              Standardised = e
              Jacobians = jacobians
              H = h
              Solve = solve })

    /// H⁻¹ among these places.
    let inverse (s: Sensitivity) (places: int[]) : Mat = Symmetric.inverseAmong s.H.Size s.Solve places

    /// Column t is H⁻¹ s_t, with the residuals moved round in time by the given number of rows.
    let influence (scratch: Scratch) (s: Sensitivity) (turn: int) : Mat =
        let e = s.Standardised
        let scores, rest = scratch.Zeros(s.H.Size, e.Cols), e.Cols - turn
        for i, jacobian in Array.indexed s.Jacobians do
            Cancellation.check ()
            for a, index in Array.indexed jacobian.Indices do
                Simd.addProduct (e.Row(i).Slice turn) (jacobian.Rows.Row a) (scores.Row index)
                Simd.addProduct
                    (e.Row(i).Slice(0, turn))
                    (jacobian.Rows.Row(a).Slice rest)
                    (scores.Row(index).Slice rest)
        s.Solve scores
        scores

    /// The sandwich H⁻¹ (Σ_t s_t s_tᵀ) H⁻¹ among these places.
    let sandwich (s: Sensitivity) (turn: int) (places: int[]) : Mat =
        use scratch = new Scratch()
        Product.gram (Mat.rows places (influence scratch s turn))
