using System.Globalization;

namespace Lmn;

internal static class PlainCsv
{
    public static string[][] Rows(byte[] bytes, TableOptions options) =>
        [.. TextDecoder.Decode(bytes, options.Encoding).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];

    public static double Number(string cell) => cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
}

internal static class PanelReader
{
    public static Panel Read(byte[] bytes, PanelOptions options)
    {
        var rows = PlainCsv.Rows(bytes, options);
        var times = rows[1..].Select(row => TimeText.Label(row[0])!.Value).ToArray();
        double[][] values = [.. rows[1..].Select(row => row[1..].Select(PlainCsv.Number).ToArray())];
        return new(rows[0][1..], values, Timeline.Of([.. times.Select(time => time.Time)], times[0].Form));
    }
}

internal static class GraphReader
{
    public static Graph Read(byte[] bytes, GraphOptions options) =>
        new(PlainCsv.Rows(bytes, options)[1..].Select(row => new Edge(row[0], row[1], row.Length > 2 ? PlainCsv.Number(row[2]) : 1)));
}

internal static class CoordinatesReader
{
    public static Coordinates Read(byte[] bytes, TableOptions options)
    {
        var rows = PlainCsv.Rows(bytes, options)[1..];
        return new(rows.Select(row => row[0]), rows.Select(row => PlainCsv.Number(row[^1])), rows.Select(row => PlainCsv.Number(row[^2])), true);
    }
}
