namespace Lmn.Core

/// A fit's residuals, less the first p rows, whose past is not in the data. Each series is N × T.
[<Sealed>]
type internal Residuals(fit: Fit) =
    let e = fit.Residuals.ColRange(min fit.Spec.Lags fit.Rows, max 0 (fit.Rows - fit.Spec.Lags))
    let shapes = lazy (Array.init e.Rows (Observed.values e >> Moments.ofValues))
    let standard, mask = Observed.standardised e, Observed.mask e

    let periodograms =
        lazy (Work.map (Spectrum.cost e) e.Rows (fun i -> Spectrum.periodogram (standard.Row(i).ToArray())))

    let pairs =
        lazy
            (Limits.requireMemory "The correlations between nodes" 3 (float e.Rows ** 2.0) "Use fewer nodes."
             let products = Product.gram standard
             let squares = Product.times (Mat.init e.Rows e.Cols (fun i t -> standard[i, t] * standard[i, t])) mask.T
             Mat.fill products (fun i l ->
                 let size = squares[i, l] * squares[l, i]
                 if size > 0.0 then products[i, l] / sqrt size else 0.0)
             products, Product.gram mask)

    member _.Fit: Fit = fit
    member _.Nodes: int = e.Rows
    member _.Rows: int = e.Cols

    /// With NaN in the missing cells.
    member _.Raw: Mat = e

    /// With mean 0 and variance 1, and zero in the missing cells, which keeps white noise white.
    member _.Standard: Mat = standard

    member _.Mask: Mat = mask
    member _.Shapes: Moments[] = shapes.Value

    /// Of each standardised series.
    member _.Periodograms: float[][] = periodograms.Value

    /// Of each pair of nodes, over the rows that both have.
    member _.Correlations: Mat = fst pairs.Value

    /// The number of those rows.
    member _.SharedRows: Mat = snd pairs.Value
