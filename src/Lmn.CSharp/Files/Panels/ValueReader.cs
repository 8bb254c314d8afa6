namespace Lmn;

/// <summary>Reads observations from cells, with NaN for the missing ones.</summary>
internal sealed class ValueReader
{
    private readonly DataColumns data;
    private readonly NumberText numbers;
    private readonly double[] sentinels;

    public ValueReader(DataColumns data, int[] columns, PanelOptions options)
    {
        this.data = data;
        numbers = NumberText.For(data.Table, data.Rows, columns);

        // As a number, -200 also matches -200.0.
        sentinels = [.. options.MissingValues.Select(NumberText.Loose).OfType<double>()];
    }

    public double Read(Row row, int column)
    {
        if (numbers.Parse(row.Span(column)) is { } value)
        {
            return sentinels.Length > 0 && sentinels.Contains(value) ? double.NaN : value;
        }

        return data.IsMissing(row[column]) ? double.NaN : throw NotANumber(row, column);
    }

    /// <summary>Points out a node's lowest or highest value when it looks like a code for "missing".</summary>
    public static string? SuspectedSentinel(ReadOnlySpan<double> series, string node)
    {
        double code = double.NaN, lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach (double value in series)
        {
            if (value is -99 or -99.9 or -99.99 or -200 or -999 or -999.9 or -9999 or -99999 or 999.9 or 9999 or 9999.9 or 99999)
            {
                code = value;
            }
            else if (!double.IsNaN(value))
            {
                (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
            }
        }

        bool apart = highest >= lowest && (code < 0 ? code < 3 * lowest : code > 3 * highest);
        string spelled = FormattableString.Invariant($"{code}");
        Advice note = $"Node {Wording.Quote(node)} has the value {spelled}, far from its others. "
            + $"If that marks a missing cell, give {Remedy.Listing(RemedyKind.MarkMissing, spelled)}.";
        return apart ? note.ToString() : null;
    }

    private LmnException NotANumber(Row row, int column) => data.Table.Error(
        row,
        $"Line {row.Line}, {data.Describe(column)}: {Wording.Quote(row[column])} is not a finite number.",
        NumberText.Loose(row[column]) is not null
            ? Advice.Of($"Use one decimal mark throughout, and name it with {RemedyKind.DecimalMark}.")
            : Advice.Of($"Correct it, mark it as missing with {RemedyKind.MarkMissing}, "
                + $"or leave it out with {RemedyKind.Columns}, {RemedyKind.Rows} or {RemedyKind.Skip}."));
}
