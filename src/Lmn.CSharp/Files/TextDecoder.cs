using System.Text;

namespace Lmn;

/// <summary>Turns bytes into text. Unicode is recognised; a code page is never guessed.</summary>
internal static class TextDecoder
{
    /// <summary>The text, with every line ending in a line feed.</summary>
    public static string Decode(byte[] bytes, string? encodingName)
    {
        var encoding = Marked(bytes) ?? (encodingName is null ? Unmarked(bytes) : Named(encodingName));
        string text;
        try
        {
            text = encoding.GetString(bytes);
        }
        catch (DecoderFallbackException error)
        {
            int line = bytes.AsSpan(0, Math.Clamp(error.Index, 0, bytes.Length)).Count((byte)'\n') + 1;
            throw encoding is UTF8Encoding && bytes.Contains((byte)0)
                ? Binary()
                : new LmnException(
                    ErrorKind.File,
                    $"Line {line} is not valid {encoding.WebName} (byte {Convert.ToHexString(error.BytesUnknown ?? [])}).",
                    $"Save the file as UTF-8, or name its encoding, as in {new Remedy(RemedyKind.Encoding, "windows-1252")}.",
                    error)
                { Row = line };
        }

        // A stray NUL pads a field; many are not text.
        if (text.AsSpan().Count('\0') > 8 + text.Length / 4)
        {
            throw Binary();
        }

        text = text.TrimStart('\uFEFF').TrimEnd('\u001A');
        return text.Contains('\r') ? text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n') : text;
    }

    public static void AllowCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private static Encoding? Marked(byte[] bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => new UTF8Encoding(false, true),
        [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(false, false, true),
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(true, false, true),
        [0xFF, 0xFE, ..] => new UnicodeEncoding(false, false, true),
        [0xFE, 0xFF, ..] => new UnicodeEncoding(true, false, true),
        _ => null,
    };

    private static Encoding Unmarked(byte[] bytes) => bytes switch
    {
        [> 0, 0, > 0, 0, ..] => new UnicodeEncoding(false, false, true),
        [0, > 0, 0, > 0, ..] => new UnicodeEncoding(true, false, true),
        _ => new UTF8Encoding(false, true),
    };

    private static Encoding Named(string name)
    {
        AllowCodePages();
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out int page)
                ? Encoding.GetEncoding(page, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.GetEncoding(name is "utf8" ? "utf-8" : name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new LmnException(
                ErrorKind.Setting,
                $"{Wording.Quote(name)} is not a known encoding.",
                $"Give {RemedyKind.Encoding} a name such as utf-8, windows-1252 or shift_jis.",
                error);
        }
    }

    private static LmnException Binary() =>
        new(ErrorKind.File, "The file is not text.", "Unpack it if it is compressed, or export it as CSV.");
}
