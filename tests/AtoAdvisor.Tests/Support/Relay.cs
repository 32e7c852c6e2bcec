using System.Net;
using System.Net.Sockets;

namespace AtoAdvisor.Tests.Support;

/// <summary>Passes connections on to a local port, and can hold up what they carry.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile bool _holdsRequests;
    private volatile bool _holdsAnswers;
    private int _connections;

    public Relay(int toPort)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Join(await _listener.AcceptTcpClientAsync(), toPort);
            }
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public int Connections => _connections;

    /// <summary>While it is, a connection ends with the next thing that it would carry.</summary>
    public bool IsCut { get; set; }

    /// <summary>Nothing is lost, and what was held comes out when it is let go.</summary>
    public void Hold(bool requests, bool answers) => (_holdsRequests, _holdsAnswers) = (requests, answers);

    public void Dispose() => _listener.Dispose();

    private async Task Pass(NetworkStream from, NetworkStream to, Func<bool> holds)
    {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = await from.ReadAsync(buffer)) > 0 && !IsCut; )
        {
            await Child.Until(() => !holds(), "the end of a stall");
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }

    private async Task Join(TcpClient accepted, int toPort)
    {
        Interlocked.Increment(ref _connections);
        using TcpClient near = accepted;
        using TcpClient far = new() { NoDelay = true };
        near.NoDelay = true;
        await far.ConnectAsync(IPAddress.Loopback, toPort);
        await Task.WhenAny(
            Pass(near.GetStream(), far.GetStream(), () => _holdsRequests),
            Pass(far.GetStream(), near.GetStream(), () => _holdsAnswers)
        );
    }
}
