using System.Diagnostics;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>
/// Keeps a second service out of a state folder, where each would overwrite the other's orders. The system lets go of
/// it however the process ends.
/// </summary>
internal sealed class StateLock(FileStream? file) : IDisposable
{
    /// <summary>The service before this one may still be stopping.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TryEvery = TimeSpan.FromMilliseconds(50);

    /// <summary>EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.</summary>
    private static readonly int[] HeldCodes = [11, 35, unchecked((int)0x80070020)];

    /// <exception cref="InputException">Another service has the folder.</exception>
    public static async Task<StateLock> TakeAsync(string folder)
    {
        for (
            long began = Stopwatch.GetTimestamp();
            Stopwatch.GetElapsedTime(began) < Patience;
            await Task.Delay(TryEvery)
        )
        {
            if (TryTake(folder) is { } taken)
            {
                return taken;
            }
        }

        throw new InputException(
            folder,
            "another service is using this state folder. Stop it, or give each its own --state-dir."
        );
    }

    public void Dispose() => file?.Dispose();

    private static StateLock? TryTake(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            return new StateLock(
                new FileStream(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None)
            );
        }
        catch (IOException error) when (HeldCodes.Contains(error.HResult))
        {
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Advice needs no disk, and whatever is to be stored will report this one.
            return new StateLock(file: null);
        }
    }
}
