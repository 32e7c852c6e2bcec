using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Cli.Demo;

/// <summary>
/// Holds a visitor's run against a simulated person who follows the advice, and against steady driving. Those are
/// driven on another thread, so that the visitor's train does not wait for them.
/// </summary>
internal sealed class Scorekeeper(Action<DemoResult> show, CancellationToken cancellation)
{
    private (Scenario Scenario, SavingTrial Trial)? _others;

    /// <summary>Null before the first arrival.</summary>
    public Task<DemoResult?> Latest { get; private set; } = Task.FromResult<DemoResult?>(null);

    public void NoteArrival(Verdict visitor)
    {
        Scenario scenario = visitor.Scenario;
        Arrival[] arrivals = [.. visitor.Arrivals];
        Latest = Latest.ContinueWith(
            DemoResult? (_) => Score(scenario, arrivals),
            CancellationToken.None,
            TaskContinuationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private DemoResult Score(Scenario scenario, Arrival[] arrivals)
    {
        // A command that was sent meanwhile has changed the scenario, and the others must meet it too.
        if (!ReferenceEquals(_others?.Scenario, scenario))
        {
            _others = (scenario, SavingTrial.Of(scenario, reactionS: null, _ => { }, cancellation));
        }

        DemoResult result = DemoResult.OfVisitor(arrivals, _others!.Value.Trial);
        show(result);
        return result;
    }
}
