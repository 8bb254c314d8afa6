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
        /// P, the inverse of the gaps' conditional covariance.
        FillPrecision: Cholesky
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
    /// The likelihood of complete data. Its reverse pass takes what the gaps add to it.
    let private complete (scratch: Scratch) (precision: Precision) (x: Mat) =
        let filters, basis = precision.Filters, precision.Basis
        let filtered = filters.Run x
        let solved = Precision.solve scratch precision filtered.Output
        let uBar = lazy (Precision.whole scratch precision solved)
        let gradient (more: Gaps.PullDeterminant) =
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
        let deviance =
            float x.Rows * float x.Cols * log Math.Tau + Precision.logDeterminant precision + solved.Quadratic
        { Value =
            { Cost = 0.5 * deviance
              Filled = x
              Fills = [||]
              FillPrecision = { Square = Mat(0, 0) }
              Residuals = fun () -> Sigma.times filters.Process.Sigma uBar.Value
              DataGradient = fun () -> filters.Transposed uBar.Value
              Gradient = fun () -> gradient (fun _ _ -> ()) }
          Pull = gradient }

    let private withGaps (scratch: Scratch) (precision: Precision) (gaps: Gaps) (x: Mat) =
        Gaps.precision scratch gaps precision
        |> Option.map (fun p ->
            // The cost is quadratic in the gaps, so one Newton step reaches their conditional mean.
            let fills = Gaps.read gaps ((complete scratch precision x).Value.DataGradient()) |> Array.map (~-)
            Cholesky.solve p.Value (Mat.column fills)
            let filled = scratch.Copy x
            Gaps.write gaps fills filled
            let result = complete scratch precision filled
            { result.Value with
                Cost = result.Value.Cost + 0.5 * (Cholesky.logDeterminant p.Value - float fills.Length * log Math.Tau)
                Fills = fills
                FillPrecision = p.Value
                Gradient = fun () -> result.Pull p.Pull })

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
                Some (complete scratch precision x).Value
            else
                withGaps scratch precision gaps x)
