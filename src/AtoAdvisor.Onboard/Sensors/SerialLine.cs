using System.IO.Ports;
using System.Runtime.InteropServices;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>Bytes from a sensor.</summary>
public interface IByteSource : IDisposable
{
    /// <summary>Waits a short while, and returns 0 if nothing came.</summary>
    /// <exception cref="IOException">The device is gone.</exception>
    int Read(byte[] buffer);
}

/// <summary>
/// A serial port. On Linux, <see cref="SerialPort"/> only sets it up: its reader polls, which costs 5% of a core on an
/// idle line, and waits for ever on a device that has gone. poll(2) has neither fault.
/// </summary>
public sealed partial class SerialLine : IByteSource
{
    private const int WaitMs = 200;
    private const int ReadWriteWithoutBlocking = 0x2 | 0x100 | 0x800 | 0x80000; // O_RDWR, O_NOCTTY, O_NONBLOCK, O_CLOEXEC
    private const int Interrupted = 4;
    private const int TryAgain = 11;
    private readonly SerialPort _port;
    private readonly int _descriptor = -1;

    /// <exception cref="IOException">It cannot be opened; the message says what to do.</exception>
    public SerialLine(SerialSettings settings)
    {
        _port = new SerialPort(settings.Device, settings.Baud) { ReadTimeout = WaitMs, WriteTimeout = WaitMs };
        if (OperatingSystem.IsLinux() && (_descriptor = Open(settings.Device, ReadWriteWithoutBlocking)) < 0)
        {
            throw new IOException(
                $"{settings.Device} "
                    + Marshal.GetLastPInvokeError() switch
                    {
                        2 => "does not exist. Check the cable, and the name against 'ls /dev/serial/by-id'.",
                        13 => "may not be opened by this user. Add the user to the group 'dialout'.",
                        16 => "is held by another program, such as gpsd or a login console. Stop that first.",
                        int other => $"cannot be opened: {Marshal.GetPInvokeErrorMessage(other)}.",
                    }
            );
        }

        try
        {
            // What waited in the port is old, and advice on it would be stale.
            _port.Open();
            _port.DiscardInBuffer();
            if (_descriptor >= 0)
            {
                // The settings last while our own descriptor is open. The exclusive mark, which would outlive a kill,
                // does not.
                _port.Dispose();
            }
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            Dispose();
            throw new IOException(
                $"{settings.Device} cannot be set up as a serial port at {settings.Baud} baud: {error.Message}"
            );
        }
    }

    public int Read(byte[] buffer)
    {
        if (_descriptor < 0)
        {
            return UsePort(() => _port.Read(buffer, 0, buffer.Length));
        }

        PollRequest request = new(_descriptor, Events: 1, 0);
        if (Poll(ref request, 1, WaitMs) <= 0)
        {
            return 0;
        }

        nint count = ReadBytes(_descriptor, buffer, buffer.Length);
        return count > 0 ? (int)count
            : count < 0 && Marshal.GetLastPInvokeError() is Interrupted or TryAgain ? 0
            : throw new IOException("The device has gone. It is opened again when it comes back.");
    }

    /// <summary>What does not fit is lost, as on a wire.</summary>
    public void Write(byte[] bytes) =>
        _ =
            _descriptor >= 0
                ? WriteBytes(_descriptor, bytes, bytes.Length)
                : UsePort(() =>
                {
                    _port.Write(bytes, 0, bytes.Length);
                    return bytes.Length;
                });

    public void Dispose()
    {
        _port.Dispose();
        _ = _descriptor >= 0 ? Close(_descriptor) : 0;
    }

    private static int UsePort(Func<int> use)
    {
        try
        {
            return use();
        }
        catch (TimeoutException)
        {
            return 0;
        }
        catch (Exception error)
            when (error is InvalidOperationException or UnauthorizedAccessException or OperationCanceledException)
        {
            throw new IOException(error.Message);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int timeoutMs);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint ReadBytes(int descriptor, [Out] byte[] buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint WriteBytes(int descriptor, [In] byte[] buffer, nint count);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    private readonly record struct PollRequest(int Descriptor, short Events, short Happened);
}
