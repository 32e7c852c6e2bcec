using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.HilSim.Trials;

/// <summary>An advisor in the same process that keeps a journal as the service does. It takes no commands on the way.</summary>
internal sealed class JournalLink : IAdvisorLink
{
    private readonly Advisor _advisor;
    private readonly bool _isDark;
    private readonly Stream _journal;

    public JournalLink(AdvisorSetup setup, AdvisorMemory memory, string vehicle, bool isDark, Stream journal)
    {
        _advisor = new DirectLink(setup, planner: null, memory).Advisor;
        _isDark = isDark;
        _journal = journal;

        // The planners' answers are not recorded, so a replay has to solve again.
        Append(JournalLines.Header(setup, setup.Zone, memory, isExact: false, vehicle));
    }

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer)
    {
        if (sample is not { } given || _advisor.Advise(given) is not { } advice)
        {
            return null;
        }

        byte[] message = AdviceMessage.Write(advice);
        Append(JournalLines.Sample(given));
        Append(JournalLines.Advice(message, _isDark, advice.Motion?.SetAside));
        return SeenAdvice.Read(_isDark ? AdviceMessage.Write(Shadow.Hide(advice)) : message);
    }

    /// <summary>There is no wire for noise to be on.</summary>
    public void SendNoise(byte[] bytes) { }

    public Answer? Order(string command) => null;

    private void Append(byte[] line)
    {
        _journal.Write(line);
        _journal.WriteByte((byte)'\n');
    }
}
