using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Studies.Analysis.Recorded;

namespace AtoAdvisor.Studies.Analysis;

/// <param name="LineJ">Since the reading before. Null where the meter does not cover that time.</param>
internal readonly record struct RunReading(Motion Motion, double? LineJ, bool FollowsGap);

/// <summary>The sums of a logged run that has begun, and has not been closed as a section yet.</summary>
internal sealed class LoggedRun
{
    /// <summary>Less than this is a sensor's wandering, or drawing up to the mark.</summary>
    public const double ShortestM = 20;

    private const int MostPoints = 1200;

    // A meter that never shows this much traction is dead, unless the run needed less than this.
    private const double LeastPushWPerKg = 0.2;
    private const double LeastWorkJPerKg = 10;

    // A step in the position that is within this share of the train's length from that length is a change of ends.
    private const double OtherEndShare = 0.2;
    private readonly double _trainLengthM;

    // Null where no points are kept.
    private double? _pointEveryM;

    public LoggedRun(WheelWork work, WheelWork? fileWork, RunReading start, double trainLengthM, bool keepsPoints)
    {
        Work = work;
        FileWork = fileWork;
        Start = start.Motion;
        StartM = start.Motion.PositionM;
        Last = start;
        _trainLengthM = trainLengthM;
        _pointEveryM = keepsPoints ? 2 : null;
        work.Add(start.Motion);
        fileWork?.Add(start.Motion);
    }

    public WheelWork Work { get; }

    /// <summary>By the train's file alone, where that is wanted.</summary>
    public WheelWork? FileWork { get; }

    public Motion Start { get; }

    /// <summary>
    /// Where the end that now leads stood. That a train has turned back shows only once it has run some way.
    /// </summary>
    public double StartM { get; private set; }

    public required double FirstMovedS { get; init; }

    public RunReading Last { get; private set; }

    /// <summary>The first sample of the present standstill.</summary>
    public Motion? Rest { get; private set; }

    public double MovedS { get; private set; }

    public double LineJ { get; private set; }

    public double PeakW { get; private set; }

    public double MeteredS { get; private set; }

    public double GapS { get; private set; }

    public List<LoggedPoint> Points { get; private set; } = [];

    public Slowings Slowings { get; } = new();

    /// <summary>Between the last sample at rest and the first in motion.</summary>
    public double StartS => (Start.TimeS + FirstMovedS) / 2;

    public double EndS => Rest is { } rest ? (MovedS + rest.TimeS) / 2 : Last.Motion.TimeS;

    public bool IsTooShort => Math.Abs(Last.Motion.PositionM - Start.PositionM) < ShortestM;

    /// <summary>Call it after the last reading.</summary>
    public void Close()
    {
        Work.Add(Last.Motion, isLast: true);
        FileWork?.Add(Last.Motion, isLast: true);
    }

    /// <returns>Null unless the meter was alive, and covers that share of the time.</returns>
    public double? MeasuredJ(double auxiliaryW, Train train, double leastShare)
    {
        bool isMetered = MeteredS > leastShare * (Last.Motion.TimeS - Start.TimeS);
        bool isAlive =
            PeakW > auxiliaryW + LeastPushWPerKg * train.MassKg || Work.TractionJ < LeastWorkJPerKg * train.InertiaKg;
        return isMetered && isAlive ? LineJ - auxiliaryW * MeteredS : null;
    }

    public void Add(RunReading now)
    {
        double stepS = now.Motion.TimeS - Last.Motion.TimeS;
        if (now.LineJ is { } lineJ && stepS > 0)
        {
            LineJ += lineJ;
            MeteredS += stepS;
            PeakW = Math.Max(PeakW, lineJ / stepS);
        }

        FollowChangeOfEnds(now.Motion, stepS);
        Work.Add(now.Motion);
        FileWork?.Add(now.Motion);
        Last = now;
        GapS += now.FollowsGap ? stepS : 0;
        Rest = now.Motion.IsAtRest ? Rest ?? now.Motion : null;
        MovedS = now.Motion.IsAtRest ? MovedS : now.Motion.TimeS;
        Slowings.Add(now.Motion);
        KeepPoint(now.Motion);
    }

    private void FollowChangeOfEnds(in Motion now, double stepS)
    {
        int sign = now.Direction.Sign();
        double runM = stepS * (now.SpeedMps + Last.Motion.SpeedMps) / 2;
        double jumpedM = sign * (now.PositionM - Last.Motion.PositionM) - runM;
        if (StartM == Start.PositionM && Math.Abs(jumpedM - _trainLengthM) < OtherEndShare * _trainLengthM)
        {
            StartM += sign * _trainLengthM;
            Points = [.. Points.Select(point => point with { PositionM = point.PositionM + sign * _trainLengthM })];
        }
    }

    private void KeepPoint(in Motion now)
    {
        bool isDue = Points.Count == 0 || Math.Abs(now.PositionM - Points[^1].PositionM) >= _pointEveryM || Rest == now;
        if (_pointEveryM is null || !isDue)
        {
            return;
        }

        Points.Add(new LoggedPoint(now.PositionM, now.SpeedMps, Work.LineSoFarJ));
        if (Points.Count > MostPoints)
        {
            Points = [.. Points.Where((_, i) => i % 2 == 0)];
            _pointEveryM *= 2;
        }
    }
}
