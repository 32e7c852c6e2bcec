using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>An energy balance over some seconds, per metre: force = mass × effort + extra resistance.</summary>
/// <param name="ForceN">The force at the wheel, less the running resistance.</param>
/// <param name="EffortMps2">What each kilogram needs for its acceleration, slope and curves.</param>
/// <param name="TractionN">The force at the wheel.</param>
internal readonly record struct EnergyWindow(
    double FromM,
    double ToM,
    double ForceN,
    double EffortMps2,
    double TractionN,
    double VarianceN2
)
{
    public double SpeedMps { get; init; }

    /// <summary>How long the drive pulled, for each metre.</summary>
    public double PullingSPerM { get; init; }

    /// <summary>The same, with each second weighed by the square of the drive's share of its full force.</summary>
    public double LoadedSPerM { get; init; }
}

/// <summary>
/// Balances energy between the means of neighbouring blocks of samples, because differenced speed is too noisy. It
/// gives no window where line power does not show the force: in braking, in a neutral section, or in doubt.
/// </summary>
internal sealed class EnergyWindows(Track track, Train train)
{
    private const double BlockS = 4;
    public const double LongestStepS = 6;
    private const double SpeedNoiseMps = 0.04;

    // A driver may brake for a lower limit from this long before it, and down to this far under it.
    private const double TrimmingS = 6;
    private const double UnderLimitMps = 0.6;
    private readonly Route[] _routes = Route.BothWays(track, train);
    private readonly double _fullForceN = train.Traction.NewtonsAt(0);
    private (Motion Motion, double WheelW)? _last;
    private Sums _running;
    private Sums _block;
    private Sums? _before;
    private double _blockS;
    private double _stepVarianceJ2;
    private double _beforeVarianceJ2;
    private double _driftM;
    private int _count;

    public void Break() =>
        (_last, _before, _running, _block, _blockS, _count, _stepVarianceJ2, _driftM) = (
            null,
            null,
            default,
            default,
            0,
            0,
            0,
            0
        );

    /// <param name="tractionW">Line power less auxiliaries.</param>
    /// <param name="countedJ">The same since the last sample, from a meter that counts energy.</param>
    public EnergyWindow? Add(in Motion motion, double tractionW, double noiseW, double? countedJ = null)
    {
        Route route = _routes[(int)motion.Direction];
        double distanceM = route.Legs[0].DistanceAt(motion.PositionM),
            speedMps = motion.SpeedMps,
            wheelW = tractionW * train.TractionEfficiency;
        double stepS = motion.TimeS - _last?.Motion.TimeS ?? 0,
            stepM = stepS * (speedMps + (_last?.Motion.SpeedMps ?? 0)) / 2;
        Span<double> trackN = stackalloc double[1],
            tunnelR2 = stackalloc double[1];
        route.MeanForces([distanceM - Math.Max(stepM, 0.1), distanceM], trackN, tunnelR2);
        double runningN = train.Resistance.NewtonsAt(speedMps) + tunnelR2[0] * speedMps * speedMps;

        bool mayBrakeUnseen = tractionW < noiseW && MayBrakeLightly(motion, runningN + trackN[0], route, distanceM);
        if (
            speedMps < 1
            || tractionW < -noiseW
            || stepS > LongestStepS
            || motion.SetAside is not null
            || mayBrakeUnseen
            || route.NeutralSectionAt(distanceM) is not null
        )
        {
            Break();
            return null;
        }

        (Motion before, double beforeW) = _last ?? (motion, wheelW);
        double workJ = _last is null ? 0 : countedJ * train.TractionEfficiency ?? stepS * (wheelW + beforeW) / 2;
        double load = Math.Min(wheelW / speedMps / _fullForceN, 1);
        double pullingS = tractionW > noiseW ? stepS : 0;
        _running += new Sums(
            workJ - stepM * runningN,
            stepM * trackN[0] / train.MassKg,
            workJ,
            stepM,
            0,
            0,
            pullingS,
            pullingS * load * load
        );
        _block +=
            _running
            + new Sums(0, train.RotatingMassFactor * speedMps * speedMps / 2, 0, 0, motion.PositionM, speedMps, 0, 0);

        // Power may have changed at any time within the step.
        _stepVarianceJ2 += Math.Pow((wheelW - beforeW) * stepS, 2) / 12;
        _driftM += Math.Abs(motion.PositionM - before.PositionM) - stepM;
        (_last, _blockS, _count) = ((motion, wheelW), _blockS + stepS, _count + 1);
        return _blockS >= BlockS ? CloseBlock() : null;
    }

    /// <summary>A driver who holds a speed downhill, or trims it for a limit, brakes too lightly to show.</summary>
    private bool MayBrakeLightly(in Motion motion, double resistanceN, Route route, double distanceM)
    {
        const double HeldMps2 = 0.012;
        double rollingMps2 = -resistanceN / train.InertiaKg;
        bool isHeldDownhill = Math.Abs(motion.AccelerationMps2) < Math.Min(HeldMps2, rollingMps2 / 2);
        return isHeldDownhill || NearsLowerLimit(route, distanceM, motion.SpeedMps);
    }

    /// <summary>A touch of the brakes there looks like resistance, unless the line takes what is regenerated.</summary>
    private static bool NearsLowerLimit(Route route, double distanceM, double speedMps)
    {
        double aheadMps = route.LimitAt(distanceM + TrimmingS * speedMps);
        return aheadMps < route.LimitAt(distanceM) && speedMps > aheadMps - UnderLimitMps;
    }

    private EnergyWindow? CloseBlock()
    {
        (Sums mean, Sums? earlier, double varianceJ2) = (
            _block * (1.0 / _count),
            _before,
            _stepVarianceJ2 + _beforeVarianceJ2
        );
        double speedVarianceJ2 = 2 * Math.Pow(train.InertiaKg * mean.SpeedMps * SpeedNoiseMps, 2) / _count;

        // Wheels that cover more than the train are slipping.
        bool slips = Math.Abs(_driftM) > 1 + 0.02 * mean.SpeedMps * _blockS;
        (_before, _beforeVarianceJ2, _block, _blockS, _count, _stepVarianceJ2, _driftM) = (
            slips ? null : mean,
            _stepVarianceJ2,
            default,
            0,
            0,
            0,
            0
        );
        if (earlier is not { } first || slips)
        {
            return null;
        }

        Sums gain = (mean + first * -1) * (1 / (mean.LengthM - first.LengthM));
        double varianceN2 =
            (varianceJ2 + speedVarianceJ2) / Math.Pow(mean.LengthM - first.LengthM, 2)
            + Math.Pow(0.004 * gain.TractionJ, 2)
            + Math.Pow(0.001 * train.MassKg, 2);
        return new EnergyWindow(
            Math.Min(first.PositionM, mean.PositionM),
            Math.Max(first.PositionM, mean.PositionM),
            gain.NetJ,
            gain.JPerKg,
            gain.TractionJ,
            varianceN2
        )
        {
            SpeedMps = (first.SpeedMps + mean.SpeedMps) / 2,
            PullingSPerM = gain.PullingS,
            LoadedSPerM = gain.LoadedS,
        };
    }

    private readonly record struct Sums(
        double NetJ,
        double JPerKg,
        double TractionJ,
        double LengthM,
        double PositionM,
        double SpeedMps,
        double PullingS,
        double LoadedS
    )
    {
        public static Sums operator +(in Sums a, in Sums b) =>
            new(
                a.NetJ + b.NetJ,
                a.JPerKg + b.JPerKg,
                a.TractionJ + b.TractionJ,
                a.LengthM + b.LengthM,
                a.PositionM + b.PositionM,
                a.SpeedMps + b.SpeedMps,
                a.PullingS + b.PullingS,
                a.LoadedS + b.LoadedS
            );

        public static Sums operator *(in Sums a, double factor) =>
            new(
                a.NetJ * factor,
                a.JPerKg * factor,
                a.TractionJ * factor,
                a.LengthM * factor,
                a.PositionM * factor,
                a.SpeedMps * factor,
                a.PullingS * factor,
                a.LoadedS * factor
            );
    }
}
