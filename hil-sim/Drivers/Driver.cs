using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

public enum DriverKind
{
    /// <summary>Follows the advice at once.</summary>
    Ato,

    /// <summary>Follows it after a reaction time.</summary>
    Person,

    /// <summary>A person who now and then overlooks it for a while.</summary>
    Inattentive,

    /// <summary>Never looks at it, and drives at a steady speed.</summary>
    Ignores,
}

/// <summary>Turns advice into a wanted acceleration. Without valid advice, or while ignoring it, the driver still keeps to limits and stops.</summary>
internal sealed class Driver(SimulatedTrain train, double reactionS)
{
    private const double ValidS = 2;
    private const double SlowestUnadvisedMps = 8;
    private readonly OwnJudgement _own = new(train);
    private readonly Queue<(SeenAdvice Advice, double ShownS, double TravelledM)> _unseen = [];
    private (SeenAdvice Advice, double ShownS, double TravelledM)? _seen;
    private double? _unadvisedMps;

    public double IgnoresUntilS { get; set; } = double.NegativeInfinity;

    /// <summary>Set for a driver who never looks at the advice.</summary>
    public double? SteadyMps { get; init; }

    /// <summary>The last step was driven by the advice.</summary>
    public bool Follows { get; private set; }

    public void Show(SeenAdvice advice, double nowS, double travelledM) => _unseen.Enqueue((advice, nowS, travelledM));

    /// <param name="mayLeave">The doors are shut and it is time.</param>
    /// <returns>Null to coast.</returns>
    public double? Decide(double nowS, double stopM, bool mayLeave)
    {
        while (_unseen.TryPeek(out var next) && next.ShownS + reactionS <= nowS + 1e-6)
        {
            _seen = _unseen.Dequeue();
        }

        bool isAdvised =
            SteadyMps is null
            && _seen is { Advice.State: not "unavailable" } seen
            && nowS - seen.ShownS - reactionS <= ValidS;
        Follows = isAdvised && nowS >= IgnoresUntilS;
        _unadvisedMps = isAdvised ? null : _unadvisedMps ?? Math.Max(train.SpeedMps, SlowestUnadvisedMps);
        return Follows ? Follow(_seen!.Value.Advice, train.TravelledM - _seen.Value.TravelledM)
            : !mayLeave ? double.NegativeInfinity
            : isAdvised ? _own.Braking(stopM, spareS: 0.5) ?? (train.SpeedMps > train.LimitMps - 0.5 ? -0.05 : null)
            : _own.Drive(SteadyMps ?? _unadvisedMps!.Value, stopM);
    }

    private double? Follow(SeenAdvice advice, double movedM)
    {
        double speedMps = train.SpeedMps,
            leftM = advice.EndsInM - movedM,
            wantedMps = advice.TargetMps - speedMps;
        return !advice.IsRunning
            ? double.NegativeInfinity
            : advice.Regime switch
            {
                "power" => Math.Max(wantedMps, 0) / 0.45,
                "coast" => null,
                "brake" when advice.TargetMps == 0 && leftM < 0.05 => double.NegativeInfinity,
                "brake" when leftM > 0.3 * speedMps || advice.TargetMps == 0 => Math.Min(
                    wantedMps * (advice.TargetMps + speedMps) / (2 * leftM),
                    0
                ),
                _ => wantedMps / 1.2,
            };
    }
}
