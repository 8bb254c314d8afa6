using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Lmn.Cli;

/// <summary>The value of a flag that takes yes or no.</summary>
internal readonly record struct Reply(bool IsYes);

/// <summary>A command. Each declares its flags once, with the methods here, and reads them when it runs.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    public abstract int Run(ParseResult line, Terminal terminal);

    /// <summary>Refuses, before the work, a path that the result could not be saved to.</summary>
    public virtual void CheckOutput(ParseResult line, string path)
    {
        if (path != StandardFiles.Dash)
        {
            AtomicFile.Check(path);
        }
    }

    public Option<bool> Switch(string flag, string help) => Declare(new Option<bool>(flag) { Description = help });

    public Option<string?> Text(string flag, string value, string help, bool required = false) =>
        Declare(new Option<string?>(flag) { HelpName = value, Description = help, Required = required });

    public Option<int?> Integer(string flag, string value, string help, bool required = false) =>
        Parsed(flag, value, help, required, text => (int?)ToInteger(text));

    public Option<double?> Number(string flag, string value, string help) => Parsed(flag, value, help, false, text => (double?)ToNumber(text));

    /// <summary>One of some words, each standing for a value.</summary>
    public Option<T?> Choice<T>(string flag, string help, params (string Word, T Value)[] choices)
        where T : struct => Parsed(flag, Spelled(choices), help, false, text => (T?)Pick(text, choices));

    /// <summary>Not of bool, since the parser takes any such flag for a switch and leaves the word after it.</summary>
    public Option<Reply?> YesOrNo(string flag, string help) => Choice(flag, help, ("yes", new Reply(true)), ("no", new Reply(false)));

    /// <summary>Any of some words, with commas between.</summary>
    public Option<T[]> Choices<T>(string flag, string help, params (string Word, T Value)[] choices) =>
        Parsed<T[]>(flag, Spelled(choices) + ",..", help, false, text => [.. text.Split(',').Select(word => Pick(word, choices)).Distinct()]);

    /// <summary>A flag that may be given several times.</summary>
    public Option<T[]> Repeated<T>(string flag, string value, string help, Func<string, T> parse) =>
        Declare(new Option<T[]>(flag)
        {
            HelpName = value,
            Description = help,
            CustomParser = result => Try(
            result, flag, () => result.Tokens.Select(token => parse(token.Value)).ToArray())
        });

    /// <summary>A flag with one value. The parser throws a FormatException that says what it takes.</summary>
    public Option<T> Parsed<T>(string flag, string value, string help, bool required, Func<string, T> parse) => Declare(new Option<T>(flag)
    {
        HelpName = value,
        Description = help,
        Required = required,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Try(result, flag, () => parse(result.Tokens[0].Value)),
    });

    public Option<bool> JsonSwitch() => Switch("--json", "Print one JSON object in place of the table.");

    public static int ToInteger(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new FormatException($"a whole number, not '{text}'");

    public static double ToNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
        ? value
        : throw new FormatException($"a number, not '{text}'");

    /// <summary>The items of a flag, or null if it was not given: the parser itself would give an empty list.</summary>
    public static T[]? Given<T>(ParseResult line, Option<T[]> flag) => line.GetResult(flag) is null ? null : line.GetValue(flag);

    public static LmnException Misuse(string cause, string fix) => new(ErrorKind.Setting, cause, fix);

    /// <summary>Refuses flags that were given and would have no effect, where the result would not be the one meant.</summary>
    public static void RequireAbsent(ParseResult line, string because, params IEnumerable<Option> flags)
    {
        if (Unused(line, because, flags).FirstOrDefault() is { } cause)
        {
            throw Misuse(cause, "Leave it out.");
        }
    }

    /// <summary>A sentence for each of these flags that was given.</summary>
    public static IEnumerable<string> Unused(ParseResult line, string because, params IEnumerable<Option> flags) =>
        flags.Where(flag => line.GetResult(flag) is { Implicit: false }).Select(flag => $"{flag.Name} has no effect {because}.");

    /// <summary>Saves to the path of a flag, if it was given.</summary>
    protected static void Save(ParseResult line, Option<string?> flag, Action<string> save)
    {
        if (line.GetValue(flag) is { } path)
        {
            save(path);
        }
    }

    private static string Spelled<T>((string Word, T Value)[] choices) => string.Join('|', choices.Select(choice => choice.Word));

    private static T Pick<T>(string text, (string Word, T Value)[] choices) =>
        Array.FindIndex(choices, choice => choice.Word.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
            ? choices[index].Value
            : throw new FormatException($"{Spelled(choices)}, not '{text}'");

    private static T? Try<T>(ArgumentResult result, string flag, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (FormatException error)
        {
            result.AddError($"{flag} takes {error.Message}.");
            return default;
        }
    }

    private Option<T> Declare<T>(Option<T> option)
    {
        if (FileFlags.IsOutput(option) && option.HelpName != "DIR")
        {
            option.Description += $" End the name in .gz to compress it{(option.HelpName == "FILE.csv" ? " or .parquet for Parquet" : "")}, or give - for standard output.";
        }

        Options.Add(option);
        return option;
    }

    /// <summary>The number of draws asked for, if any. They need a seed, and a seed needs them.</summary>
    protected static int? SeededCount(ParseResult line, Option<int?> draws, Option<int?> seed)
    {
        int? count = line.GetValue(draws);
        RequireAbsent(line, $"without {draws.Name}", count is null ? [seed] : []);
        return count is not null && line.GetValue(seed) is null
            ? throw Misuse($"{draws.Name} needs a seed, so that the draws can be repeated.", "Give one, such as --seed 1.")
            : count;
    }
}
