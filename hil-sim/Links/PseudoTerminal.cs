using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Sensors;

namespace AtoAdvisor.HilSim.Links;

/// <summary>A serial line without hardware: what is written here can be read from <see cref="Device"/>.</summary>
public sealed partial class PseudoTerminal : IDisposable
{
    private const int ReadWriteWithoutBlocking = 0x2 | 0x100 | 0x800 | 0x80000; // O_RDWR, O_NOCTTY, O_NONBLOCK, O_CLOEXEC
    private readonly int _descriptor;
    private readonly string? _link;

    private PseudoTerminal(int descriptor, string device, string? link) =>
        (_descriptor, Device, _link) = (descriptor, link ?? device, link);

    public string Device { get; }

    /// <param name="link">A path to make a link at, so that the name is known beforehand.</param>
    /// <returns>Null where the system has no pseudo-terminals.</returns>
    public static PseudoTerminal? TryOpen(string? link = null)
    {
        if (!OperatingSystem.IsLinux() || OpenTerminal(ReadWriteWithoutBlocking) is not (>= 0 and int descriptor))
        {
            return null;
        }

        byte[] name = new byte[128];
        if (Grant(descriptor) != 0 || Unlock(descriptor) != 0 || NameOf(descriptor, name, name.Length) != 0)
        {
            _ = Close(descriptor);
            return null;
        }

        string device = System.Text.Encoding.ASCII.GetString(name).TrimEnd('\0');
        _ = link is not null && InputException.Guard(link, "made", () =>
            {
                // Only a link is replaced, never a file.
                if (new FileInfo(link).LinkTarget is not null)
                {
                    File.Delete(link);
                }

                return File.CreateSymbolicLink(link, device).Exists;
            });
        return new PseudoTerminal(descriptor, device, link);
    }

    /// <summary>What nobody reads is lost, as on a wire.</summary>
    public void Write(byte[] bytes) => WriteBytes(_descriptor, bytes, bytes.Length);

    public void Dispose()
    {
        _ = Close(_descriptor);
        if (_link is not null)
        {
            File.Delete(_link);
        }
    }

    [LibraryImport("libc", EntryPoint = "posix_openpt")]
    private static partial int OpenTerminal(int flags);

    [LibraryImport("libc", EntryPoint = "grantpt")]
    private static partial int Grant(int descriptor);

    [LibraryImport("libc", EntryPoint = "unlockpt")]
    private static partial int Unlock(int descriptor);

    [LibraryImport("libc", EntryPoint = "ptsname_r")]
    private static partial int NameOf(int descriptor, [Out] byte[] name, nint length);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint WriteBytes(int descriptor, [In] byte[] bytes, nint count);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}

/// <summary>Stands in for a pseudo-terminal within one process. It can be opened again after it is disposed.</summary>
public sealed class MemoryLine : IByteSource
{
    private readonly BlockingCollection<byte[]> _chunks = new(1000);

    public void Write(byte[] bytes) => Array.ForEach([.. bytes.Chunk(1024)], chunk => _chunks.TryAdd(chunk));

    public int Read(byte[] buffer)
    {
        byte[] chunk = _chunks.TryTake(out byte[]? next, 200) ? next : [];
        chunk.CopyTo(buffer, 0);
        return chunk.Length;
    }

    public void Dispose() { }
}
