using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim.Drivers;

namespace AtoAdvisor.HilSim.Links;

/// <summary>A vehicle on a network in the same process, with an advisor for each trip.</summary>
internal sealed class NetworkLink : IAdvisorLink
{
    private readonly IPlanner _planner = Planners.CreateOptimal();

    public NetworkLink(INetwork network, AdvisorSetup vehicle, AdvisorMemory? stored = null)
    {
        Keeper = new DutyKeeper(network, vehicle with { Trip = null }, GroundModel.None);
        Advisor = Start(Keeper.Resume(stored ?? AdvisorMemory.Empty));
    }

    public DutyKeeper Keeper { get; }

    public Advisor Advisor { get; private set; }

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer) =>
        sample is { } given && Advise(given) is { } advice ? SeenAdvice.Read(AdviceMessage.Write(advice)) : null;

    public Advice? Advise(in Sample sample)
    {
        Advice? shown = Advisor.Advise(sample) is { } own ? Keeper.Follow(sample, own, Advisor) : null;
        HandOver();
        return shown;
    }

    /// <summary>There is no wire for noise to be on.</summary>
    public void SendNoise(byte[] bytes) { }

    public Answer? Order(string command)
    {
        (Command? read, Answer? refusal) = CommandMessage.Read(
            Encoding.UTF8.GetBytes(command),
            Advisor.Setup.Track,
            Advisor.Setup.Zone
        );
        if (read is null)
        {
            return refusal;
        }

        Decision decision = Keeper.Consider(Keeper.Prepare(read, Advisor.Orders).Result, Advisor);
        Advisor.Apply(decision);
        HandOver();
        return decision.Answer;
    }

    private Advisor Start(Handover next) => new(next.Setup, new DirectPlanSource(_planner), next.Memory);

    private void HandOver() => Advisor = Keeper.FindHandover(Advisor) is { } next ? Start(next) : Advisor;
}
