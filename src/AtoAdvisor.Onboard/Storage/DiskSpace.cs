namespace AtoAdvisor.Onboard.Storage;

internal readonly record struct DiskSpace(long FreeBytes, long TotalBytes)
{
    private const double ReservedShare = 0.05;
    private const long LeastReservedBytes = 4_000_000;
    private const long MostReservedBytes = 200_000_000;

    /// <summary>What may go to files that the advice can do without. The rest is kept for orders. It can be negative.</summary>
    public long SpareBytes => FreeBytes - ReservedBytes;

    private long ReservedBytes =>
        Math.Min(Math.Clamp((long)(ReservedShare * TotalBytes), LeastReservedBytes, MostReservedBytes), TotalBytes / 2);

    /// <returns>Null if the system does not tell.</returns>
    public static DiskSpace? At(string path)
    {
        string? folder = Path.GetFullPath(path);
        while (folder is not null && !Directory.Exists(folder))
        {
            folder = Path.GetDirectoryName(folder);
        }

        try
        {
            DriveInfo drive = new(folder ?? path);
            return drive.TotalSize is > 0 and long totalBytes
                ? new DiskSpace(drive.AvailableFreeSpace, totalBytes)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
