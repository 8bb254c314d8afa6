namespace Lmn;

/// <summary>How far a long computation has come.</summary>
/// <param name="Stage">What is being done.</param>
/// <param name="Done">The steps or items finished.</param>
/// <param name="Total">How many there are, when that is known.</param>
public sealed record ProgressUpdate(string Stage, int Done, int? Total);
