namespace Lmn;

/// <summary>How a table is stored. Whatever is left unset is found from the file.</summary>
public record TableOptions
{
    /// <summary>The character between cells. A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name of the text encoding, such as windows-1252. A byte-order mark overrides it.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The number of lines before the header.</summary>
    public int? Skip { get; init; }
}
