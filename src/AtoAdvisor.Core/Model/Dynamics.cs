using System.Runtime.CompilerServices;

namespace AtoAdvisor.Core.Model;

internal enum Effort : byte
{
    Power,
    Coast,

    /// <summary>As much braking as regenerates, which in a neutral section is none.</summary>
    ElectricBrake,
    FullBrake,
}

/// <summary>What a stretch of the route does to the train, per unit of inertia.</summary>
/// <param name="FixedMps2">Slope, curves, extra force and r0.</param>
/// <param name="DragPerM">r2 with tunnels.</param>
internal readonly record struct Terrain(double FixedMps2, double DragPerM, bool Powered)
{
    /// <summary>Whether an effort gives no force here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Coasts(Effort effort) => effort == Effort.Coast || (!Powered && effort != Effort.FullBrake);
}

/// <summary>
/// The equation of motion per unit of inertia. Its state is the kinetic energy e = v²/2 in J/kg, called "kinetic"
/// throughout the planners, because de/ds is the acceleration and stays finite at a standstill.
/// </summary>
internal sealed class Dynamics
{
    private const double SettledMps2 = 2e-4;
    private const double CloseGuessMps2 = 1e-3;

    public Train Train { get; private set; } = null!;

    public double PerKg { get; private set; }

    /// <summary>r1 per unit of inertia.</summary>
    public double LinearDragPerS { get; private set; }

    /// <summary>r2 per unit of inertia, outside tunnels.</summary>
    public double OpenAirDragPerM => Train.Resistance.R2 * PerKg;

    public double BrakeShare { get; private set; }

    public double MaxAccelerationMps2 { get; private set; }

    /// <summary>With the brake reserve taken off.</summary>
    public double MaxDecelerationMps2 { get; private set; }

    public static double Kinetic(double speedMps) => speedMps * speedMps / 2;

    public static double Speed(double kinetic) => Math.Sqrt(2 * kinetic);

    public void Reset(Train train, double brakeShare)
    {
        (Train, PerKg, BrakeShare) = (train, 1 / train.InertiaKg, brakeShare);
        LinearDragPerS = train.Resistance.R1 * PerKg;
        (MaxAccelerationMps2, MaxDecelerationMps2) = (
            train.MaxAccelerationMps2,
            brakeShare * train.MaxDecelerationMps2
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Terrain TerrainOf(double trackForceN, double tunnelR2, bool powered) =>
        new((Train.Resistance.R0 + trackForceN) * PerKg, (Train.Resistance.R2 + tunnelR2) * PerKg, powered);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Resistance(double speedMps, in Terrain terrain) =>
        double.MultiplyAddEstimate(
            speedMps,
            double.MultiplyAddEstimate(speedMps, terrain.DragPerM, LinearDragPerS),
            terrain.FixedMps2
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Acceleration(Effort effort, double speedMps, in Terrain terrain)
    {
        double coasting = -Resistance(speedMps, terrain);
        if (terrain.Coasts(effort))
        {
            return double.MinNative(coasting, MaxAccelerationMps2);
        }

        if (effort == Effort.Power)
        {
            return double.MinNative(coasting + Train.Traction.NewtonsAt(speedMps) * PerKg, MaxAccelerationMps2);
        }

        double electricN = Train.RegenerativeBrake.NewtonsAt(speedMps),
            brakeN = BrakeShare * (electricN + Train.FrictionBrakeN);
        brakeN = effort == Effort.ElectricBrake ? double.MinNative(brakeN, electricN) : brakeN;
        return double.MinNative(coasting, double.MaxNative(coasting - brakeN * PerKg, -MaxDecelerationMps2));
    }

    /// <summary>
    /// The kinetic energy after a stretch, by the implicit midpoint rule; a negative length looks backwards.
    /// A result under 0 means that the train would stand before the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Advance(Effort effort, double kinetic, double lengthM, in Terrain terrain)
    {
        double atStartMps2 = Acceleration(effort, Speed(kinetic), terrain);
        return kinetic + lengthM * MeanAcceleration(effort, kinetic, lengthM, terrain, atStartMps2);
    }

    /// <summary>The acceleration over a stretch by the same rule. A close guess makes it quick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MeanAcceleration(Effort effort, double kinetic, double lengthM, in Terrain terrain, double guessMps2)
    {
        double betterMps2 = Acceleration(effort, MidSpeed(kinetic, guessMps2 * lengthM), terrain);
        bool isSettled = Math.Abs(betterMps2 - guessMps2) < CloseGuessMps2;
        return isSettled ? betterMps2 : Settle(effort, kinetic, lengthM, terrain, betterMps2);
    }

    /// <summary>The force at the wheel per unit of inertia.</summary>
    public double Force(Effort effort, double speedMps, in Terrain terrain) =>
        Acceleration(effort, speedMps, terrain) + Resistance(speedMps, terrain);

    /// <summary>Net energy from the line, in J/kg, for a stretch run between two kinetic energies.</summary>
    public double LineEnergy(double startKinetic, double endKinetic, double lengthM, in Terrain terrain)
    {
        double speedMps = Math.Sqrt(startKinetic + endKinetic);
        double forceN = ((endKinetic - startKinetic) / lengthM + Resistance(speedMps, terrain)) * Train.InertiaKg;
        return lengthM * PerKg * Train.LineJoulesPerM(forceN, speedMps, terrain.Powered);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MidSpeed(double kinetic, double gain) =>
        Math.Sqrt(double.MaxNative(2 * kinetic + gain, kinetic));

    private double Settle(Effort effort, double kinetic, double lengthM, in Terrain terrain, double acceleration)
    {
        for (int i = 0; i < 4; i++)
        {
            double next = Acceleration(effort, MidSpeed(kinetic, acceleration * lengthM), terrain);
            if (Math.Abs(next - acceleration) < SettledMps2)
            {
                return next;
            }

            acceleration = next;
        }

        // A cliff in a force curve makes the iteration swing; bisection always ends.
        double low = -2 * Train.UnboundedMps2,
            high = Train.UnboundedMps2;
        while (high - low > 1e-7)
        {
            double middle = (low + high) / 2;
            (low, high) =
                Acceleration(effort, MidSpeed(kinetic, middle * lengthM), terrain) > middle
                    ? (middle, high)
                    : (low, middle);
        }

        return low;
    }
}
