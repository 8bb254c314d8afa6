namespace Lmn.Cli;

/// <summary>Puts off the failure of a standard stream, so that a command still saves its files when no one is reading.</summary>
internal sealed class Outlet(Stream target)
{
    /// <summary>It never throws, and drops all that follows a failure.</summary>
    public Stream Stream => new SinkStream(Write);

    public Exception? Failure { get; private set; }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (Failure is null)
            {
                target.Write(bytes);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Failure = error;
        }
    }
}
