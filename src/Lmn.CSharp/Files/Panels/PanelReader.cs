namespace Lmn;

/// <summary>Turns a file into a panel: cells, header, time columns, chosen rows, times, then values.</summary>
internal static class PanelReader
{
    public static Panel Read(byte[] bytes, PanelOptions options) => Read(Table.Read(bytes, options, ErrorKind.Data), options);

    public static Panel Read(Table table, PanelOptions options)
    {
        var range = options.Rows is null ? null : new RowRange(options.Rows);
        var data = new DataColumns(table, options);
        DropTotals(data);

        // With a time of "none", columns that plainly hold the time are still kept from becoming nodes.
        bool timeless = HasNoTime(options);
        int[] time = timeless ? TimeColumns.Evident(data)
            : options.Time is { } named ? [.. named.Select(name => data.Resolve(name, RemedyKind.Time))]
            : TimeColumns.Find(data);
        timeless |= time.Length == 0;
        var layout = LongLayout.Find(data, timeless ? [] : time, options);
        if (timeless)
        {
            string reason = time.Length > 0 ? $"Left out the time in {data.Describe(time)}" : "There is no time column";
            data.Table.Notes.Add($"{reason}, so the rows are taken as consecutive steps, oldest first.");
            KeepEmptyRows(data);
        }

        if (range is { ByTime: false })
        {
            data.Rows = layout is null
                ? range.Take(data.Rows)
                : [.. range.Take([.. data.Rows.GroupBy(row => LongLayout.TimeKey(row, time))]).SelectMany(rows => rows)];
        }

        data.Rows.ForEach(row => data.Table.RequireWidth(row, data.Width));
        Moment[] moments = timeless
            ? [.. data.Rows.Select((_, i) => new Moment(i + 1, TimeForm.Number))]
            : new TimeReader(data, time, options.DateOrder).Read();
        if (range is { ByTime: true })
        {
            var kept = range.Within(moments);
            (data.Rows, moments) = (kept.ConvertAll(i => data.Rows[i]), [.. kept.Select(i => moments[i])]);
        }

        var times = new RowTimes(moments);
        var series = layout?.Read(times, options) ?? WideLayout.Read(data, time, times, options);
        var notes = data.Table.Notes;
        notes.AddRange(series.Names.Select((name, node) => ValueReader.SuspectedSentinel(series.Of(node), name)).OfType<string>().Take(1));
        return new(series.Names, series.Values, times.ToTimeline(), notes) { Doubts = data.Table.Warnings };
    }

    public static bool HasNoTime(PanelOptions options) => options.Time is [] or ["none"];

    private static void DropTotals(DataColumns data)
    {
        while (data.Rows is [_, .., var last]
            && Row.KeyOf(last.Filled.First()) is "total" or "totals" or "grandtotal" or "sum" or "mean" or "average"
            && data.Rows.Count(row => row.Filled.First() == last.Filled.First()) == 1)
        {
            data.Table.Notes.Add($"Left out line {last.Line}, which is marked {Wording.Quote(last.Filled.First())}.");
            data.Rows.RemoveAt(data.Rows.Count - 1);
        }
    }

    /// <summary>With no times to show a gap, a line of empty cells between rows has to keep its place.</summary>
    private static void KeepEmptyRows(DataColumns data)
    {
        var (first, last) = (data.Rows[0].Line, data.Rows[^1].Line);
        var empty = data.Table.EmptyLines.FindAll(line => line.Line > first && line.Line < last && Math.Max(1, line.Count) >= data.Width);
        if (empty.Count > 0)
        {
            data.Table.Notes.Add(
                $"Took {Wording.Count(empty.Count, "empty line")} between the rows as missing values, first on line {empty[0].Line}.");
            var noCells = new int[data.Width];
            data.Rows = [.. data.Rows.Concat(empty.Select(line => new Row(line.Line, "", noCells))).OrderBy(row => row.Line)];
        }
    }
}
