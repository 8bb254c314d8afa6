using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Lmn.Bench;

/// <summary>Other programs.</summary>
internal static class Processes
{
    /// <summary>The top of the checkout.</summary>
    public static string Root { get; } = Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "../../../.."));

    public static string Peer(string script) => Path.Join(Root, "bench", "peers", script);

    /// <summary>The program's standard output, or null if it is not installed or fails.</summary>
    public static string? Run(string program, params IEnumerable<string> arguments)
    {
        try
        {
            using var process =
                Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            var errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            Console.Error.Write(process.ExitCode == 0 ? "" : output + errors.Result);
            return process.ExitCode == 0 ? output : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <summary>The same for a program that has to succeed.</summary>
    public static string Require(string program, params IEnumerable<string> arguments) =>
        Run(program, arguments) ?? throw new InvalidOperationException($"This failed: {program} {string.Join(' ', arguments)}");

    public static double Time(string program, IEnumerable<string> arguments) => Timing.Once(() => Require(program, arguments));

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
