using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// Whoever is in the cab. Without advice, or while overlooking it, they still keep to limits and stops.
/// </summary>
internal sealed class Driver
{
    // A driver who loses the advice holds the speed, but does not crawl.
    private const double SlowestUnadvisedMps = 8;

    // An inattentive driver overlooks the advice about this often, and for so long, but not when just setting off.
    private const double MeanAttentionS = 150;
    private const double ShortestLapseS = 5;
    private const double LongestLapseS = 20;
    private const double SlowestLapseMps = 3;

    // Those who are used to being told when to brake leave more room when they are not.
    private static readonly BrakingHabit Wary = new(Share: 0.75, LimitMarginMps: 0.4);
    private readonly Truth _truth;
    private readonly RouteKnowledge _route;
    private readonly IAdviceFollower? _follower;
    private readonly Dice _lapses;
    private double _unadvisedMps;

    /// <param name="habit">Null is the one that goes with the scenario's kind of driver.</param>
    /// <param name="controller">With it, a real person drives.</param>
    public Driver(Truth truth, BrakingHabit? habit = null, Controller? controller = null)
    {
        Scenario scenario = truth.Scenario;
        _truth = truth;
        _unadvisedMps = Math.Max(truth.Train.SpeedMps, SlowestUnadvisedMps);
        _lapses = new Dice(scenario.Seed, "lapses");
        BrakingHabit own =
            scenario.Driver == DriverKind.Experienced ? ExperiencedFollower.DrawHabit(scenario.Seed) : Wary;
        _route = new RouteKnowledge(truth.Train, () => truth.HaltM, habit ?? own);
        _follower = scenario.Driver switch
        {
            _ when controller is not null => new ControllerFollower(truth, controller),
            DriverKind.Ignores => null,
            DriverKind.Experienced => new ExperiencedFollower(truth, _route, scenario.ReactionS),
            DriverKind.Tracker => new ReferenceTracker(truth),
            _ => new ExactFollower(truth, ReactionS(scenario)),
        };
    }

    /// <summary>The last step was driven by the advice.</summary>
    public bool Follows { get; private set; }

    /// <summary>The longest that a scenario's driver takes to act on advice.</summary>
    public static double ReactionS(Scenario scenario) =>
        scenario.Driver switch
        {
            DriverKind.Ato => 0,
            DriverKind.Tracker => ReferenceTracker.LagS,
            DriverKind.Experienced => 1.5 * scenario.ReactionS,
            _ => scenario.ReactionS,
        };

    /// <summary>The least that a scenario's driver takes to start once told to.</summary>
    public static double StartingS(Scenario scenario) =>
        scenario.Driver is DriverKind.Person or DriverKind.Inattentive ? scenario.ReactionS : 0;

    /// <summary>How a scenario's driver brakes while following the advice.</summary>
    public static BrakingHabit AdvisedHabit(Scenario scenario) =>
        scenario.Driver == DriverKind.Experienced
            ? ExperiencedFollower.DrawHabit(scenario.Seed)
            : BrakingHabit.Reserves;

    public void Show(SeenAdvice advice) => _follower?.Show(advice);

    public void Arrive()
    {
        _follower?.Arrive();
        _unadvisedMps = SlowestUnadvisedMps;
    }

    /// <returns>The acceleration wanted for the next step, or null to coast.</returns>
    public double? Decide(double stepS)
    {
        MaybeLapse(stepS);
        _follower?.React();
        bool isAdvised = _follower is { IsAdvised: true };
        Follows = isAdvised && !_truth.Lasts(Happening.Ignore) && !_truth.IsOverrunning;
        if (isAdvised)
        {
            _unadvisedMps = Math.Max(_truth.Train.SpeedMps, SlowestUnadvisedMps);
        }

        if (Follows)
        {
            // No advice knows of a check, so whoever is in the cab brakes for it by eye.
            return _truth.Scenario.Checks.Count > 0 ? _route.Restrain(_follower!.Follow()) : _follower!.Follow();
        }

        if (!_truth.HasLeft && !_truth.MayLeave)
        {
            return SimulatedTrain.FullBrake;
        }

        // In a lapse the train is left to roll.
        return _route.Restrain(isAdvised && !_truth.IsOverrunning ? null : Steady().WantedMps2(_truth.Train, _route));
    }

    private SteadySpeed Steady()
    {
        if (_follower is not null)
        {
            return new SteadySpeed(_unadvisedMps);
        }

        IReadOnlyList<double> speedsMps = _truth.Scenario.SteadyMps;
        return speedsMps.Count == 0
            ? SteadySpeed.FlatOut
            : new SteadySpeed(
                speedsMps[Math.Min(_truth.Piece, speedsMps.Count - 1)],
                _truth.Scenario.HeldPieces.Contains(_truth.Piece)
            );
    }

    private void MaybeLapse(double stepS)
    {
        bool mayLapse = _truth.Scenario.Driver == DriverKind.Inattentive && _truth.Train.SpeedMps > SlowestLapseMps;
        if (mayLapse && _lapses.Chance(stepS / MeanAttentionS))
        {
            _truth.Begin(new ScenarioEvent(Happening.Ignore, ForS: _lapses.Between(ShortestLapseS, LongestLapseS)));
        }
    }
}
