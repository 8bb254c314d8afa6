using System.CommandLine;

namespace Lmn.Cli;

/// <summary>Paths as a shell's user means them: a dash is a standard stream, and a pipe can be read more than once.</summary>
internal sealed class StandardFiles(ParseResult line, Terminal terminal) : FileContext
{
    public const string Dash = "-";

    // Lazy keeps a failure too: opening a named pipe again would wait for ever.
    private readonly Dictionary<string, Lazy<byte[]>> piped = [];

    /// <summary>A graph or regressors saved beside the data share its encoding, which is better than a guess.</summary>
    public override string? CodePage => line.GetResult("--encoding") is null ? null : line.GetValue<string?>("--encoding");

    /// <summary>Whether an output can be added to line by line, and read back.</summary>
    public static bool CanGrow(string path) => !Gzip.IsNamed(path) && PlainFile(path) is not null;

    /// <summary>Whether an output is a file that already holds something.</summary>
    public static bool HasContent(string path) => PlainFile(path) is { Exists: true, Length: > 0 };

    public override string NameOf(string path) => path == Dash ? "standard input" : path;

    public override byte[] Read(string path)
    {
        if (piped.TryGetValue(path, out var kept))
        {
            return kept.Value;
        }

        using var stream = path == Dash ? terminal.In : InputFile.Open(path);
        return path != Dash && stream.CanSeek ? InputFile.ReadAll(stream) : (piped[path] = new(() => InputFile.ReadAll(stream))).Value;
    }

    public override Stream? Redirect(string path)
    {
        // Any path may lead to standard output, where it should follow what was printed.
        var output = terminal.Flushed();
        return path == Dash ? output : null;
    }

    private static FileInfo? PlainFile(string path)
    {
        try
        {
            return path != Dash && RealPath.Of(path) is var real && !RealPath.IsOpenFile(real) ? new(real) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The check of the output says what is wrong with it.
            return null;
        }
    }
}
