namespace Lmn.Core


/// Where ADMM stands. Each array has a Hermitian matrix for each block of frequencies.
type internal Admm =
    {
        /// Z, the copy of Θ that has exact zeros.
        Thresholded: Mat[]
        /// The multiplier of Θ = Z. At the minimum it is Θ⁻¹ − S.
        Multiplier: Mat[]
        Rho: float
        /// Σ_k tr(S_k Θ_k) − log det Θ_k
        Loss: float
        Settled: bool
    }

/// Minimises Σ_k [tr(S_k Θ_k) − log det Θ_k] + λ Σ_{i≠l} ‖Θ_{·,il}‖ by ADMM.
[<RequireQualifiedAccess>]
module internal GroupLasso =
    /// On both residuals, relative to the size of Θ and of S.
    [<Literal>]
    let private Tolerance = 1e-6

    /// Stepping past Θ speeds convergence.
    [<Literal>]
    let private Relaxation = 1.6

    /// ‖A_{·,il}‖, across the blocks.
    let groupNorm (a: Mat[]) (i: int) (l: int) : float =
        let mutable sum = 0.0
        for h in a do
            sum <- sum + h[i, l] * h[i, l] + h[l, i] * h[l, i]
        sqrt (0.5 * sum)

    let private norm (a: Mat[]) = sqrt (a |> Array.sumBy (fun h -> Mat.dot h h))

    let private combine (terms: (float * Mat) list) =
        let sum = Mat((snd terms.Head).Rows, (snd terms.Head).Cols)
        for factor, h in terms do
            Mat.add factor h sum
        sum

    let private distance (a: Mat[]) (b: Mat[]) = norm (Array.map2 (fun x y -> combine [ 1.0, x; -1.0, y ]) a b)

    let private shrink (threshold: float) (a: Mat[]) =
        let n = a[0].Rows
        let kept = Mat.init n n (fun i l -> if i = l then 1.0 else max 0.0 (1.0 - threshold / groupNorm a i l))
        a |> Array.map (fun h -> Mat.init n n (fun i l -> kept[i, l] * h[i, l]))

    /// The minimum for any λ that empties the graph.
    let empty (s: Mat[]) : Admm =
        let n = s[0].Rows
        { Thresholded = s |> Array.map (fun h -> Mat.diagonal (Array.init n (fun i -> 1.0 / h[i, i])))
          Multiplier = s |> Array.map (fun h -> Mat.init n n (fun i l -> if i = l then 0.0 else -h[i, l]))
          Rho = 1.0
          Loss = s |> Array.sumBy (fun h -> Array.sum (Array.init n (fun i -> 1.0 + log h[i, i])))
          Settled = true }

    /// The loss with no penalty, which no λ can better. None when some S_k is singular.
    let leastLoss (s: Mat[]) : float option =
        let values = s |> Array.collect (Hermitian.mapEigenvalues (max 0.0) >> snd)
        if Array.min values > 1e-12 * Array.max values then
            Some(values |> Array.sumBy (fun value -> 1.0 + log value))
        else
            None

    let private step (s: Mat[]) (lambda: float) (state: Admm) =
        let z, y, rho = state.Thresholded, state.Multiplier, state.Rho
        // ρΘ − Θ⁻¹ = ρZ − Y − S. Each form of the root avoids cancellation on its side of zero.
        let root e =
            let radical = sqrt (e * e + 4.0 * rho)
            if e > 0.0 then (e + radical) / (2.0 * rho) else 2.0 / (radical - e)
        let theta, eigenvalues =
            Work.map (200.0 * float s.Length * float s[0].Rows ** 3.0) s.Length (fun k ->
                Hermitian.mapEigenvalues root (combine [ rho, z[k]; -1.0, y[k]; -1.0, s[k] ]))
            |> Array.unzip
        let target =
            Array.init s.Length (fun k -> combine [ Relaxation, theta[k]; 1.0 - Relaxation, z[k]; 1.0 / rho, y[k] ])
        let next = shrink (lambda / rho) target
        let multiplier = Array.map2 (fun a b -> combine [ rho, a; -rho, b ]) target next
        let primal, dual = distance theta next / norm theta, rho * distance next z
        // ρ balances the two residuals, each relative to the variable that it moves.
        let balance = primal * norm multiplier
        { Thresholded = next
          Multiplier = multiplier
          Rho =
            if balance > 2.0 * dual then rho * 1.5
            elif dual > 2.0 * balance then rho / 1.5
            else rho
          Loss = Array.sum (Array.map2 Mat.dot s theta) - Array.sumBy (Array.sumBy log) eigenvalues
          Settled = max primal (dual / norm s) < Tolerance }

    /// Iterates from an earlier minimum.
    let minimise (limit: int) (s: Mat[]) (lambda: float) (start: Admm) : Admm =
        let mutable state, count = { start with Settled = false }, 0
        while not state.Settled && count < limit do
            Cancellation.check ()
            let next = step s lambda state
            // ADMM is sure to converge only if ρ stops changing, so it changes ever more rarely.
            state <- if count % (1 + count / 50) = 0 then next else { next with Rho = state.Rho }
            count <- count + 1
        state
