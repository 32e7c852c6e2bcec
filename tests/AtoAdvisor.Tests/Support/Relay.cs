using System.Net;
using System.Net.Sockets;

namespace AtoAdvisor.Tests.Support;

/// <summary>Passes connections on to a local port, and can swallow all that comes back from it.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile bool _isStalled;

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

    public void Stall() => _isStalled = true;

    public void Dispose() => _listener.Dispose();

    private static async Task Pass(NetworkStream from, NetworkStream to, Func<bool> swallows)
    {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = await from.ReadAsync(buffer)) > 0; )
        {
            await to.WriteAsync(buffer.AsMemory(0, swallows() ? 0 : count));
        }
    }

    private async Task Join(TcpClient accepted, int toPort)
    {
        using TcpClient near = accepted;
        using TcpClient far = new() { NoDelay = true };
        await far.ConnectAsync(IPAddress.Loopback, toPort);
        await Task.WhenAny(
            Pass(near.GetStream(), far.GetStream(), () => false),
            Pass(far.GetStream(), near.GetStream(), () => _isStalled)
        );
    }
}
