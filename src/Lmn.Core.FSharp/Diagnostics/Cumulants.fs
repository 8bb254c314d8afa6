namespace Lmn.Core

/// The first three cumulants of a statistic that is skewed to the right.
type internal Cumulants = { First: float; Second: float; Third: float }

[<RequireQualifiedAccess>]
module internal Cumulants =
    open MathNet.Numerics

    /// Of a sum of m squared autocorrelations of n normal values, scaled to the given mean. The χ² limit leaves out that
    /// the squares are correlated: one high periodogram ordinate raises them all, and adds about 4m²/n to the variance.
    ///
    /// On a circle the sum is xᵀKx / Ī², with Ī the mean of M = (n − 1)/2 exponential ordinates, x those less 1, and
    /// K_jk = (2/M) Σ_h cos hλ_j cos hλ_k a projection of rank m. The x have cumulants κ_r = (r − 1)!.
    let ofPortmanteau (m: float) (n: float) (mean: float) : Cumulants =
        let ordinates = 0.5 * (n - 1.0)
        // Σ K_jj², Σ K_jj³, Σ K_jk³ and Σ K_jj K_jk K_kk
        let squares, cubes = m * (m + 0.5) / ordinates, m * (m * m + 1.875 * m - 0.375) / pown ordinates 2
        let triangles, chains = 0.75 * m * (m - 1.0) / ordinates, 0.25 * m / ordinates
        let second = 2.0 * m + 6.0 * squares
        let third = 8.0 * m + 72.0 * squares + 16.0 * triangles + 24.0 * chains + 120.0 * cubes
        // The ratio is independent of Ī, so its k-th moment is that of xᵀKx over E Ī^2k.
        let ratio k moment =
            [ 1 .. 2 * k - 1 ] |> List.fold (fun value i -> value / (1.0 + float i / ordinates)) moment
        let scale = mean / ratio 1 m
        let square = pown scale 2 * ratio 2 (second + m * m)
        let cube = pown scale 3 * ratio 3 (third + 3.0 * second * m + pown m 3)
        { First = mean
          Second = square - mean * mean
          Third = cube - 3.0 * square * mean + 2.0 * pown mean 3 }

    /// P(X > value) on the Pearson curve with these cumulants. That is a scaled F, which has χ² as a limit and a heavier
    /// tail. Beyond the skewness that an F can have, it is the F's limit on that side, shifted.
    let tail (cumulants: Cumulants) (value: float) : float =
        let k1, k2, k3 = cumulants.First, cumulants.Second, cumulants.Third
        let aboveGamma, belowInverse = k3 * k1 - 2.0 * k2 * k2, 4.0 * k1 * k2 * k2 + k3 * (k2 - k1 * k1)
        let z, skewness = (value - k1) / sqrt k2, k3 / k2 ** 1.5
        if aboveGamma <= 0.0 then
            let root = 2.0 / skewness
            SpecialFunctions.GammaUpperRegularized(root * root, root * max 0.0 (root + z))
        elif belowInverse <= 0.0 then
            // The inverse gamma of shape u² + 2 has skewness 4u / (u² − 1), and its mean is u standard deviations.
            let u = (2.0 + sqrt (4.0 + skewness * skewness)) / skewness
            if u + z > 0.0 then
                SpecialFunctions.GammaLowerRegularized(u * u + 2.0, (u * u + 1.0) * u / (u + z))
            else
                1.0
        else
            let above = 2.0 * k1 * (k3 * k1 + k1 * k1 * k2 - k2 * k2) / belowInverse
            let below = 3.0 + 2.0 * k2 * (k2 + k1 * k1) / aboveGamma
            SpecialFunctions.BetaRegularized(below, above, 1.0 / (1.0 + max 0.0 value * aboveGamma / belowInverse))
