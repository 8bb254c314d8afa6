namespace Lmn;

/// <summary>One node's local Whittle estimate of d.</summary>
public sealed record MemoryEstimate(string Node, double D, double? StandardError, int Bandwidth, int Interpolated)
{
    /// <summary>The node's name.</summary>
    public string Node { get; init => field = Guard.NotNull(value); } = Guard.NotNull(Node);

    /// <summary>Between −0.5 and 1. From 0.5 up, the series is not stationary.</summary>
    public double D { get; init; } = D;

    /// <summary>Null when d is at an end of its range.</summary>
    public double? StandardError { get; init; } = StandardError;

    /// <summary>The number of frequencies used.</summary>
    public int Bandwidth { get; init; } = Bandwidth;

    /// <summary>The number of missing cells that were interpolated.</summary>
    public int Interpolated { get; init; } = Interpolated;
}
