/// The cases that a law is about. Generating and shrinking both stay inside.
[<AutoOpen>]
module CaseScope

open Lmn.Core
open MathNet.Numerics.LinearAlgebra

type Scope =
    {
        Families: Family list
        MinNodes: int
        MaxNodes: int
        MinLags: int
        MaxLags: int
        MinRows: int
        /// Of rows × nodes, which is what a dense computation pays for.
        MaxCells: int
        MaxRadius: float
        MinD: float
        MaxD: float
        /// Whether about half of the cases have missing cells.
        WithGaps: bool
    }

[<RequireQualifiedAccess>]
module Scope =
    /// Out to every edge, and small enough to write out the covariance.
    let dense =
        { Families = [ Family.Fignar; Family.Gnarfi; Family.Gnar; Family.Fivar; Family.Varfi ]
          MinNodes = 1
          MaxNodes = 8
          MinLags = 0
          MaxLags = 4
          MinRows = 1
          MaxCells = 360
          MaxRadius = 0.999
          MinD = -0.95
          MaxD = 0.499
          WithGaps = true }

    let complete = { dense with WithGaps = false }

    /// For laws that need no dense matrix.
    let long = { dense with MaxCells = 2400 }

    let networks = { long with Families = [ Family.Fignar; Family.Gnarfi; Family.Gnar ] }

    /// Enough data, far enough from the edges, for a fit to have a clear maximum.
    let estimable =
        { complete with
            MaxNodes = 4
            MaxLags = 2
            MinRows = 150
            MaxCells = 600
            MaxRadius = 0.8
            MinD = 0.0
            MaxD = 0.4 }

    let private admitsModel (scope: Scope) (parameters: Parameters) =
        (Definition.sigma parameters).Evd(Symmetricity.Symmetric).D.Diagonal().Minimum() >= 0.01
        && Definition.radius parameters <= scope.MaxRadius
        // Along a directed chain of k nodes the variance grows like (1 − radius)^−2k, past what doubles can check.
        && Definition.gain parameters <= 10.0 / (1.0 - scope.MaxRadius)

    /// Judged without Model.create, so that a model it wrongly refuses fails a law and is not passed over.
    let admits (scope: Scope) (case: Case) =
        let n = case.Nodes.Length
        List.contains case.Family scope.Families
        && (scope.MinNodes <= n && n <= scope.MaxNodes)
        && (scope.MinLags <= case.Lags.Length && case.Lags.Length <= scope.MaxLags)
        && (scope.MinRows <= case.Rows && n * case.Rows <= scope.MaxCells)
        && case.D |> List.forall (fun d -> scope.MinD <= d && d <= scope.MaxD)
        && (scope.WithGaps || case.Gaps.IsEmpty)
        && case.Gaps |> List.countBy fst |> List.forall (fun (_, count) -> count < case.Rows)
        && (Case.tryGraph case).IsOk
        && admitsModel scope (Case.parameters case)
