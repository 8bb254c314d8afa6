namespace Lmn;

/// <summary>The distinct times of a file's rows, oldest first, and each row's place among them.</summary>
internal sealed class RowTimes
{
    private readonly long[] distinct;
    private readonly TimeForm form;

    public RowTimes(Moment[] moments)
    {
        long[] times = Array.ConvertAll(moments, moment => moment.Time);
        distinct = [.. new HashSet<long>(times)];
        Array.Sort(distinct);
        form = moments[0].Form;
        Index = Array.ConvertAll(times, time => Array.BinarySearch(distinct, time));
    }

    public int Count => distinct.Length;

    public int[] Index { get; }

    public string Label(int row) => new Moment(distinct[Index[row]], form).ToString();

    public Timeline ToTimeline() => Timeline.Of(distinct, form);

    /// <summary>Refuses a time that has two rows, and notes when the rows were put in order.</summary>
    public void RequireDistinct(DataColumns data)
    {
        var lines = new int[Count];
        bool oldestFirst = true, newestFirst = true;
        for (int i = 0; i < Index.Length; i++)
        {
            var row = data.Rows[i];
            lines[Index[i]] = lines[Index[i]] == 0 ? row.Line : throw data.Table.Error(
                row,
                $"Lines {lines[Index[i]]} and {row.Line} have the same time, {Label(i)}.",
                $"Remove one, or name the time's columns with {RemedyKind.Time}. "
                    + $"For a table with a row per time and node, give {RemedyKind.NodeColumn}.");
            oldestFirst &= Index[i] == i;
            newestFirst &= Index[i] == Count - 1 - i;
        }

        if (!oldestFirst)
        {
            data.Table.Notes.Add($"The rows were {(newestFirst ? "newest first" : "out of order")}, so they were sorted by time.");
        }
    }
}
