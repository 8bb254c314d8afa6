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
        return InTurn(rounds, [.. works.Zip(repeats, Func<double> (work, count) => () => Median(count, () => Once(work)))]);
    }

    /// <summary>The median of each measure, when they take turns.</summary>
    public static double[] InTurn(int rounds, params Func<double>[] measures)
    {
        double[][] values = [.. Enumerable.Range(0, rounds).Select(_ => measures.Select(measure => measure()).ToArray())];
        return [.. measures.Select((_, i) => MathNet.Numerics.Statistics.Statistics.Median(values.Select(round => round[i])))];
    }

    public static double Median(int count, Func<double> measure) =>
        MathNet.Numerics.Statistics.Statistics.Median(Enumerable.Range(0, count).Select(_ => measure()).ToArray());

    public static string Show(double seconds) => seconds < 1 ? $"{1e3 * seconds:G3} ms" : seconds < 100 ? $"{seconds:G3} s" : $"{seconds:F0} s";

    public static Row Faster(string work, double ours, string rival, double theirs) =>
        new(work, Show(ours), $"{rival}, {Show(theirs)}", $"{(theirs / ours).ToString(theirs < 20 * ours ? "F1" : "F0", null)} times faster");

    public static Row Slower(string work, double ours, string rival, double theirs) =>
        new(work, Show(ours), $"{rival}, {Show(theirs)}", $"{ours / theirs:F2} times its time");
}
