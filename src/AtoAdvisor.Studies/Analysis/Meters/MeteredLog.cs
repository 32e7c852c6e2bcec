using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis.Meters;

/// <summary>One sample of a log, with what the meter says of the step that led to it.</summary>
/// <param name="IsNew">It begins afresh, and no step led to it.</param>
/// <param name="PowerW">At this sample, or for a counter its mean over the step. Null without a sound reading.</param>
internal readonly record struct MeteredStep(
    Sample Sample,
    Motion Motion,
    bool IsNew,
    double StepS,
    double? PowerW,
    double? LineJ
)
{
    public bool IsCounted => Sample.LineEnergyJ is not null;

    /// <summary>Sums over some seconds do their own averaging, and the filter's lag would bias them.</summary>
    public Motion Unfiltered => Motion with { SpeedMps = Sample.SpeedMps ?? Motion.CountedMps ?? Motion.SpeedMps };
}

/// <summary>Gives meters of power and of energy one form.</summary>
internal static class MeteredLog
{
    // Power is taken to change evenly over a step that is no longer.
    private const double LongestStepS = 10;

    public static IEnumerable<MeteredStep> Steps(
        LogSource source,
        ILog log,
        Track track,
        Train train,
        Action<double> progress
    )
    {
        LineMeter meter = new(train, knownAuxiliaryW: null);
        MeteredStep? last = null;
        foreach ((Sample sample, Motion motion, bool isNew) in LogTracker.Track(source, log, track, train, progress))
        {
            MeteredStep? before = isNew ? null : last;
            double stepS = motion.TimeS - before?.Motion.TimeS ?? 0;
            double? powerW = meter.Read(sample, motion);
            double? lineJ = stepS <= LongestStepS ? stepS * (powerW + before?.PowerW) / 2 : null;
            if (sample.LineEnergyJ is { } countedJ)
            {
                lineJ = countedJ - before?.Sample.LineEnergyJ;
                powerW = stepS > 0 ? lineJ / stepS : null;
            }

            last = new MeteredStep(sample, motion, isNew, stepS, powerW, lineJ);
            yield return last.Value;
        }
    }
}
