using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// Drives as a real person sets the controller. They choose when to do what, and a practised hand does the rest: it
/// keeps the limits, and brings a braking for the stop to its mark.
/// </summary>
internal sealed class ControllerFollower(Truth truth, Controller controller) : IAdviceFollower
{
    private const double HoldResponseS = 1.2;

    // Shares of the usual deceleration: the least that is taken to be meant for the stop, and that of any other
    // braking.
    private const double ForStopShare = 0.35;
    private const double PlainShare = 0.7;
    private readonly RouteKnowledge _route = new(truth.Train, () => truth.HaltM, BrakingHabit.Reserves);
    private double _heldMps;

    /// <summary>The person reads the display for themselves.</summary>
    public bool IsAdvised => true;

    public void Show(SeenAdvice advice) { }

    public void Arrive() => controller.Position = Regime.Brake;

    public void React() { }

    public double? Follow()
    {
        if (!truth.HasLeft && !truth.MayLeave)
        {
            return SimulatedTrain.FullBrake;
        }

        Regime position = controller.Position;
        double speedMps = truth.Train.SpeedMps;
        _heldMps = position == Regime.Cruise ? _heldMps : speedMps;
        double? wantedMps2 = position switch
        {
            Regime.Power => double.PositiveInfinity,
            Regime.Cruise => (_heldMps - speedMps) / HoldResponseS,
            Regime.Coast => null,
            _ => BrakingMps2(),
        };
        return _route.Restrain(wantedMps2);
    }

    private double BrakingMps2()
    {
        double toMarkMps2 = _route.BrakeToMark();
        bool isForStop = -toMarkMps2 >= ForStopShare * _route.DecelerationMps2;
        return isForStop ? toMarkMps2 : -PlainShare * _route.DecelerationMps2;
    }
}
