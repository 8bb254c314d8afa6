namespace Lmn;

/// <summary>The part of a model that a coefficient belongs to.</summary>
public enum CoefficientRole
{
    /// <summary>A node's own past.</summary>
    Alpha,

    /// <summary>Its neighbours' past.</summary>
    Beta,

    /// <summary>An entry of a free autoregressive matrix.</summary>
    Ar,

    /// <summary>Long memory.</summary>
    D,

    /// <summary>Of the innovations.</summary>
    Variance,

    /// <summary>An entry on or below the diagonal of a full Σ.</summary>
    Covariance,

    /// <summary>The level, or for differenced data the drift.</summary>
    Mean,

    /// <summary>Of a trend, season, level shift or regressor.</summary>
    Effect,
}

/// <summary>One row of a table of estimates.</summary>
public sealed record Coefficient(CoefficientRole Role, string Name, string? Node, double Estimate, double? StandardError, bool OnBoundary)
{
    /// <summary>The part of the model that it belongs to.</summary>
    public CoefficientRole Role { get; init; } = Role;

    /// <summary>Such as alpha1, beta1.2 (lag 1, stage 2), ar1[source], d, covariance[other] or trend.</summary>
    public string Name { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Name);

    /// <summary>Null when all nodes share it.</summary>
    public string? Node { get; init; } = Node;

    /// <summary>Its value.</summary>
    public double Estimate { get; init; } = Estimate;

    /// <summary>Null on a boundary, for what is removed before fitting, and where the data does not determine it.</summary>
    public double? StandardError { get; init; } = StandardError;

    /// <summary>Whether the estimate is at the end of its range.</summary>
    public bool OnBoundary { get; init; } = OnBoundary;

    internal static IReadOnlyList<Coefficient> Of(IEnumerable<Core.Coefficient> rows) =>
        [.. rows.Select(row => new Coefficient(
            (CoefficientRole)row.Role.Tag, row.Name, row.Node?.Value, row.Estimate, row.StandardError.ToNullable(), row.OnBoundary))];
}
