using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>Takes the samples of the <c>sample</c> topic into the hub, as if they were <c>$PATO</c> sentences.</summary>
internal sealed class GatewaySamples(TimeZoneInfo zone, SensorHub hub, Health health, QuietLog log)
{
    public const string Part = "samples";

    private readonly SampleMessages _messages = new(zone);

    /// <param name="mayBeOld">It was retained, or the link has lagged. Advice on it would pass for fresh.</param>
    public void Take(byte[] payload, bool mayBeOld)
    {
        if (mayBeOld)
        {
            health.Count("dropped_samples");
            return;
        }

        try
        {
            (Sample sample, string? remark) = _messages.Read(payload);
            log.Note(Part, remark);
            hub.OnSentence(sample, isGnss: false);
        }
        catch (InputException error)
        {
            health.Count("dropped_lines");
            log.Fault(Part, error.Message);
        }
    }
}
