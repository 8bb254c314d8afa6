namespace Lmn.Cli;

/// <summary>The process's own streams. One that the shell closed is not mistaken for a file that the runtime has opened since.</summary>
internal static class StandardStreams
{
    public static Stream Input() => OperatingSystem.IsWindows() || Descriptor.IsInherited(0) ? Console.OpenStandardInput() : Stream.Null;

    public static Stream Output() => OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : Writing(1);

    public static Stream Error() => OperatingSystem.IsWindows() ? Console.OpenStandardError() : Writing(2);

    private static Stream Writing(int number) => Descriptor.Open(Descriptor.IsInherited(number) ? number : -1);
}
