using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>
/// The halts that a train has still to make on its way, each for its time from when the train stands.
/// </summary>
internal sealed class UnplannedHalts(IEnumerable<TrafficCheck> checks)
{
    private const double ShortestS = 10;
    private const double LongestS = 30;

    // A train that stands this near a halt waits at it. One that runs further past it has left it behind.
    private const double AtHaltM = 12;

    // A halt keeps so far from a stop, lest it be taken for the call.
    private const double ClearM = 40;
    private readonly Queue<TrafficCheck> _ahead = new(checks.Where(check => check.IsHalt));
    private int _section;
    private double? _endsS;

    /// <summary>The next one of this section.</summary>
    public double? AheadM => _ahead.TryPeek(out TrafficCheck next) && next.Section == _section ? next.FromM : null;

    /// <summary>The pieces that are behind the train. A stop ends one too.</summary>
    public int Pieces { get; private set; }

    public bool IsWaiting => _endsS is not null;

    /// <summary>One at a random place in each equal share of the journey, so that every seed has as many.</summary>
    public static TrafficCheck[] Draw(Journey journey, double perM, int seed)
    {
        Dice dice = new(seed, "halts");
        double lengthM = journey.DistanceM(journey.Calls.Count - 1);
        int count = (int)Math.Ceiling(perM * lengthM - 0.5);
        int[] ends =
        [
            .. Enumerable
                .Range(0, journey.Calls.Count)
                .Where(call => call == 0 || call == journey.Calls.Count - 1 || journey.Calls[call].IsStop),
        ];
        List<TrafficCheck> halts = [];
        double freeFromM = 0;
        for (int halt = 0; halt < count; halt++)
        {
            double drawnM = (halt + dice.Between(0, 1)) * lengthM / count;
            double waitS = dice.Between(ShortestS, LongestS);
            int section = Math.Min(
                Array.FindLastIndex(ends, call => journey.DistanceM(call) <= drawnM),
                ends.Length - 2
            );
            double stopM = journey.DistanceM(ends[section + 1]);
            double nearestM = Math.Max(journey.DistanceM(ends[section]), freeFromM) + ClearM;
            if (nearestM <= stopM - ClearM)
            {
                freeFromM = Math.Clamp(drawnM, nearestM, stopM - ClearM);
                Call stop = journey.Calls[ends[section + 1]];
                int sign = Math.Sign(stop.PositionM - journey.Calls[ends[section]].PositionM);
                halts.Add(
                    TrafficCheck.Halt(stop.PositionM - sign * (stopM - freeFromM), waitS) with
                    {
                        Section = section,
                    }
                );
            }
        }

        return [.. halts];
    }

    /// <summary>Follows one step of the train.</summary>
    public void Watch(SimulatedTrain train, double nowS)
    {
        if (AheadM is not { } haltM)
        {
            return;
        }

        double leftM = train.DistanceToM(haltM);
        if (train.SpeedMps == 0 && leftM < AtHaltM)
        {
            _endsS ??= nowS + _ahead.Peek().WaitS;
        }

        if (nowS >= _endsS || leftM < -AtHaltM)
        {
            _ahead.Dequeue();
            _endsS = null;
            Pieces++;
        }
    }

    public void Arrive()
    {
        while (AheadM is not null)
        {
            _ahead.Dequeue();
        }

        _endsS = null;
        _section++;
        Pieces++;
    }
}
