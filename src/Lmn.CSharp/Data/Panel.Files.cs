namespace Lmn;

// Reading and writing a panel.
public sealed partial class Panel
{
    /// <summary>Reads a wide or long table from delimited text or an Excel workbook.</summary>
    /// <exception cref="LmnException">The file cannot be read, is damaged, or is ambiguous without an option.</exception>
    public static Panel Load(string path, PanelOptions? options = null) =>
        InputFile.Load(path, bytes => PanelReader.Read(bytes, options ?? new()));

    /// <summary>Reads the rest of a stream as <see cref="Load"/> reads a file, and leaves it open.</summary>
    public static Panel Read(Stream stream, PanelOptions? options = null) => PanelReader.Read(InputFile.ReadAll(stream), options ?? new());

    /// <summary>Writes CSV: a time column, then the nodes, with every digit kept and missing cells empty.</summary>
    public void Write(TextWriter writer)
    {
        var csv = new CsvWriter(Guard.NotNull(writer));
        var values = CopyValues();
        csv.WriteRow(["time", .. Nodes]);
        for (int row = 0; row < RowCount; row++)
        {
            csv.Write(Time.Labels[row]);
            for (int node = 0; node < values.ColumnCount; node++)
            {
                csv.Write(values[row, node]);
            }

            csv.EndRow();
        }
    }

    /// <summary>Saves what <see cref="Write"/> writes. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => AtomicFile.WriteText(path, Write);
}
