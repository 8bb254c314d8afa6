namespace Lmn.Core

open System

/// The likelihood at one set of parameters, with what else the same factors give.
type internal Evaluation =
    {
        /// −ℓ
        Cost: float
        /// N × T: the data, with its gaps at their conditional mean.
        Filled: Mat
        /// What was added to each gap to fill it.
        Fills: float[]
        /// The conditional variance of each gap.
        FillVariances: unit -> float[]
        /// N × T: E[ε | data].
        Residuals: unit -> Mat
        /// The derivative of the cost in the data.
        DataGradient: unit -> Mat
        Gradient: unit -> Gradient
    }

/// The likelihood in near-linear time, and its gradient in one reverse pass:
/// −2ℓ = NT log 2π + (T−K) log det Σ + tr(Σ⁻¹ u⊥ᵀ u⊥) + log det C + wᵀ C⁻¹ w.
[<RequireQualifiedAccess>]
module internal Fast =
    /// The likelihood of complete data. The argument of the second result adds to the derivative in C.
    let private complete (scratch: Scratch) (precision: Precision) (x: Mat) =
        let filters, basis = precision.Filters, precision.Basis
        let filtered = filters.Run x
        let solved = Precision.solve scratch precision filtered.Output
        let uBar = lazy (Precision.whole scratch precision solved)
        let gradient (more: Mat -> Gradient -> unit) =
            let gradient = Gradient filters.Process
            filters.Pull(filtered, uBar.Value, gradient)
            gradient.AddLogDeterminant(0.5 * float (basis.Rows - basis.Size))
            gradient.AddSigmaOuter(-0.5, solved.Outside, solved.Outside)
            // ½ (C⁻¹ − a aᵀ), with a = C⁻¹ w
            let a = solved.Inside.T
            let cBar = scratch.Take(a.Cols, a.Cols)
            Cholesky.invertTo precision.Inside cBar
            for i in 0 .. a.Cols - 1 do
                Simd.addScaled -a[0, i] (a.Row 0) (cBar.Row i)
                Simd.scale 0.5 (cBar.Row i)
            more cBar gradient
            precision.PullInside cBar gradient
            gradient
        { Cost =
            0.5
            * (float x.Rows * float x.Cols * log Math.Tau + Precision.logDeterminant precision + solved.Quadratic)
          Filled = x
          Fills = [||]
          FillVariances = fun () -> [||]
          Residuals = fun () -> Sigma.times filters.Process.Sigma uBar.Value
          DataGradient = fun () -> filters.Transposed uBar.Value
          Gradient = fun () -> gradient (fun _ _ -> ()) },
        gradient

    let private withGaps (scratch: Scratch) (precision: Precision) (gaps: Gaps) (x: Mat) =
        let factor, pull = Gaps.precision scratch gaps precision
        factor
        |> Option.map (fun factor ->
            // The cost is quadratic in the gaps, so one Newton step reaches their conditional mean.
            let provisional, _ = complete scratch precision x
            let fills = Gaps.read gaps (provisional.DataGradient()) |> Array.map (~-)
            Cholesky.solve factor (Mat.column fills)
            let filled = scratch.Copy x
            Gaps.write gaps fills filled
            let result, gradient = complete scratch precision filled
            let variances () =
                let inverse = Cholesky.inverse factor
                Array.init fills.Length (fun c -> inverse[c, c])
            { result with
                Cost = result.Cost + 0.5 * (Cholesky.logDeterminant factor - float fills.Length * log Math.Tau)
                Fills = fills
                FillVariances = variances
                Gradient = fun () -> gradient (pull factor) })

    /// For centred data x, N × T, whose gaps hold any provisional values. None where rounding defeats the factors.
    let evaluate
        (scratch: Scratch)
        (method: Method)
        (basis: Basis)
        (gaps: Gaps)
        (proc: Process)
        (x: Mat)
        : Evaluation option =
        Precision.create scratch method basis proc
        |> Option.bind (fun precision ->
            if gaps.Items.Length = 0 then
                Some(fst (complete scratch precision x))
            else
                withGaps scratch precision gaps x)
