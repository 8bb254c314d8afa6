using System.Data;
using System.Globalization;

namespace Lmn.Tests;

public sealed class SourceTests
{
    private const string Clean = "time,B,A|2024-01-30,1.5,-2|2024-01-31,,|2024-02-01,3,";

    private static readonly (DateOnly Day, string Site, decimal? Speed)[] Readings =
        [(new(2024, 2, 1), "B", 3), (new(2024, 1, 30), "A", -2), (new(2024, 1, 31), "A", null), (new(2024, 1, 30), "B", 1.5m)];

    [Fact]
    public void RecordsComeInAnyOrderWithAnyKindOfTime()
    {
        Assert.Equal(Clean, Shown(Panel.FromRecords(Readings, r => r.Day, r => r.Site, r => r.Speed)));
        Assert.Equal(Clean, Shown(Panel.FromRecords(Readings, r => r.Day.ToDateTime(default), r => r.Site, r => (double?)r.Speed)));
        Assert.Equal(Clean, Shown(Panel.FromRecords(Readings, r => new DateTimeOffset(r.Day, default, TimeSpan.FromHours(r.Day.Month)), r => r.Site, r => r.Speed)));
        Assert.Equal("time,x|1,1|2,0|3,|4,0", Shown(Panel.FromRecords([4, 1, 2], t => t, _ => "x", t => t == 1)));
        Assert.Equal(["5000000000"], Panel.FromRecords([5_000_000_000], t => t, _ => "x", _ => 1f).Time.Labels);
    }

    [Fact]
    public void OffsetsTellApartTheHourThatRepeats()
    {
        var clock = new DateTime(2024, 10, 27, 2, 0, 0);
        var panel = Panel.FromRecords([1, 2], hours => new DateTimeOffset(clock, TimeSpan.FromHours(hours)), _ => "x", hours => hours);
        Assert.Equal("time,x|2024-10-27T00:00:00Z,2|2024-10-27T01:00:00Z,1", Shown(panel));
        Refused("DateTimeOffset", () => Panel.FromRecords([1, 2], _ => clock, _ => "x", hours => hours));
    }

    [Fact]
    public void BadRecordsAreNamed()
    {
        var error = Refused("Records 2 and 5 both give node 'A' at 2024-01-30", () => Panel.FromRecords([.. Readings, Readings[1]], r => r.Day, r => r.Site, r => r.Speed));
        Assert.Equal(("A", 5), (error.Node, error.Row));
        Refused("no records", () => Panel.FromRecords(Readings[..0], r => r.Day, r => r.Site, r => r.Speed));
        Refused("Record 1 has no node", () => Panel.FromRecords(Readings, r => r.Day, _ => null!, r => r.Speed));
        Refused("Record 2 is null", () => Panel.FromRecords(["x", null!], r => r.Length, r => r, _ => 1));
        Refused("type String", () => Panel.FromRecords(Readings, r => r.Day, r => r.Site, r => r.Site));
        Refused("Record 2 has an infinite", () => Panel.FromRecords([1, 0], t => t, _ => "x", t => 1.0 / t));
        Refused("Record 2 has a local time", () => Panel.FromRecords([DateTimeKind.Utc, DateTimeKind.Local], kind => new DateTime(0, kind), kind => $"{kind}", _ => 1));
    }

    [Fact]
    public void AQueryIsWideOrLongInAnyCulture()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NegativeSign) = (",", "minus");
        CultureInfo.CurrentCulture = culture;
        using var tall = Query(["day", "site", "speed"], [.. Readings.Select(r => new object?[] { r.Day, r.Site, r.Speed })]);
        Assert.Equal(Clean, Shown(Panel.FromDataReader(tall)));
        Refused("no rows", () => Panel.FromDataReader(tall));

        using var wide = Query(["7", "101", "102"], [new DateTime(2024, 1, 30), 0.1f, -2L], [new DateTime(2024, 1, 31), null, 4L]);
        Assert.Equal("time,101,102|2024-01-30,0.1,-2|2024-01-31,,4", Shown(Panel.FromDataReader(wide)));
        Assert.False(wide.IsClosed);
    }

    [Fact]
    public void TextIsAlreadyDecoded()
    {
        var panel = Panel.ReadText(new StringReader("Datum;Köln\r\n30.01.2024;1,5\r\n31.01.2024;2"), new() { Encoding = "windows-1252" });
        Assert.Equal("time,Köln|2024-01-30,1.5|2024-01-31,2", Shown(panel));
    }

    [Fact]
    public void APanelIsWrittenLong()
    {
        using var writer = new StringWriter();
        new Panel(["A", "B"], [[1, 2], [double.NaN, 4]]).WriteLong(writer);
        Assert.Equal("time,node,value\n1,A,1\n1,B,2\n2,A,\n2,B,4\n", writer.ToString());
    }

    [Fact]
    public void AForecastHasARowForEachTimeAndNode()
    {
        var forecast = new Gnar { Transform = Transform.Sqrt }.Fit(IrishWind.Speeds.Slice(0, 58).Select("VAL", "DUB")).Forecast(3);
        Assert.Equal(6, forecast.Rows.Count);
        Assert.Equal(
            new(3, "1961-03-02", new(1961, 3, 2), "VAL", forecast.Mean[2, 0], forecast.Median[2, 0], forecast.StandardDeviation[2, 0], forecast.Lower[2, 0], forecast.Upper[2, 0]),
            forecast.Rows[4]);
    }

    private static DataTableReader Query(string[] names, params object?[][] rows)
    {
        using var table = new DataTable();
        table.Columns.AddRange([.. names.Select(name => new DataColumn(name, typeof(object)))]);
        Array.ForEach(rows, row => table.Rows.Add(row));
        return table.CreateDataReader();
    }

    private static LmnException Refused(string words, Func<Panel> read)
    {
        var error = Assert.Throws<LmnException>(read);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        return error;
    }

    private static string Shown(Panel panel)
    {
        using var writer = new StringWriter();
        panel.Write(writer);
        return writer.ToString().TrimEnd().Replace('\n', '|');
    }
}
