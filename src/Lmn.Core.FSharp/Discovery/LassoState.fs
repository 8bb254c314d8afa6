namespace Lmn.Core

/// Where the group lasso stands. Each array has a Hermitian matrix for each block of frequencies.
type internal LassoState =
    {
        /// Θ with its exact zeros: ADMM's Z.
        Thresholded: Mat[]
        /// The multiplier of Θ = Z. At the minimum it is Θ⁻¹ − S.
        Multiplier: Mat[]
        /// ADMM's ρ, once it has taken a step.
        Rho: float option
        /// Σ_k tr(S_k Θ_k) − log det Θ_k
        Loss: float
        Settled: bool
    }
