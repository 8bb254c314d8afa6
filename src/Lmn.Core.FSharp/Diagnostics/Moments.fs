namespace Lmn.Core

/// The shape of a sample. The central moments m_k divide by n.
type internal Moments =
    {
        Count: int
        Mean: float
        /// With n − 1.
        Deviation: float
        /// m₃ / m₂^1.5
        Skewness: float
        /// m₄ / m₂², which is 3 for the normal distribution.
        Kurtosis: float
    }

[<RequireQualifiedAccess>]
module internal Moments =
    let ofValues (values: float[]) : Moments =
        let n, mean = float values.Length, Array.average values
        let spread = sqrt (values |> Array.averageBy (fun value -> pown (value - mean) 2))
        let moment k =
            values |> Array.averageBy (fun value -> pown ((value - mean) / spread) k)
        { Count = values.Length
          Mean = mean
          Deviation = spread * sqrt (n / (n - 1.0))
          Skewness = moment 3
          Kurtosis = moment 4 }

    /// Σ_t a_i[t+h] b_i[t]
    let lagged (a: Mat) (b: Mat) (h: int) (i: int) : float = Simd.dot (a.Row(i).Slice h) (b.Row i)

    /// E r_h² for n independent normal values less their mean, seen where the mask is 1. With n_h pairs at lag h, and
    /// q_h triples t, t + h, t + 2h, it is (n_h − 2 (n_h + q_h) / n + 3 n_h² / n²) / (n² − 1).
    let meanSquaredAutocorrelation (mask: Mat) (h: int) (i: int) : float =
        let n, pairs = lagged mask mask 0 i, lagged mask mask h i
        let mutable triples = 0.0
        for t in 2 * h .. mask.Cols - 1 do
            triples <- triples + mask[i, t] * mask[i, t - h] * mask[i, t - 2 * h]
        (pairs - 2.0 * (pairs + triples) / n + 3.0 * pown (pairs / n) 2) / (n * n - 1.0)

    /// D'Agostino's transformation of the skewness, which is standard normal for a normal sample.
    let skewnessScore (sample: Moments) : float =
        let n = float sample.Count
        let y = sample.Skewness * sqrt ((n + 1.0) * (n + 3.0) / (6.0 * (n - 2.0)))
        let beta =
            3.0 * (n * n + 27.0 * n - 70.0) * (n + 1.0) * (n + 3.0)
            / ((n - 2.0) * (n + 5.0) * (n + 7.0) * (n + 9.0))
        let w2 = sqrt (2.0 * (beta - 1.0)) - 1.0
        System.Math.Asinh(y * sqrt (0.5 * (w2 - 1.0))) / sqrt (0.5 * log w2)

    /// The kurtosis less its mean, over its standard deviation, for a normal sample.
    let private standardKurtosis (sample: Moments) =
        let n = float sample.Count
        let variance = 24.0 * n * (n - 2.0) * (n - 3.0) / (pown (n + 1.0) 2 * (n + 3.0) * (n + 5.0))
        (sample.Kurtosis - 3.0 * (n - 1.0) / (n + 1.0)) / sqrt variance

    let private skewnessOfKurtosis (n: float) =
        6.0 * (n * n - 5.0 * n + 2.0) / ((n + 7.0) * (n + 9.0))
        * sqrt (6.0 * (n + 3.0) * (n + 5.0) / (n * (n - 2.0) * (n - 3.0)))

    let private excessOfKurtosis (n: float) =
        let polynomial =
            [ 15.0; -36.0; -628.0; 982.0; 5777.0; -6402.0; 900.0 ] |> List.reduce (fun sum c -> sum * n + c)
        36.0 * polynomial / (n * (n - 3.0) * (n - 2.0) * (n + 7.0) * (n + 9.0) * (n + 11.0) * (n + 13.0))

    /// Anscombe and Glynn's, of the kurtosis.
    let kurtosisScore (sample: Moments) : float =
        let x, skew = standardKurtosis sample, skewnessOfKurtosis (float sample.Count)
        let a = 6.0 + 8.0 / skew * (2.0 / skew + sqrt (1.0 + 4.0 / (skew * skew)))
        // The score falls to −∞ as this falls to zero. Lighter tails still, as of a two-valued series, stay far out.
        let denominator = max 1e-3 (1.0 + x * sqrt (2.0 / (a - 4.0)))
        (1.0 - 2.0 / (9.0 * a) - System.Math.Cbrt((1.0 - 2.0 / a) / denominator)) / sqrt (2.0 / (9.0 * a))

    /// The chance of a kurtosis further out on its side, on the Pearson type IV curve with its four exact moments.
    /// The score above matches three, and makes low values look too rare. None under 50 values or so: there is no such curve.
    let kurtosisTail (sample: Moments) : float option =
        let skew, excess = skewnessOfKurtosis (float sample.Count), excessOfKurtosis (float sample.Count)
        let r = 6.0 * (excess + 2.0 - skew * skew) / (2.0 * excess - 3.0 * skew * skew)
        let spread = 16.0 * (r - 1.0) - pown (skew * (r - 2.0)) 2
        if r > 0.0 && spread > 0.0 then
            // This angle has a density in proportion to cos^r θ exp(νθ), which underflows 40 / √r from its mode.
            let angle = atan ((4.0 * standardKurtosis sample + skew * (r - 2.0)) / sqrt spread)
            let nu = r * (r - 2.0) * skew / sqrt spread
            let mode, reach, right = atan (nu / r), 40.0 / sqrt r, 0.5 * System.Math.PI
            let density theta = exp (r * log (cos theta / cos mode) + nu * (theta - mode))
            let mass a b =
                if a < b then MathNet.Numerics.Integrate.GaussLegendre(density, a, b, 128) else 0.0
            let low, high = max -right (mode - reach), min right (mode + reach)
            let beyond = (if angle < mode then mass low angle else mass angle high) / (mass low mode + mass mode high)
            Some(min beyond (1.0 - beyond))
        else
            None
