using System.Diagnostics;

namespace Lmn.Bench;

/// <summary>One line of the table.</summary>
internal sealed record Row(string Work, string Ours, string Theirs = "", string Ratio = "");

internal static class Timing
{
    public static double Once(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>The median warm seconds of each piece of work. They take turns, so that a change in the machine's speed affects all alike.</summary>
    public static double[] Medians(int rounds, params Action[] works)
    {
        int[] repeats = [.. works.Select(work => (int)Math.Ceiling(0.2 / Math.Min(Once(work), Once(work))))];
        double[][] times =
            [.. Enumerable.Range(0, rounds).Select(_ => works.Zip(repeats, (work, count) => Median(count, () => Once(work))).ToArray())];
        return [.. works.Select((_, i) => MathNet.Numerics.Statistics.Statistics.Median(times.Select(round => round[i])))];
    }

    public static double Median(int count, Func<double> measure) =>
        MathNet.Numerics.Statistics.Statistics.Median(Enumerable.Range(0, count).Select(_ => measure()).ToArray());

    public static string Show(double seconds) => seconds < 1 ? $"{1e3 * seconds:G3} ms" : $"{seconds:G3} s";
}
