using System.Runtime.InteropServices;

namespace Lmn.Cli;

/// <summary>The first Ctrl-C asks work that is watching for it to stop. Otherwise a signal ends the process, and leaves no temporary file.</summary>
internal sealed class Signals : IDisposable
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly List<PosixSignalRegistration> registrations;

    public Signals(Terminal terminal, CancellationTokenSource stop)
    {
        void Handle(PosixSignalContext context)
        {
            context.Cancel = context.Signal == PosixSignal.SIGINT && terminal.IsWatching && !stop.IsCancellationRequested;
            if (context.Cancel)
            {
                stop.Cancel();
            }
            else
            {
                TemporaryFile.AbandonAll();
            }
        }

        PosixSignal[] ending = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        registrations = [.. ending.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
        if (!OperatingSystem.IsWindows())
        {
            // The write then fails, as on a full disk.
            registrations.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
        }
    }

    public void Dispose() => registrations.ForEach(registration => registration.Dispose());
}
