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

    /// D'Agostino's transformation of the skewness, which is standard normal for a normal sample.
    let skewnessScore (sample: Moments) : float =
        let n = float sample.Count
        let y = sample.Skewness * sqrt ((n + 1.0) * (n + 3.0) / (6.0 * (n - 2.0)))
        let beta =
            3.0 * (n * n + 27.0 * n - 70.0) * (n + 1.0) * (n + 3.0)
            / ((n - 2.0) * (n + 5.0) * (n + 7.0) * (n + 9.0))
        let w2 = sqrt (2.0 * (beta - 1.0)) - 1.0
        System.Math.Asinh(y * sqrt (0.5 * (w2 - 1.0))) / sqrt (0.5 * log w2)

    /// Anscombe and Glynn's, of the kurtosis.
    let kurtosisScore (sample: Moments) : float =
        let n = float sample.Count
        let variance = 24.0 * n * (n - 2.0) * (n - 3.0) / (pown (n + 1.0) 2 * (n + 3.0) * (n + 5.0))
        let x = (sample.Kurtosis - 3.0 * (n - 1.0) / (n + 1.0)) / sqrt variance
        let skew =
            6.0 * (n * n - 5.0 * n + 2.0) / ((n + 7.0) * (n + 9.0))
            * sqrt (6.0 * (n + 3.0) * (n + 5.0) / (n * (n - 2.0) * (n - 3.0)))
        let a = 6.0 + 8.0 / skew * (2.0 / skew + sqrt (1.0 + 4.0 / (skew * skew)))
        // The score falls to −∞ as this falls to zero. Lighter tails still, as of a two-valued series, stay far out.
        let denominator = max 1e-3 (1.0 + x * sqrt (2.0 / (a - 4.0)))
        (1.0 - 2.0 / (9.0 * a) - System.Math.Cbrt((1.0 - 2.0 / a) / denominator)) / sqrt (2.0 / (9.0 * a))
