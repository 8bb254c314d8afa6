/// Models and data that several tests use.
[<AutoOpen>]
module Examples

open Lmn.Core
open MathNet.Numerics.LinearAlgebra

/// The paper's first design.
let dgp1 family =
    Parameters.network family Graph.fiveNet [ [ 0.35 ] ] [ [ 0.2 ] ] [ 0.05; 0.15; 0.25; 0.35; 0.45 ]

let draw rows seed parameters =
    Model.create parameters |> Result.bind (Simulation.run rows seed) |> ok

/// A panel with each value replaced, given its row and column.
let remap change (panel: Panel) =
    (Panel.values panel).MapIndexed((fun t i value -> change t i value: float), Zeros.Include)
    |> Panel.ofMatrix panel.Nodes
    |> ok

/// Unit variances with one correlation between every pair of nodes.
let equicorrelated n correlation =
    Noise.Covariance(List.init n (fun i -> List.init n (fun l -> if i = l then 1.0 else correlation)))

let estimates role (fit: Fit) =
    fit.Coefficients |> List.filter (fun row -> row.Role = role) |> List.map _.Estimate
