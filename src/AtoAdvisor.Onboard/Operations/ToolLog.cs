using Microsoft.Extensions.Logging;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>
/// The service's log on standard error, for the tools that use parts of it. Disposing of it flushes the last lines.
/// </summary>
public sealed class ToolLog : IDisposable
{
    private readonly ILoggerFactory _factory = LoggerFactory.Create(logging =>
        ServiceHost.AddConsole(logging, asJson: false)
    );

    public ToolLog() => Log = new QuietLog(_factory.CreateLogger("ato"));

    public QuietLog Log { get; }

    public void Dispose() => _factory.Dispose();
}
