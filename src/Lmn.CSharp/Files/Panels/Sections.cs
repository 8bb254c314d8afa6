namespace Lmn;

/// <summary>Finds where a file's table ends, when footnotes or another table follow it.</summary>
internal static class Sections
{
    /// <summary>Cuts the rows at the first paragraph of words that follows some data.</summary>
    public static void KeepFirst(Table table, Func<string, CellKind> kindOf)
    {
        var rows = table.Rows;
        bool IsData(Row row) => row.Filled.Any(cell => kindOf(cell) == CellKind.Number) && row.Filled.Where(cell => kindOf(cell) != CellKind.Text).Skip(1).Any();
        bool IsWords(Row row) => row.Filled.Reverse().All(cell => kindOf(cell) == CellKind.Text)
            || (kindOf(row.Filled.First()) == CellKind.Text && row.Key(0).Length > 0 && Headings.Role(row.Key(0)) is not null);
        bool Opens(int i) => rows[i].Line > rows[i - 1].Line + 1
            ? IsWords(rows[i])
            : rows[i].Span(0) is [var letter, _, _, ..] && char.IsLetter(letter) && rows[i - 1].Span(0) is [>= '0' and <= '9', ..]
                && (rows[i].Extent == 1 || Headings.Role(rows[i].Key(0)) is not null) && IsWords(rows[i]) && rows[i - 1].Extent > 1;

        // A line or two of figures about the file, under a header of their own, come before its table.
        if (Enumerable.Range(2, 2).FirstOrDefault(i => rows.Count > 4 * i && rows[i].Line > rows[i - 1].Line + 1 && rows[i].Extent > 1 && IsWords(rows[i])
            && !rows[i - 1].Filled.Take(1).Any(cell => kindOf(cell) == CellKind.Text) && IsData(rows[i - 1]) && !IsRepeatedHeader(rows, i)) is > 0 and var titles)
        {
            table.DropTitles(titles);
        }

        int start = Enumerable.Range(4, Math.Max(0, rows.Count - 4)).FirstOrDefault(i => Opens(i) && rows[(i - 4)..i].Count(IsData) >= 3 && !IsRepeatedHeader(rows, i));
        int words = rows.Skip(start).TakeWhile(IsWords).Count(), rest = rows.Count - start - words;
        bool LedByWord(Row row) => kindOf(row.Filled.First()) == CellKind.Text;

        // Data under a bare title has no header of its own, and lines of words with numbers may be the titles of what follows.
        if (start == 0 || (rest > 0 && rows[start + words - 1].Extent < 2 && rows.Skip(start + words).Any(IsData))
            || (rest > start && rows.Take(start).All(LedByWord) && !LedByWord(rows[start + words])))
        {
            return;
        }

        bool isTable = rows.Skip(start).Any(IsData);
        Remedy second = new(RemedyKind.Skip, rows[start].Line - 1);
        if (isTable && rest > start)
        {
            throw table.Error(
                rows[start],
                $"The file holds two tables, and the longer starts on line {rows[start].Line}.",
                $"Read that one with {second}, or put the first in a file of its own.");
        }

        table.Note(isTable
            ? Advice.Of($"The file holds a second table from line {rows[start].Line}, which is left out; {second} reads it.")
            : Advice.Of($"Left out {Wording.Count(rows.Count - start, "line")} of text below the table, from line {rows[start].Line}."));
        rows.RemoveRange(start, rows.Count - start);
    }

    /// <summary>Files that were joined end to end repeat their header, and their times show how the parts fit.</summary>
    public static void DropRepeatedHeaders(DataColumns data)
    {
        if (data.Header is { } header && (data.All.Any(column => data.Kind(column) == CellKind.Date) || header.Find(key => key.Length > 0 && Headings.Role(key) is not null) is not null)
            && !AreAlike(data.Rows[0], header) && data.Rows.Find(row => AreAlike(row, header)) is { } first)
        {
            int count = data.Rows.RemoveAll(row => AreAlike(row, header));
            data.Table.Notes.Add($"Left out {Wording.Count(count, "repeat")} of the header, first on line {first.Line}.");
        }
    }

    /// <summary>Refuses tables that stand side by side, each with dates of its own.</summary>
    public static void RequireOneAcross(DataColumns data, int date, IEnumerable<int> dates)
    {
        bool StartsTable(int column) => column > 0 && column + 1 < data.Width && data.Kind(column + 1) == CellKind.Number
            && data.All.Take(column).Any(before => data.Kind(before) == CellKind.Number);
        int[] all = [.. dates];
        if (data.Options is { Columns: null, Time: null } && all.Skip(1).Where(StartsTable).Take(1).ToArray() is [var second]
            && (data.Kind(second - 1) == CellKind.Missing || Stem(data, second) == Stem(data, all[0]))
            && data.Rows.Find(row => row[second] != row[second == date ? all[0] : date]) is { } differs)
        {
            throw data.Table.Error(
                differs,
                $"The file holds two tables side by side: the dates in columns {all[0] + 1} and {second + 1} differ on line {differs.Line}.",
                $"Choose one with {RemedyKind.Time} and {RemedyKind.Columns}, or join them by date.");
        }
    }

    // Programs number a repeated heading, as in date.1.
    private static string? Stem(DataColumns data, int column) => data.Key(column)?.TrimEnd("0123456789".ToCharArray());

    private static bool IsRepeatedHeader(List<Row> rows, int i) => rows[i].Extent > 1 && rows.Take(Math.Min(i, Table.MaxTitleRows)).Any(row => AreAlike(row, rows[i]));

    private static bool AreAlike(Row row, Row other) =>
        row.Span(0).SequenceEqual(other.Span(0)) && row.Extent == other.Extent && Enumerable.Range(1, row.Extent - 1).All(column => row.Span(column).SequenceEqual(other.Span(column)));
}
