using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim.Drivers;

namespace AtoAdvisor.HilSim.Links;

/// <summary>The simulator's way to an advisor.</summary>
public interface IAdvisorLink
{
    /// <summary>Sends a sample, or nothing for a sensor that is silent.</summary>
    /// <returns>The latest advice that has come since the last call.</returns>
    SeenAdvice? Exchange(Sample? sample, bool expectsAnswer);

    void SendNoise(byte[] bytes);

    /// <returns>Null if no answer came.</returns>
    Answer? Order(string command);
}

/// <summary>
/// An advisor in the same process, which still speaks in the service's messages. It alone can carry the sensors that
/// are not serial.
/// </summary>
public sealed class DirectLink(AdvisorSetup setup, IPlanner? planner, AdvisorMemory memory) : IAdvisorLink
{
    public DirectLink(AdvisorSetup setup, IPlanner? planner = null)
        : this(setup, planner, AdvisorMemory.Empty) { }

    public Advisor Advisor { get; } = new(setup, new DirectPlanSource(planner ?? Planners.CreateOptimal()), memory);

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer) =>
        sample is { } given && Advisor.Advise(given) is { } advice
            ? SeenAdvice.Read(AdviceMessage.Write(advice))
            : null;

    /// <summary>There is no wire for noise to be on.</summary>
    public void SendNoise(byte[] bytes) { }

    public Answer? Order(string command) =>
        CommandMessage.Read(Encoding.UTF8.GetBytes(command), setup.Track, setup.Timetable!.Zone) is var (read, refusal)
        && read is not null
            ? Advisor.Order(read)
            : refusal;
}
