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
    public const int NetworkLines = 20_000;

    /// <summary>Of a run between two stops of a track, which may itself have more.</summary>
    public const int StopsOfRun = 10_000;

    /// <summary>Of a track whose policy tables are computed. Each section's take over 1 MB.</summary>
    public const int StopsWithTables = 500;
    public const double LinePowerW = 1e8;
    public const int LineChars = 65_536;
    public const int NameChars = 200;
    public const double LineLengthM = 10_000_000;

    /// <summary>Of a place on a track's axis, to either side of 0.</summary>
    public const double PositionM = 1e8;
    public const double SpeedKmh = 650;
    public const int UnzippedWorkbookBytes = 128 << 20;
    public const int SentenceBytes = 256;

    /// <summary>Of a sensor's reading. The line's current may have either sign.</summary>
    public const double SensorSpeedMps = 180;

    public const double LeastLineVoltageV = -100;
    public const double LineVoltageV = 60_000;
    public const double LineCurrentA = 50_000;

    /// <summary>Of one message of a SFERA session. Its depth has the limit of JSON.</summary>
    public const int SferaBytes = 1000 << 10;

    public const int PayloadBytes = 512 << 10;

    /// <summary>On one fleet's list.</summary>
    public const int ListedRestrictions = 500;
    public const int CommandsPerSecond = 100;

    /// <summary>How many commands may come at once.</summary>
    public const int CommandBurst = 500;

    /// <summary>By the samples' own time.</summary>
    public const int SamplesPerSecond = 200;
    public const int DisplayClients = 32;
}
