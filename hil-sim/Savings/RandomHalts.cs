using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>Lays unplanned halts along a journey.</summary>
internal static class RandomHalts
{
    private const double ShortestS = 10;
    private const double LongestS = 30;

    // A halt keeps so far from a stop, lest it be taken for the call.
    private const double ClearM = 40;

    /// <summary>One at a random place in each equal share of the journey, so that every seed has as many.</summary>
    public static TrafficCheck[] Draw(Journey journey, double perM, int seed)
    {
        Dice dice = new(seed, "halts");
        int last = journey.Calls.Count - 1;
        double lengthM = journey.DistanceM(last);
        int count = (int)Math.Ceiling(perM * lengthM - 0.5);
        int[] ends = [.. Enumerable.Range(0, last + 1).Where(EndsSection)];
        List<TrafficCheck> halts = [];
        double freeFromM = 0;
        for (int halt = 0; halt < count; halt++)
        {
            double drawnM = (halt + dice.Between(0, 1)) * lengthM / count;
            double waitS = dice.Between(ShortestS, LongestS);
            int behind = Array.FindLastIndex(ends, call => journey.DistanceM(call) <= drawnM);
            int section = Math.Min(behind, ends.Length - 2);
            double stopM = journey.DistanceM(ends[section + 1]);
            double nearestM = Math.Max(journey.DistanceM(ends[section]), freeFromM) + ClearM;
            if (nearestM <= stopM - ClearM)
            {
                freeFromM = Math.Clamp(drawnM, nearestM, stopM - ClearM);
                Call stop = journey.Calls[ends[section + 1]];
                int sign = Math.Sign(stop.PositionM - journey.Calls[ends[section]].PositionM);
                double atM = stop.PositionM - sign * (stopM - freeFromM);
                halts.Add(TrafficCheck.Halt(atM, waitS) with { Section = section });
            }
        }

        return [.. halts];

        bool EndsSection(int call) => call == 0 || call == last || journey.Calls[call].IsStop;
    }
}
