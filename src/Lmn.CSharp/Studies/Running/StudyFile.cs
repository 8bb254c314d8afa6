using System.Text;

namespace Lmn;

/// <summary>A study file that is open for adding to. No other run can have it at the same time.</summary>
internal sealed class StudyFile(string path) : IDisposable
{
    private readonly FileStream stream = Guarded(path, () => new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0));

    /// <summary>What the file holds, for the study that was asked for. A file that is refused is left as it was.</summary>
    public Ledger Resume(Ledger asked, bool keepTarget)
    {
        byte[] bytes = stream.CanSeek ? InputFile.ReadStored(stream) : throw Failure(path, "it is not a plain file", null);
        string header = StudyWriter.Header(asked);
        if (Encoding.UTF8.GetBytes(header).AsSpan().StartsWith(bytes))
        {
            stream.Position = 0;
            Append(header);
            return asked;
        }

        try
        {
            return Continue(bytes, asked, keepTarget);
        }
        catch (LmnException error)
        {
            throw new LmnException(error.Kind, $"{UserText.Printable(path)}: {error.Cause}", error.Advice, error) { Row = error.Row };
        }
    }

    /// <summary>One write for the whole line, so that a kill can tear only the last.</summary>
    public void Append(string line) => Guarded(path, () =>
    {
        stream.Write(Encoding.UTF8.GetBytes(line + "\n"));
        return stream;
    });

    public void Dispose() => stream.Dispose();

    private static FileStream Guarded(string path, Func<FileStream> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Failure(path, Directory.Exists(path) ? "it is a folder" : error.Message.TrimEnd('.'), error);
        }
    }

    private static LmnException Failure(string path, string reason, Exception? error) => new(
        ErrorKind.File, $"Cannot write '{UserText.Printable(path)}': {reason}.", "Give each run a file of its own, in a folder that exists.", error);

    private Ledger Continue(byte[] bytes, Ledger asked, bool keepTarget)
    {
        var (found, length) = StudyReader.Read(bytes);
        var ledger = new Ledger(asked.Study, asked.Seed, keepTarget ? 1 : asked.Replicates);
        ledger.Absorb(found);
        if (!keepTarget && ledger.Replicates > asked.Replicates)
        {
            string cause = $"The study file is of {found.Replicates} replicates, and {asked.Replicates} were asked for.";
            throw new LmnException(ErrorKind.Setting, cause, "Ask for at least as many, or use another file.");
        }

        if (bytes.AsSpan(0, length).Contains((byte)0))
        {
            throw new LmnException(ErrorKind.File, "Only a UTF-8 file can be added to.", $"Copy it first: {RemedyKind.CopyStudy}.");
        }

        stream.SetLength(length);
        stream.Position = length;
        if (bytes[length - 1] != '\n')
        {
            Append("");
        }

        if (ledger.Replicates > found.Replicates)
        {
            Append(StudyWriter.Header(ledger));
        }

        return ledger;
    }
}
