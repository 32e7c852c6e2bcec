using System.Runtime.InteropServices;

namespace AtoAdvisor.Onboard.Updating;

/// <summary>SIGHUP, which asks a service to read its files anew.</summary>
internal static partial class HangUp
{
    private const int Number = 1;
    private const nint UsualAction = 0;

    /// <summary>While the result is kept, the signal does not end the process.</summary>
    public static IDisposable Listen(Action heard)
    {
        // Under nohup the signal is ignored from the start, and .NET would leave it so.
        if (OperatingSystem.IsLinux())
        {
            _ = SetAction(Number, UsualAction);
        }

        return PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            heard();
        });
    }

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetAction(int signal, nint action);
}
