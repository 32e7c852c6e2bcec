namespace AtoAdvisor.Formats.Input;

/// <summary>The most that any input may hold. <c>docs/formats.md</c> lists these for users.</summary>
public static class Limits
{
    /// <summary>Of a file that is read whole. Logs and journals are streamed, and may have any size.</summary>
    public const int FileBytes = 32 << 20;
    public const int JsonDepth = 32;

    /// <summary>Of one table in a track, a train or a workbook.</summary>
    public const int TableRows = 200_000;
    public const int TimetableRows = 2_000;
    public const int LineChars = 65_536;
    public const int NameChars = 200;
    public const double LineLengthM = 10_000_000;
}
