using System.Net;
using System.Net.Sockets;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;

namespace AtoAdvisor.Onboard.Display;

/// <summary>
/// Serves the display's pages and events, and for a service its health and metrics. It takes input only for a desk.
/// </summary>
public sealed class WebServer : IAsyncDisposable
{
    private readonly IHost _host;
    private readonly MessageFeed _feed;
    private readonly Health? _health;
    private readonly IDemoDesk? _demo;
    private readonly InputRoutes _inputs;
    private BrokerFeed? _source;

    private WebServer(
        IPEndPoint listen,
        IReadOnlyList<string> allowedHosts,
        MessageFeed feed,
        Health? health,
        IDemoDesk? demo,
        DriverDesk? driver
    )
    {
        _demo = demo;
        _inputs = new InputRoutes(demo, driver);
        demo?.ShowOn(state => feed.Pass(InputRoutes.Demo, state));
        _feed = feed;
        _health = health;
        RequestGuard guard = new(listen, allowedHosts, _inputs);

        // A WebApplication would bring routing and authorisation, which take memory and are not needed.
        _host = new HostBuilder()
            .ConfigureWebHost(
                web =>
                    web.UseSetting(WebHostDefaults.PreventHostingStartupKey, "true")
                        .UseKestrelCore()
                        .ConfigureKestrel(kestrel => SetUpListener(kestrel, listen))
                        .Configure(app => SetUpPipeline(app, guard)),
                options => options.SuppressEnvironmentConfiguration = true
            )
            .ConfigureServices(AddServices)
            .Build();
    }

    public Uri Address
    {
        get
        {
            IServer server = _host.Services.GetRequiredService<IServer>();
            string bound = server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First();
            return new Uri(bound.Replace("0.0.0.0", "127.0.0.1", StringComparison.Ordinal));
        }
    }

    /// <summary>The display alone.</summary>
    public static Task<WebServer> StartAsync(IPEndPoint listen, BrokerSettings broker, Topics topics, QuietLog log) =>
        StartAsync(listen, allowedHosts: [], broker, topics, log);

    /// <summary>The display alone, behind a proxy.</summary>
    public static Task<WebServer> StartAsync(
        IPEndPoint listen,
        IReadOnlyList<string> allowedHosts,
        BrokerSettings broker,
        Topics topics,
        QuietLog log
    )
    {
        BrokerFeed source = new(broker, topics, log);
        WebServer server = new(listen, allowedHosts, source.Messages, health: null, demo: null, driver: null)
        {
            _source = source,
        };
        return server.ListenAsync(listen);
    }

    /// <summary>A service's own display, which gets its messages without a broker.</summary>
    internal static Task<WebServer> StartAsync(
        IPEndPoint listen,
        IReadOnlyList<string> allowedHosts,
        MessageFeed feed,
        Health health,
        IDemoDesk? demo,
        DriverDesk? driver
    ) => new WebServer(listen, allowedHosts, feed, health, demo, driver).ListenAsync(listen);

    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync();
        _host.Dispose();
        await (_source?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private void SetUpListener(KestrelServerOptions kestrel, IPEndPoint listen)
    {
        kestrel.Listen(listen);
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = _inputs.MostBytes;
        kestrel.Limits.MaxConcurrentConnections = 8 * Limits.DisplayClients;
    }

    private void AddServices(IServiceCollection services)
    {
        services.AddSingleton<IHostLifetime, NoSignals>();
        if (_health is not null)
        {
            services
                .AddOpenTelemetry()
                .WithMetrics(metrics => metrics.AddMeter(Health.MeterName).AddPrometheusExporter());
        }
    }

    private void SetUpPipeline(IApplicationBuilder app, RequestGuard guard)
    {
        app.Use(guard.PassAsync);
        if (_health is not null)
        {
            app.UseOpenTelemetryPrometheusScrapingEndpoint();
        }

        app.Run(ServeAsync);
    }

    private async Task<WebServer> ListenAsync(IPEndPoint listen)
    {
        try
        {
            await _host.StartAsync();
            return this;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await DisposeAsync();
            throw new InputException(
                $"The display cannot listen on {listen}: {error.GetBaseException().Message}. Choose another port."
            );
        }
    }

    private async Task ServeAsync(HttpContext context)
    {
        (HttpResponse response, string name) = (
            context.Response,
            context.Request.Path.Value switch
            {
                "/" or null => "driver.html",
                "/engineer" => "engineer.html",
                string path => path.TrimStart('/'),
            }
        );
        if (name == "events")
        {
            await StreamAsync(context);
        }
        else if (_inputs.Takes(context.Request))
        {
            await _inputs.TakeAsync(context);
        }
        else if (name == "health" && _health is not null)
        {
            (response.StatusCode, response.ContentType) = (
                _health.IsWell ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable,
                "application/json"
            );
            await response.Body.WriteAsync(_health.Status());
        }
        else if (typeof(WebServer).Assembly.GetManifestResourceStream($"Pages/{name}") is { } page)
        {
            await using Stream file = page;
            response.ContentType =
                Path.GetExtension(name) switch
                {
                    ".css" => "text/css",
                    ".js" => "text/javascript",
                    _ => "text/html",
                } + "; charset=utf-8";
            await file.CopyToAsync(response.Body);
        }
        else
        {
            response.StatusCode = StatusCodes.Status404NotFound;
        }
    }

    private async Task StreamAsync(HttpContext context)
    {
        using MessageFeed.Watcher? watcher = _feed.Watch();
        if (watcher is null)
        {
            context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
            await context.Response.WriteAsync($"The limit of {Limits.DisplayClients} displays is reached.");
            return;
        }

        using var end = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            _host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping
        );
        context.Response.ContentType = "text/event-stream";

        // Otherwise nginx holds the events back until its buffer is full.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        _demo?.NoteWatcher(hasCome: true);
        try
        {
            while (HttpMethods.IsGet(context.Request.Method))
            {
                foreach (byte[] frame in await watcher.NextAsync(end.Token))
                {
                    await context.Response.Body.WriteAsync(frame, end.Token);
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The browser has left, or the server is stopping.
        }
        finally
        {
            _demo?.NoteWatcher(hasCome: false);
        }
    }

    /// <summary>Signals are for the program that owns this server.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
