using System.CommandLine;
using System.CommandLine.Parsing;

namespace Lmn.Cli;

/// <summary>Finds the mistakes in a command line.</summary>
internal static class Usage
{
    /// <summary>What is wrong and where to look, or null.</summary>
    public static string? Mistake(string[] arguments, ParseResult line)
    {
        var command = line.CommandResult.Command;
        string[] causes = Swallowed(arguments, command) is { } swallowed ? [swallowed] : [.. line.Errors.Select(Cause).Distinct()];
        return causes is [] ? null : $"{string.Join(" ", causes)} See '{(command is Verb ? $"lmn {command.Name}" : "lmn")} --help'.";
    }

    private static string Cause(ParseError error) =>
        error.SymbolResult is ArgumentResult { Argument.Name: "DATA", Tokens: [] } ? "No DATA file was given." : error.Message;

    // The parser takes whatever follows a flag as its value, even another flag.
    private static string? Swallowed(string[] arguments, Command command) => arguments
        .TakeWhile(argument => argument != "--")
        .Zip(arguments.Skip(1), (flag, next) => (Flag: flag.TrimEnd('=', ':'), Next: next))
        .Where(pair => LooksLikeFlag(pair.Next) && command.Options.Any(option => option.Name == pair.Flag && option.Arity.MinimumNumberOfValues > 0))
        .Select(pair => $"{pair.Flag} needs a value, and '{pair.Next}' looks like a flag. If it is the value, write {pair.Flag}={pair.Next}.")
        .FirstOrDefault();

    private static bool LooksLikeFlag(string text) =>
        text is "-h" or "-?" || (text is ['-', '-', >= 'a' and <= 'z', ..] && !text.Split('=')[0].Contains(' '));
}
