namespace Lmn;

/// <summary>Writes a file whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>Writes to a temporary file beside the target, then renames it. A failure leaves any earlier file as it was.</summary>
    /// <exception cref="LmnException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(path);
        FileInfo target;
        try
        {
            target = new FileInfo(path);
        }
        catch (ArgumentException error)
        {
            throw Failure(path, "that is not a file name", error);
        }

        try
        {
            string resolved = target.LinkTarget is null ? target.FullName : target.ResolveLinkTarget(true)!.FullName;
            if (!WroteInPlace(target, IsDevice(target.FullName) || IsDevice(resolved), write))
            {
                Replace(resolved, write);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string reason = error switch
            {
                _ when Directory.Exists(path) => "it is a folder",
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                _ => error.Message.TrimEnd('.'),
            };
            throw Failure(path, reason, error);
        }
    }

    /// <summary>As <see cref="Write"/>, for UTF-8 text with no byte-order mark.</summary>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    private static bool IsDevice(string path) => Path.GetDirectoryName(path) is "/dev" or "/dev/fd";

    /// <summary>Makes a folder for files to be written to, with its parents.</summary>
    internal static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Failure(path, "a folder cannot be made there", error);
        }
    }

    // A rename would put a plain file in the place of a device or a pipe.
    private static bool WroteInPlace(FileInfo target, bool isDevice, Action<Stream> write)
    {
        if (!target.Exists)
        {
            return false;
        }

        using var stream = new FileStream(target.FullName, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        bool special = isDevice || !stream.CanSeek;
        if (special)
        {
            write(stream);
        }

        return special;
    }

    private static void Replace(string target, Action<Stream> write)
    {
        string temporary = Path.Join(Path.GetDirectoryName(target), $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    private static LmnException Failure(string path, string reason, Exception error) =>
        new(ErrorKind.File, $"Cannot write '{UserText.Printable(path ?? "")}': {reason}.", "Choose another path.", error);
}
