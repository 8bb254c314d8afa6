namespace Lmn.Core

/// The part of a model that a coefficient belongs to.
[<RequireQualifiedAccess>]
type Role =
    | Alpha
    | Beta
    /// An entry of a free A_j.
    | Ar
    | D
    | Variance
    /// An entry on or below the diagonal of a full Σ.
    | Covariance
    | Mean
    /// Of a trend, season, level shift or regressor.
    | Effect

/// One row of a table of estimates.
type Coefficient =
    {
        Role: Role
        /// Such as alpha1, beta1.2 (lag 1, stage 2), ar1[source], d, covariance[other] or trend.
        Name: string
        /// None when all nodes share it.
        Node: string option
        Estimate: float
        /// None on a boundary, for what is removed before fitting, and where the data does not determine it.
        StandardError: float option
        /// Whether the estimate is at the end of its range.
        OnBoundary: bool
    }

[<RequireQualifiedAccess>]
module Coefficient =
    /// A model's parameters, in the order of its lags, d, Σ, mean and effects, with no standard errors.
    let table (model: Model) : Coefficient list =
        let parameters, nodes = model.Parameters, model.Nodes
        let row role name node estimate =
            { Role = role
              Name = name
              Node = node
              Estimate = estimate
              StandardError = None
              OnBoundary = false }
        let shared role name (values: float list) =
            if values.Length > 1 then
                List.map2 (Some >> row role name) nodes values
            else
                List.map (row role name None) values
        let square role (name: string) keep (rows: float list list) =
            [ for i, (node, values) in List.indexed (List.zip nodes rows) do
                  for l, (other, value) in List.indexed (List.zip nodes values) do
                      if keep i l then
                          row role $"{name}[{other}]" (Some node) value ]
        [ match parameters.Autoregression with
          | Autoregression.Network(graph, alpha, beta) ->
              let types = graph.EdgeTypes
              for j, (own, neighbours) in List.indexed (List.zip alpha beta) do
                  yield! shared Role.Alpha $"alpha{j + 1}" own
                  for a, value in List.indexed neighbours do
                      let suffix = if types.Length > 1 then $"[{types[a % types.Length]}]" else ""
                      row Role.Beta $"beta{j + 1}.{a / types.Length + 1}{suffix}" None value
          | Autoregression.Free matrices ->
              for j, rows in List.indexed matrices do
                  yield! square Role.Ar $"ar{j + 1}" (fun _ _ -> true) rows
          yield! shared Role.D "d" parameters.D
          match parameters.Noise with
          | Noise.Variances values -> yield! shared Role.Variance "variance" values
          | Noise.Covariance rows -> yield! square Role.Covariance "covariance" (>=) rows
          yield! shared Role.Mean "mean" parameters.Mean
          for effect in parameters.Effects do
              match effect.Term, effect.Coefficients with
              | Term.Shift(node, _), [ value ] -> row Role.Effect effect.Term.Label (Some node) value
              | term, values -> yield! shared Role.Effect term.Label values ]

    /// A plain-text table with a row for each coefficient.
    let format (coefficients: Coefficient list) : string =
        let cells (row: Coefficient) =
            let error =
                if row.OnBoundary then
                    "boundary"
                else
                    row.StandardError |> Option.fold (fun _ -> Text.number 3) "-"
            [ row.Name; defaultArg row.Node ""; Text.number 5 row.Estimate; error ]
        Text.table 2 ([ "parameter"; "node"; "estimate"; "std. error" ] :: List.map cells coefficients)
