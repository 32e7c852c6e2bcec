using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// The train as it would run if it went on until a command could be acted on, and then braked to a stand.
/// </summary>
/// <param name="share">Of its brakes.</param>
internal sealed class BrakingTrial(Truth truth, double share)
{
    public const double StepS = 0.1;

    // A command takes a sample to reach the cab, and the brakes take time to follow the handle.
    private const double ResponseS = 0.5;

    // No train needs longer to stop, unless its brakes cannot hold it.
    private const double LongestS = 600;
    private readonly double _reactionS = Driver.ReactionS(truth.Scenario) + ResponseS;

    // What the driver was about to do anyway may still gain speed, but is not counted on to lose any.
    private readonly double _goingOnMps2 = Math.Max(truth.Train.AccelerationMps2, 0);

    public SimulatedTrain Train { get; } = truth.Train.Copy();

    public double ElapsedS { get; private set; }

    public bool IsOver => Train.SpeedMps == 0 || ElapsedS >= LongestS;

    public void Step(double stepS)
    {
        Train.Step(ElapsedS < _reactionS ? _goingOnMps2 : -Train.DecelerationMps2(share), stepS);
        ElapsedS += stepS;
    }
}
