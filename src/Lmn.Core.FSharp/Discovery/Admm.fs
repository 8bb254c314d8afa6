namespace Lmn.Core

/// The group lasso by ADMM. A step costs an eigendecomposition of each block, but ill-conditioning slows it little.
[<RequireQualifiedAccess>]
module internal Admm =
    /// On both residuals, relative to the size of Θ and of S.
    [<Literal>]
    let private Tolerance = 1e-6

    /// Stepping past Θ speeds convergence.
    [<Literal>]
    let private Relaxation = 1.6

    let private norm (a: Mat[]) = sqrt (a |> Array.sumBy (fun h -> Mat.dot h h))

    let private combine (terms: (float * Mat) list) =
        let sum = Mat((snd terms.Head).Rows, (snd terms.Head).Cols)
        for factor, h in terms do
            Mat.add factor h sum
        sum

    let private distance (a: Mat[]) (b: Mat[]) = norm (Array.map2 (fun x y -> combine [ 1.0, x; -1.0, y ]) a b)

    let private shrink (threshold: float) (a: Mat[]) =
        let n = a[0].Rows
        let kept =
            Mat.init n n (fun i l -> if i = l then 1.0 else max 0.0 (1.0 - threshold / Hermitian.groupNorm a i l))
        a |> Array.map (fun h -> Mat.init n n (fun i l -> kept[i, l] * h[i, l]))

    let private step (s: Mat[]) (lambda: float) (state: LassoState) =
        let z, y, rho = state.Thresholded, state.Multiplier, defaultArg state.Rho 1.0
        // ρΘ − Θ⁻¹ = ρZ − Y − S. Each form of the root avoids cancellation on its side of zero.
        let root e =
            let radical = sqrt (e * e + 4.0 * rho)
            if e > 0.0 then (e + radical) / (2.0 * rho) else 2.0 / (radical - e)
        let theta, eigenvalues =
            Work.map (Hermitian.eigenCost s) s.Length (fun k ->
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
            if balance > 2.0 * dual then Some(rho * 1.5)
            elif dual > 2.0 * balance then Some(rho / 1.5)
            else Some rho
          Loss = Array.sum (Array.map2 Mat.dot s theta) - Array.sumBy (Array.sumBy log) eigenvalues
          Settled = max primal (dual / norm s) < Tolerance }

    /// Iterates from an earlier minimum.
    let minimise (limit: int) (s: Mat[]) (lambda: float) (start: LassoState) : LassoState =
        let mutable state, count = { start with Settled = false }, 0
        while not state.Settled && count < limit do
            Cancellation.check ()
            let next = step s lambda state
            // ADMM is sure to converge only if ρ stops changing, so it changes ever more rarely.
            state <- if count % (1 + count / 50) = 0 then next else { next with Rho = state.Rho }
            count <- count + 1
        state
