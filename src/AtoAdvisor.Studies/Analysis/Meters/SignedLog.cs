using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis.Meters;

/// <summary>A log whose meter is turned round, or with a sign of 0 left out.</summary>
internal sealed class SignedLog(ILog log, int sign) : ILog
{
    public BadRows BadRows => log.BadRows;

    public double ShareRead => log.ShareRead;

    public IEnumerable<LogEntry> Entries() =>
        log.Entries().Select(entry => entry.Sample is { } sample ? entry with { Sample = Signed(sample) } : entry);

    public void Dispose() => log.Dispose();

    private Sample Signed(in Sample sample)
    {
        int? factor = sign == 0 ? null : sign;
        return sample with { LinePowerW = factor * sample.LinePowerW, LineEnergyJ = factor * sample.LineEnergyJ };
    }
}
