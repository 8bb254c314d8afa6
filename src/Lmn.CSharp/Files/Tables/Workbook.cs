using System.Globalization;
using System.IO.Compression;
using System.Xml;
using ExcelDataReader;

namespace Lmn;

/// <summary>Reads one sheet of an Excel workbook as the text that a CSV file would hold.</summary>
internal static class Workbook
{
    public static void Read(byte[] bytes, TableOptions options, Table table)
    {
        TextDecoder.AllowCodePages();
        table.DecimalMark ??= '.';
        try
        {
            if (bytes[0] == 'P')
            {
                Inspect(bytes, table);
            }

            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            MoveToSheet(reader, options.Sheet, table);
            ReadSheet(reader, options.Skip ?? 0, table);
        }
        catch (Exception error) when (error is not LmnException)
        {
            // The library reports damage with whichever exception it happens to meet.
            throw new LmnException(
                ErrorKind.File,
                $"The file is not a readable Excel workbook: {UserText.Printable(error.Message.TrimEnd('.'))}.",
                "Save it again as .xlsx with no password, or as CSV.",
                error);
        }
    }

    /// <summary>Refuses a workbook that unpacks past the limit, declares XML entities, or places a row past the last.</summary>
    private static void Inspect(byte[] bytes, Table table)
    {
        // An entry's stream ends at its declared length, so the declared lengths bound the work.
        using var archive = new ZipArchive(new MemoryStream(bytes));
        InputFile.RequireSize(archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, int.MaxValue)));
        int errors = 0;
        foreach (var entry in archive.Entries.Where(entry => entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)))
        {
            using var xml =
                XmlReader.Create(entry.Open(), new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CloseInput = true });
            while (xml.Read())
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" } && int.TryParse(xml.GetAttribute("r"), out int line))
                {
                    table.RequireRoom(line, 0);
                }

                errors += xml is { NodeType: XmlNodeType.Element, LocalName: "c" } && xml.GetAttribute("t") == "e" ? 1 : 0;
            }
        }

        if (errors > 0)
        {
            table.Notes.Add($"The workbook has {Wording.Count(errors, "error cell")}, such as #N/A. They are read as empty.");
        }
    }

    private static void MoveToSheet(IExcelDataReader reader, string? wanted, Table table)
    {
        var sheets = new List<(string Name, bool InUse)>();
        do
        {
            sheets.Add((reader.Name, reader.VisibleState is null or "visible" && HoldsTable(reader)));
        }
        while (reader.NextResult());

        Advice choices = $"Choose from {Wording.List(sheets.Select(sheet => sheet.Name))} with {RemedyKind.Sheet}.";
        int index = sheets.FindIndex(sheet => wanted is null ? sheet.InUse : sheet.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (wanted is null && sheets.Count(sheet => sheet.InUse) > 1)
        {
            throw table.Error(null, "The workbook has several sheets.", choices);
        }

        if (wanted is not null && index < 0)
        {
            index = int.TryParse(wanted, out int number) && number >= 1 && number <= sheets.Count
                ? number - 1
                : throw new LmnException(ErrorKind.Setting, $"The workbook has no sheet {Wording.Quote(wanted)}.", choices);
        }

        if (wanted is null && sheets.Count > 1)
        {
            table.Note($"Read the sheet {Wording.Quote(sheets[Math.Max(0, index)].Name)}; {RemedyKind.Sheet} chooses another.");
        }

        reader.Reset();
        for (int i = 0; i < index; i++)
        {
            reader.NextResult();
        }
    }

    /// <summary>One column with no numbers in it is a read-me.</summary>
    private static bool HoldsTable(IExcelDataReader reader)
    {
        bool found = reader.FieldCount > 1;
        while (!found && reader.FieldCount == 1 && reader.Read())
        {
            found = reader.GetValue(0) is double;
        }

        return found;
    }

    private static void ReadSheet(IExcelDataReader reader, int skip, Table table)
    {
        var builder = new Row.Builder();
        long characters = 0;
        for (int line = 1; reader.Read(); line++)
        {
            table.RequireRoom(line, reader.FieldCount);
            if (line > skip)
            {
                for (int column = 0; column < reader.FieldCount; column++)
                {
                    // One shared string can stand in any number of cells.
                    string cell = Text(reader.GetValue(column), table.DecimalMark ?? '.');
                    InputFile.RequireSize(characters += cell.Length);
                    builder.Add(cell);
                }

                table.Add(builder.Finish(line));
            }
        }
    }

    private static string Text(object? value, char decimalMark) => value switch
    {
        double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', decimalMark),
        DateTime time => Text(time),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    // Excel stores a time as a fraction of a day, so it is rounded to the second. A bare time of day falls before 1900.
    private static string Text(DateTime time)
    {
        time = new DateTime((time.Ticks + TimeSpan.TicksPerSecond / 2) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond);
        return time.ToString(time.Year < 1900 ? "HH:mm:ss" : time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);
    }
}
