using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

internal static class LaneMath
{
    /// <summary>One lane in place. Writing through the indexer would copy the whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Lane(this ref Lanes lanes, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane);

    public static Lanes MulAdd(Lanes a, Lanes b, Lanes addend) => Vector.MultiplyAddEstimate(a, b, addend);

    public static Lanes InverseOrZero(Lanes value) =>
        Vector.ConditionalSelect(Vector.GreaterThan(value, Lanes.Zero), Lanes.One / value, Lanes.Zero);

    public static double Largest(Lanes lanes)
    {
        double largest = lanes[0];
        for (int lane = 1; lane < Lanes.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }
}
