namespace Lmn;

/// <summary>Reads the bytes of a user's file, up to a limit.</summary>
internal static class InputFile
{
    /// <summary>The largest file, and the most that a workbook may unpack to.</summary>
    public const int MaxBytes = 500_000_000;

    /// <summary>Parses a file's bytes, and names the file in any error.</summary>
    public static T Load<T>(string path, Func<byte[], T> parse)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            using var stream = Open(path);
            return parse(ReadAll(stream));
        }
        catch (LmnException error)
        {
            throw new LmnException(
                error.Kind,
                $"{UserText.Printable(path)}: {error.Cause}",
                error.Advice,
                error.InnerException)
            { Node = error.Node, Row = error.Row };
        }
    }

    /// <summary>Parses a file's text, and names the file in any error.</summary>
    public static T LoadText<T>(string path, Func<string, T> parse) => Load(path, bytes => parse(TextDecoder.Decode(bytes, null)));

    public static byte[] ReadAll(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        try
        {
            long expected = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
            RequireSize(expected);
            using var bytes = new MemoryStream((int)expected);
            var block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0;)
            {
                RequireSize(bytes.Length + count);
                bytes.Write(block, 0, count);
            }

            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        }
        catch (IOException error)
        {
            throw new LmnException(
                ErrorKind.File, $"Reading failed: {error.Message.TrimEnd('.')}.", "Check the file and try again.", error);
        }
    }

    public static void RequireSize(long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new LmnException(
                ErrorKind.Size, $"The file holds more than the limit of {MaxBytes / 1_000_000} MB.", "Cut it down to the part you need.");
        }
    }

    private static FileStream Open(string path)
    {
        try
        {
            // Sharing for writing lets a file be read while a spreadsheet has it open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error switch
            {
                _ when Directory.Exists(path) => "This is a folder, not a file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "There is no such file.",
                UnauthorizedAccessException => "Permission to read the file is denied.",
                _ => error.Message,
            };
            throw new LmnException(ErrorKind.File, cause, "Check the path.", error);
        }
    }
}
