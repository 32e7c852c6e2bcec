using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Updating;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;

namespace AtoAdvisor.Onboard;

/// <summary>Runs the service as a process: with logging to standard error, signals, and systemd's readiness.</summary>
public static class ServiceHost
{
    public static async Task RunAsync(ServiceSettings settings, CancellationToken cancellation)
    {
        AdvisorService? service = null;
        using IDisposable hangUp = HangUp.Listen(() => service?.Reload());

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        AddConsole(builder.Logging, settings.LogsJson);

        // It speaks only where NOTIFY_SOCKET is set, which a container's supervisor may do as well as systemd.
        SystemdNotifier systemd = new();
        builder.Services.AddHostedService(services =>
            service = new AdvisorService(
                settings,
                new Devices(),
                new QuietLog(services.GetRequiredService<ILoggerFactory>().CreateLogger("ato")),
                systemd
            )
        );
        IHost host = builder.Build();
        IHostApplicationLifetime lifetime = host.Services.GetRequiredService<IHostApplicationLifetime>();
        lifetime.ApplicationStarted.Register(() => systemd.Notify(ServiceState.Ready));
        lifetime.ApplicationStopping.Register(() => systemd.Notify(ServiceState.Stopping));
        await host.RunAsync(cancellation);
    }

    internal static void AddConsole(ILoggingBuilder logging, bool asJson)
    {
        // The host would log a failed start with its stack trace; the command line reports it in words.
        logging
            .AddFilter("Microsoft", LogLevel.Critical)
            .AddConsole(console =>
            {
                console.LogToStandardErrorThreshold = LogLevel.Trace;
                console.QueueFullMode = Microsoft.Extensions.Logging.Console.ConsoleLoggerQueueFullMode.DropWrite;
            });
        _ = asJson
            ? logging.AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "O"))
            : logging.AddSimpleConsole(text => (text.SingleLine, text.TimestampFormat) = (true, "HH:mm:ss "));
    }
}
