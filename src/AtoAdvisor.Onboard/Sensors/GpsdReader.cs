using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Serial;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>Reads the fixes of a gpsd.</summary>
internal sealed class GpsdReader(DnsEndPoint server, SensorHub hub, Health health, QuietLog log) : ISensorReader
{
    private static readonly TimeSpan ConnectingPatience = TimeSpan.FromSeconds(3);

    // A router that restarts does not close its connections, so a silent one is given up.
    private static readonly TimeSpan SilencePatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstFixPatience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(0.25);

    private readonly GpsdReports _reports = new();
    private long _bytes;
    private volatile LatestSample? _fix;

    public string Part => "gpsd";

    public TimeSpan RetryAfter { get; } = TimeSpan.FromSeconds(0.5);

    public IEnumerable<InputReading> Inputs =>
        [
            new(
                "gpsd",
                $"{Interlocked.Read(ref _bytes)} bytes",
                $"{_reports.Sound} lines, {_reports.Dropped} dropped",
                _reports.Sound
            ),
            new(
                "gpsd fix",
                _fix is { } last ? TimeText.Write(last.Sample.TimeS) : "",
                LatestSample.DescribeFix(_fix),
                _fix?.Count ?? 0
            ),
        ];

    public string Explain(string failure) => $"No reports from gpsd at {server.Host}:{server.Port}: {failure}";

    public void Read(CancellationToken stop)
    {
        using Socket socket = new(SocketType.Stream, ProtocolType.Tcp);
        Connect(socket, stop);
        _reports.Reconnected();
        byte[] buffer = new byte[4096];
        long connectedAt = Stopwatch.GetTimestamp();
        for (long heardAt = connectedAt; !stop.IsCancellationRequested; )
        {
            if (socket.Poll(LookEvery, SelectMode.SelectRead))
            {
                Take(buffer.AsSpan(0, socket.Receive(buffer)));
                heardAt = Stopwatch.GetTimestamp();
            }

            if (Stopwatch.GetElapsedTime(heardAt) > SilencePatience)
            {
                throw new IOException("it sends nothing. Check that it has a receiver.");
            }

            if (_fix is null && Stopwatch.GetElapsedTime(connectedAt) > FirstFixPatience)
            {
                log.Fault(Part, "gpsd has had no fix yet. Check that it has a receiver, and that this sees the sky.");
            }
        }
    }

    private void Connect(Socket socket, CancellationToken stop)
    {
        using var connecting = CancellationTokenSource.CreateLinkedTokenSource(stop);
        connecting.CancelAfter(ConnectingPatience);
        try
        {
            socket.ConnectAsync(server, connecting.Token).AsTask().GetAwaiter().GetResult();
            socket.Send([.. GpsdReports.Watch, (byte)'\n']);
        }
        catch (OperationCanceledException)
        {
            throw new IOException("it does not answer.");
        }
    }

    private void Take(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
        {
            throw new IOException("it has closed the connection.");
        }

        long dropped = _reports.Dropped;
        _reports.Feed(bytes, OnSample);
        Interlocked.Add(ref _bytes, bytes.Length);
        health.Count("dropped_lines", _reports.Dropped - dropped);
    }

    private void OnSample(Sample sample)
    {
        _fix = LatestSample.OfFix(sample, _fix);
        log.Recovered(Part);
        hub.OnSentence(sample, isGnss: true);
    }
}
