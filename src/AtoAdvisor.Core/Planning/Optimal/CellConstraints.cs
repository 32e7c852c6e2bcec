using System.Numerics;
using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Model;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>The train's physics as inequalities in the kinetic energies at a cell's two ends.</summary>
internal sealed class CellConstraints(Dynamics dynamics)
{
    public const int MostRows = 7;
    public const int Traction = 0;
    public const int Brake = 1;
    public const int High = 2;
    public const int Low = 3;

    /// <summary>The rows from here on bound the cost.</summary>
    public const int FirstCostRow = 4;

    // Where braking returns nothing, many runs cost the same. A token credit picks the one that holds a steady speed.
    private const double TokenRegeneration = 0.01;

    public int RowCount { get; private set; }

    /// <summary>
    /// Only a train that both regenerates and has a friction brake needs the row that caps regeneration.
    /// </summary>
    public void Reset()
    {
        bool hasTwoBrakes = dynamics.Train is { FrictionBrakeN: > 0, ReturnedShare: > TokenRegeneration };
        RowCount = hasTwoBrakes ? MostRows : MostRows - 1;
    }

    public void Evaluate(ref CellBlock block, Lanes start, Lanes end)
    {
        Train train = dynamics.Train;
        Lanes square = start + end;
        Lanes speed = Vector.SquareRoot(square);
        Lanes speedSlope = Vector.Create(0.5) / speed;
        Lanes resistance = block.Fixed + dynamics.LinearDragPerS * speed + block.Drag * square;
        Lanes resistanceSlope = dynamics.LinearDragPerS * speedSlope + block.Drag;
        Lanes acceleration = (end - start) * block.InverseLength;
        Lanes force = acceleration + resistance;

        // Traction: the envelope's acceleration, or the train's own bound where that is less.
        Lanes scale = block.Powered * dynamics.PerKg;
        Lanes powered = scale * train.Traction.NewtonsAt(speed, out Lanes tractionSlope) - resistance;
        Lanes mostAcceleration = Vector.Create(dynamics.MaxAccelerationMps2);
        Lanes poweredSlope = Vector.ConditionalSelect(
            Vector.LessThan(powered, mostAcceleration),
            scale * tractionSlope * speedSlope - resistanceSlope,
            Lanes.Zero
        );
        Lanes tractionRoom = Vector.MinNative(powered, mostAcceleration) - acceleration + block.TractionAllowance;
        Set(ref block.Rows[Traction], tractionRoom, poweredSlope, -block.InverseLength);

        // Braking, likewise.
        Lanes electric = dynamics.PerKg * train.RegenerativeBrake.NewtonsAt(speed, out Lanes electricSlope);
        electricSlope *= dynamics.PerKg * speedSlope;
        Lanes friction = Vector.Create(train.FrictionBrakeN * dynamics.PerKg);
        Lanes braked = dynamics.BrakeShare * (electric + friction) + resistance;
        Lanes mostDeceleration = Vector.MaxNative(Vector.Create(dynamics.MaxDecelerationMps2), resistance);
        Lanes brakedSlope = Vector.ConditionalSelect(
            Vector.LessThan(braked, mostDeceleration),
            dynamics.BrakeShare * electricSlope + resistanceSlope,
            Lanes.Zero
        );
        Lanes brakeRoom = Vector.MinNative(braked, mostDeceleration) + acceleration + block.BrakeAllowance;
        Set(ref block.Rows[Brake], brakeRoom, brakedSlope, block.InverseLength);

        SetAtEnd(ref block.Rows[High], block.EndHigh - end, -block.EndIsFree);
        SetAtEnd(ref block.Rows[Low], end - block.EndLow, block.EndIsFree);

        // The cost is at least what traction draws, and no less than regeneration can return.
        double drawn = 1 / train.TractionEfficiency;
        Lanes returned = Vector.MaxNative(block.Powered * train.ReturnedShare, Vector.Create(TokenRegeneration));
        Set(
            ref block.Rows[FirstCostRow],
            block.Cost - drawn * force,
            -drawn * resistanceSlope,
            -drawn * block.InverseLength
        );
        Set(
            ref block.Rows[FirstCostRow + 1],
            block.Cost - returned * force,
            -returned * resistanceSlope,
            -returned * block.InverseLength
        );
        if (RowCount == MostRows)
        {
            Set(
                ref block.Rows[FirstCostRow + 2],
                block.Cost + returned * electric,
                returned * electricSlope,
                Lanes.Zero
            );
        }
    }

    /// <summary>
    /// Every row's derivatives are a part through the speed, alike for both ends, and a part through the acceleration.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set(ref Row row, Lanes value, Lanes bySpeed, Lanes byAcceleration)
    {
        row.Value = value;
        row.ByStart = bySpeed - byAcceleration;
        row.ByEnd = bySpeed + byAcceleration;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SetAtEnd(ref Row row, Lanes value, Lanes byEnd)
    {
        row.Value = value;
        row.ByStart = Lanes.Zero;
        row.ByEnd = byEnd;
    }
}
