namespace Lmn;

/// <summary>One node's local Whittle estimate of d.</summary>
/// <param name="Node">The node's name.</param>
/// <param name="D">Between −0.5 and 1. From 0.5 up, the series is not stationary.</param>
/// <param name="StandardError">Null when d is at an end of its range.</param>
/// <param name="Bandwidth">The number of frequencies used.</param>
/// <param name="Interpolated">The number of missing cells that were interpolated.</param>
public sealed record MemoryEstimate(string Node, double D, double? StandardError, int Bandwidth, int Interpolated);
