using System.Numerics;
using System.Runtime.CompilerServices;

namespace AtoAdvisor.Core.Model;

public readonly record struct ForcePoint(double SpeedMps, double ForceN);

/// <summary>The most force at a speed: the least of a force, a power over the speed, and a curve. Immutable.</summary>
public sealed class ForceEnvelope
{
    private const double UnlimitedN = 1e9;
    private const double SlowestMps = 1e-6;
    private readonly double[] _speedsMps;
    private readonly double[] _forcesN;
    private readonly double[] _slopes;
    private readonly double _capN;
    private readonly double _capW;

    /// <summary>A bound that does not apply is infinite; a curve that does not apply is empty.</summary>
    public ForceEnvelope(
        double maxForceN,
        double maxPowerW = double.PositiveInfinity,
        IEnumerable<ForcePoint>? curve = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxForceN);
        ArgumentOutOfRangeException.ThrowIfNegative(maxPowerW);
        (MaxForceN, MaxPowerW, Curve) = (maxForceN, maxPowerW, [.. curve ?? []]);
        (_capN, _capW) = (Math.Min(maxForceN, UnlimitedN), Math.Min(maxPowerW, 1e3 * UnlimitedN));
        _speedsMps = Sorted.RequireRising(Curve.Select(point => point.SpeedMps), "The speeds of a force curve");
        _forcesN = [.. Curve.Select(point => point.ForceN)];
        _slopes = new double[_speedsMps.Length];
        for (int i = 0; i + 1 < _slopes.Length; i++)
        {
            _slopes[i] = (_forcesN[i + 1] - _forcesN[i]) / (_speedsMps[i + 1] - _speedsMps[i]);
        }
    }

    public static ForceEnvelope None { get; } = new(0);

    public double MaxForceN { get; }

    public double MaxPowerW { get; }

    public IReadOnlyList<ForcePoint> Curve { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NewtonsAt(double speedMps)
    {
        double forceN = _capN * speedMps > _capW ? _capW / speedMps : _capN;
        return _speedsMps.Length == 0 ? forceN : double.MinNative(forceN, CurveAt(speedMps));
    }

    public ForceEnvelope Scaled(double factor) =>
        new(
            MaxForceN * factor,
            MaxPowerW * factor,
            Curve.Select(point => point with { ForceN = point.ForceN * factor })
        );

    /// <summary>
    /// The force and its derivative by speed. The curve is walked, not indexed, because NEON has no gather.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector<double> NewtonsAt(Vector<double> speedMps, out Vector<double> slope)
    {
        Vector<double> inverse = Vector<double>.One / Vector.MaxNative(speedMps, Vector.Create(SlowestMps));
        Vector<double> byPower = _capW * inverse,
            cap = Vector.Create(_capN);
        Vector<double> force = Vector.MinNative(byPower, cap);
        slope = Vector.ConditionalSelect(Vector.LessThan(byPower, cap), -byPower * inverse, Vector<double>.Zero);
        if (_speedsMps.Length == 0)
        {
            return force;
        }

        Vector<double> curve = Vector.Create(_forcesN[0]),
            curveSlope = Vector<double>.Zero;
        for (int i = 0; i < _speedsMps.Length; i++)
        {
            Vector<double> beyond = speedMps - Vector.Create(_speedsMps[i]);
            Vector<long> reached = Vector.GreaterThanOrEqual(beyond, Vector<double>.Zero);
            if (reached == Vector<long>.Zero)
            {
                break;
            }

            curve = Vector.ConditionalSelect(reached, Vector.Create(_forcesN[i]) + _slopes[i] * beyond, curve);
            curveSlope = Vector.ConditionalSelect(reached, Vector.Create(_slopes[i]), curveSlope);
        }

        slope = Vector.ConditionalSelect(Vector.LessThan(curve, force), curveSlope, slope);
        return Vector.MinNative(curve, force);
    }

    private double CurveAt(double speedMps)
    {
        int i = Sorted.IndexAtOrBefore(_speedsMps, speedMps);
        return _forcesN[i] + _slopes[i] * double.MaxNative(speedMps - _speedsMps[i], 0);
    }
}
