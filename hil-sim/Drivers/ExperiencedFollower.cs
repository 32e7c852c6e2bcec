using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// Follows instructions as people do: each after a reaction of its own, a speed held to about 1 km/h, away as the
/// countdown ends, and braking for stops and limits by eye.
/// </summary>
/// <param name="meanReactionS">Each reaction takes from half of this to half as much again.</param>
internal sealed class ExperiencedFollower(Truth truth, RouteKnowledge route, double meanReactionS) : IAdviceFollower
{
    private const double SpeedResponseS = 1.5;

    // The speed held wanders about the one asked for, and stays within 1 km/h of it for five sixths of the time.
    private const double WanderSigmaMps = 0.7 / 3.6;
    private const double WanderMemoryS = 20;

    // With the hand on the handle and an eye on the countdown, there is little left to react to.
    private const double SlowestStartS = 0.5;
    private readonly Dice _dice = new(truth.Scenario.Seed, "reactions");
    private readonly Queue<(Instruction Instruction, double ActsAtS)> _pending = [];
    private Instruction _noticed = Instruction.Stop;
    private Instruction _actingOn = Instruction.Stop;
    private SeenAdvice? _shown;
    private double _shownS = truth.NowS;
    private double _wanderMps;

    public bool IsAdvised => _shown is { IsAvailable: true } && truth.NowS - _shownS <= SeenAdvice.ValidForS;

    public void Show(SeenAdvice advice)
    {
        Wander(truth.NowS - _shownS);
        if (!IsAdvised && truth.Train.SpeedMps > 0)
        {
            // Until there has been time to take it in, the train is kept going as it is.
            _pending.Clear();
            _noticed = new Instruction(truth.Train.SpeedMps);
            _actingOn = _noticed;
        }

        if (advice.IsAvailable && !advice.Instruction.IsSameAs(_noticed))
        {
            bool wasCountedDown = _shown?.DepartInS <= SeenAdvice.ValidForS;
            double reactionS = wasCountedDown
                ? _dice.Between(0, SlowestStartS)
                : meanReactionS * _dice.Between(0.5, 1.5);
            _noticed = advice.Instruction;
            _pending.Enqueue((_noticed, truth.NowS + reactionS));
        }

        _shown = advice;
        _shownS = truth.NowS;
    }

    public void Arrive()
    {
        _pending.Clear();
        _noticed = Instruction.Stop;
        _actingOn = Instruction.Stop;
    }

    public void React()
    {
        while (_pending.TryPeek(out var next) && next.ActsAtS <= truth.NowS)
        {
            _actingOn = _pending.Dequeue().Instruction;
        }
    }

    public double? Follow()
    {
        if (_actingOn == Instruction.Stop)
        {
            return route.Restrain(route.BrakeToMark());
        }

        if (_actingOn.SpeedMps is not { } targetMps)
        {
            return route.Restrain(null);
        }

        double wantedMps2 = (targetMps + _wanderMps - truth.Train.SpeedMps) / SpeedResponseS;
        return route.Restrain(Math.Max(wantedMps2, -route.DecelerationMps2));
    }

    /// <summary>From 70 to 85% of the brakes, and no more than standing passengers are at ease with.</summary>
    public static BrakingHabit DrawHabit(int seed)
    {
        const double ComfortableMps2 = 0.8;
        double share = new Dice(seed, "braking").Between(0.7, 0.85);
        return BrakingHabit.Reserves with { Share = share, MostMps2 = ComfortableMps2 };
    }

    private void Wander(double stepS)
    {
        double kept = Math.Exp(-stepS / WanderMemoryS);
        _wanderMps = kept * _wanderMps + _dice.Normal(WanderSigmaMps * Math.Sqrt(1 - kept * kept));
    }
}
