using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>A log that can be read again and again, and what to assume where it has no positions.</summary>
public sealed record LogSource(Func<ILog> Open, double AssumedStartM, Direction AssumedDirection);

/// <summary>Streams a log's samples through the production clock and estimator.</summary>
internal static class LogTracker
{
    private const int PeekedEntries = 3000;
    private const double KnownSigmaMps = 1.5;

    public static bool HasPositions(LogSource source, Track track)
    {
        using ILog log = source.Open();
        return log.Entries()
            .Take(PeekedEntries)
            .Any(entry =>
                entry.Sample is { } sample
                && (sample.PositionM is not null || (sample.Gnss is not null && track.Coordinates.Count > 1))
            );
    }

    /// <returns>Each placed sample with its motion, and whether it begins afresh after a gap.</returns>
    public static IEnumerable<(Sample Sample, Motion Motion, bool IsNew)> Track(
        LogSource source,
        ILog log,
        Track track,
        Action<double> progress
    )
    {
        (SampleClock clock, MotionEstimator estimator, bool hasPositions, bool isNew, double lastM) = (
            new(),
            new(track),
            HasPositions(source, track),
            true,
            source.AssumedStartM
        );
        estimator.Expect(source.AssumedDirection);
        (long count, (Sample Sample, Motion Motion)? first) = (0, null);
        foreach (Sample sample in log.Entries().Select(entry => entry.Sample).OfType<Sample>())
        {
            if (++count % 4096 == 0)
            {
                progress(log.ShareRead);
            }

            ClockVerdict verdict = clock.Judge(sample);
            if (verdict is ClockVerdict.Stale or ClockVerdict.Doubtful)
            {
                log.BadRows.Add(
                    $"the sample at {Formats.Input.TimeText.Write(sample.TimeS)} {(verdict == ClockVerdict.Stale ? "is not later than the one before" : "comes after a jump in time")}."
                );
                continue;
            }

            if (verdict == ClockVerdict.NewBase)
            {
                estimator.Restart();
                (isNew, first) = (true, null);
            }

            if (!hasPositions && !estimator.HasPosition)
            {
                estimator.StandsAt(lastM);
            }

            Motion motion = estimator.Update(sample);
            if (motion.SetAside is { } sensor)
            {
                log.BadRows.Add(
                    $"the {sensor} reading at {Formats.Input.TimeText.Write(sample.TimeS)} jumps, and is set aside."
                );
            }

            // From positions alone, the speed takes a few samples to be known. The first then gets it in hindsight.
            first = isNew && estimator.HasPosition ? first ?? (sample, motion) : null;
            if (
                first is var (firstSample, firstMotion)
                && (motion.SpeedSigmaMps < KnownSigmaMps || motion.TimeS - firstMotion.TimeS > 10)
            )
            {
                yield return (
                    firstSample,
                    motion with
                    {
                        TimeS = firstMotion.TimeS,
                        PositionM = firstMotion.PositionM,
                    },
                    true
                );
                isNew = false;
            }

            if (!isNew && motion.TimeS != first?.Motion.TimeS)
            {
                yield return (sample, motion, false);
                lastM = motion.PositionM;
            }
        }
    }
}
