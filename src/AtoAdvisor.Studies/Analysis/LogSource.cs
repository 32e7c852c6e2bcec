using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Studies.Analysis.Gaps;
using AtoAdvisor.Studies.Analysis.Meters;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>A log that can be read again and again, and what is assumed where it has no positions.</summary>
public sealed record LogSource(Func<ILog> Open, double AssumedStartM, Direction AssumedDirection)
{
    private const int PeekedEntries = 3000;

    public required bool HasPositions { get; init; }

    /// <summary>Where the train is taken to be after each long gap, in words.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public MeterSurvey Meter { get; init; } = MeterSurvey.None;

    public static LogSource Of(Func<ILog> open, Track track, Train train, double startM, Direction direction) =>
        Of(open, track, train, startM, direction, powerSign: null);

    /// <summary>The log is read once here, to hold its meter against the motion.</summary>
    /// <param name="powerSign">-1 if what is drawn is negative. Null finds that out.</param>
    public static LogSource Of(
        Func<ILog> open,
        Track track,
        Train train,
        double startM,
        Direction direction,
        int? powerSign
    )
    {
        LogSource placed = Placed(open, track, train, startM, direction);
        using ILog log = open();
        if (!log.Entries().Any(entry => (entry.Sample?.LinePowerW ?? entry.Sample?.LineEnergyJ) is not null))
        {
            return placed;
        }

        // A journal is replayed as the service met it, and the service takes no other sign.
        MeterSurvey meter = MeterSurvey.Of(placed, track, train, log is RowLog ? powerSign : 1);
        return placed with
        {
            Meter = meter,
            Open = meter.Sign == 1 ? placed.Open : () => new SignedLog(placed.Open(), meter.Sign),
        };
    }

    /// <summary>A log that has only speeds is read once here, to find its place again after each gap.</summary>
    private static LogSource Placed(Func<ILog> open, Track track, Train train, double startM, Direction direction)
    {
        LogSource source;
        using (ILog log = open())
        {
            bool hasPositions = log.Entries()
                .Take(PeekedEntries)
                .Any(entry => entry.Sample is { } sample && IsPlaced(sample));
            source = new LogSource(open, startM, direction) { HasPositions = hasPositions };
            if (hasPositions || log is not RowLog)
            {
                return source;
            }
        }

        using ILog speeds = open();
        Placement[] placements = [.. new PieceLocator(track, train, LogPiece.Cut(speeds)).Locate(startM, direction)];
        return source with
        {
            Open = () => new PlacedLog(open(), placements),
            Assumptions = [.. placements.Select(placement => placement.Note).OfType<string>()],
        };

        bool IsPlaced(Sample sample) =>
            sample.PositionM is not null || (sample.Gnss is not null && track.Coordinates.Count > 1);
    }
}
