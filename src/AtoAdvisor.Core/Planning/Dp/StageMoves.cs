using System.Numerics;
using AtoAdvisor.Core.Model;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Dp;

/// <summary>
/// Evenly spaced speeds at one node, from its floor to its ceiling, so that the braking curve is one of them.
/// </summary>
internal readonly record struct SpeedRange(double LowMps, double StepMps, int Count)
{
    public double HighMps => SpeedAt(Count - 1);

    public double SpeedAt(double index) => LowMps + index * StepMps;
}

/// <summary>
/// Where each regime takes each speed over one stage, and at what cost. None of it depends on the price of time.
/// </summary>
internal sealed class StageMoves(Dynamics dynamics, int speeds)
{
    /// <summary>Power, coast, hold, regenerative brake and full brake.</summary>
    public const int Regimes = 5;
    private readonly int _padded = speeds + Lanes.Count;

    /// <summary>
    /// By move: the speed's index at the next node, whose fraction weighs its two neighbours by kinetic energy.
    /// </summary>
    public double[] NextIndex { get; } = new double[Regimes * (speeds + Lanes.Count)];

    public double[] Energy { get; } = new double[Regimes * (speeds + Lanes.Count)];

    public double[] TimeS { get; } = new double[Regimes * (speeds + Lanes.Count)];

    public int Move(int regime, int speed) => regime * _padded + speed;

    public void Compute(in Terrain terrain, double lengthM, SpeedRange here, SpeedRange next)
    {
        Train train = dynamics.Train;
        Lanes low = Vector.Create(Dynamics.Kinetic(next.LowMps)),
            high = Vector.Create(Dynamics.Kinetic(next.HighMps));
        Span<Lanes> ends = stackalloc Lanes[Regimes];
        double returned = terrain.Powered ? train.ReturnedShare : 0,
            stepMps = Math.Max(next.StepMps, 1e-9);
        bool canWaste = train.FrictionBrakeN > 0 || !terrain.Powered;
        for (int j = 0; j < speeds; j += Lanes.Count)
        {
            Lanes speed = Vector.Create(here.LowMps) + here.StepMps * (Lanes.Indices + Vector.Create((double)j)),
                kinetic = 0.5 * speed * speed;
            ends[0] = Advance(Effort.Power, speed, kinetic, lengthM, terrain);
            ends[1] = Advance(Effort.Coast, speed, kinetic, lengthM, terrain);
            ends[3] = Advance(Effort.ElectricBrake, speed, kinetic, lengthM, terrain);
            ends[4] = canWaste ? Advance(Effort.FullBrake, speed, kinetic, lengthM, terrain) : ends[3];
            ends[2] = Vector.ClampNative(kinetic, ends[4], ends[0]);
            for (int regime = 0; regime < Regimes; regime++)
            {
                Lanes end = Vector.ClampNative(ends[regime], low, high),
                    endSpeed = Vector.SquareRoot(end + end),
                    middle = Vector.SquareRoot(kinetic + end);
                Lanes work = end - kinetic + lengthM * Resistance(middle, terrain),
                    energy = Vector.MaxNative(work, Lanes.Zero) / train.TractionEfficiency;
                if (returned > 0)
                {
                    energy -=
                        returned
                        * Vector.ClampNative(
                            -work,
                            Lanes.Zero,
                            lengthM * dynamics.PerKg * train.RegenerativeBrake.NewtonsAt(middle, out _)
                        );
                }

                Lanes below = Vector.ClampNative(
                    Vector.Floor((endSpeed - Vector.Create(next.LowMps)) / stepMps),
                    Lanes.Zero,
                    Vector.Create(speeds - 2.0)
                );
                Lanes belowSpeed = Vector.Create(next.LowMps) + stepMps * below;
                Lanes share =
                    (end - 0.5 * belowSpeed * belowSpeed) / (stepMps * (belowSpeed + Vector.Create(stepMps / 2)));
                (below + Vector.ClampNative(share, Lanes.Zero, Vector.Create(1 - 1e-9))).CopyTo(
                    NextIndex,
                    Move(regime, j)
                );
                energy.CopyTo(Energy, Move(regime, j));
                (Vector.Create(2 * lengthM) / Vector.MaxNative(speed + endSpeed, Vector.Create(1e-3))).CopyTo(
                    TimeS,
                    Move(regime, j)
                );
            }
        }
    }

    private Lanes Advance(Effort effort, Lanes speed, Lanes kinetic, double lengthM, in Terrain terrain)
    {
        Lanes middle = Vector.SquareRoot(
            Vector.MaxNative(kinetic + kinetic + lengthM * Acceleration(effort, speed, terrain), kinetic)
        );
        return kinetic + lengthM * Acceleration(effort, middle, terrain);
    }

    private Lanes Resistance(Lanes speed, in Terrain terrain) =>
        Vector.Create(terrain.FixedMps2) + speed * (Vector.Create(dynamics.LinearDragPerS) + speed * terrain.DragPerM);

    /// <summary><see cref="Dynamics.Acceleration"/> for a vector of speeds.</summary>
    private Lanes Acceleration(Effort effort, Lanes speed, in Terrain terrain)
    {
        Lanes coasting = -Resistance(speed, terrain);
        if (terrain.Coasts(effort))
        {
            return Vector.MinNative(coasting, Vector.Create(dynamics.MaxAccelerationMps2));
        }

        if (effort == Effort.Power)
        {
            Lanes pushed = coasting + dynamics.PerKg * dynamics.Train.Traction.NewtonsAt(speed, out _);
            return Vector.MinNative(pushed, Vector.Create(dynamics.MaxAccelerationMps2));
        }

        Lanes electric = dynamics.Train.RegenerativeBrake.NewtonsAt(speed, out _),
            brake = dynamics.BrakeShare * (electric + Vector.Create(dynamics.Train.FrictionBrakeN));
        brake = effort == Effort.ElectricBrake ? Vector.MinNative(brake, electric) : brake;
        return Vector.MinNative(
            coasting,
            Vector.MaxNative(coasting - dynamics.PerKg * brake, Vector.Create(-dynamics.MaxDecelerationMps2))
        );
    }
}
