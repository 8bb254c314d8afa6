/// The part of the data that a model takes to be stationary.
[<RequireQualifiedAccess>]
module Lmn.Core.Stationary

open MathNet.Numerics.Distributions
open MathNet.Numerics.Random

/// A fit's data after its transform, less its effects, differenced if it was, and less its mean: the series that the
/// model's autocovariances describe. A cell that depends on a missing one is missing.
let series (fit: Fit) : Panel =
    let panel = Sample.align fit.Model fit.Panel
    let sample = Sample.centred fit.Model (Design.effects fit.Model.Parameters panel) panel
    let x =
        match Sample.observed sample with
        | None -> sample.Series
        | Some cells ->
            Mat.init cells.Rows cells.Cols (fun i t -> if cells[i, t] > 0.0 then sample.Series[i, t] else nan)
    Panel(panel.Nodes, x, panel.Start + panel.Rows - x.Cols, Map.empty)

/// Series like that one, drawn from the fitted model, for comparing a sample statistic with its spread. Each starts
/// from rest as many rows earlier: not exact as Simulation is, but cheap for any number of nodes.
let replicates (count: int) (seed: int) (fit: Fit) : Panel seq =
    seq {
        use scratch = new Scratch()
        let proc, rows = fit.Model.Process, fit.Rows
        let invert, random = Filters.inverse scratch proc (2 * rows), Xoshiro256StarStar(seed, false)
        for _ in 1..count do
            let draws = Mat(proc.Nodes, 2 * rows)
            Normal.Samples(random, draws.Data, 0.0, 1.0)
            let x =
                match proc.Sigma with
                | Diagonal variances -> Mat.init draws.Rows draws.Cols (fun i t -> sqrt variances[i] * draws[i, t])
                | Dense _ -> Product.times (Sigma.root proc.Sigma) draws
            invert x
            Panel(fit.Model.Nodes, Mat.copy (x.ColRange(rows, rows)), 0, Map.empty)
    }
