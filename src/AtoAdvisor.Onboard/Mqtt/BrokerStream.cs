using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Security.Cryptography.X509Certificates;
using AtoAdvisor.Onboard.Settings;
using MQTTnet.Channel;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>
/// TCP or WebSocket to a broker, with TLS or without. The library's own TLS cannot send a certificate's
/// intermediates.
/// </summary>
internal sealed class BrokerStream(BrokerSettings broker) : IMqttClientStreamProvider
{
    public async Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken)
    {
        if (broker.WebSocketPath is { } path)
        {
            return await ConnectWebSocketAsync(path, cancellationToken);
        }

        // Closing discards what has not been sent, so that no advice follows once a stall is over.
        Socket socket = new(SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
            LingerState = new LingerOption(enable: true, seconds: 0),
        };
        try
        {
            await socket.ConnectAsync(broker.Host, broker.Port, cancellationToken);
            NetworkStream plain = new(socket, ownsSocket: true);
            if (!broker.UsesTls)
            {
                return plain;
            }

            SslStream secure = new(plain);
            await secure.AuthenticateAsClientAsync(TlsOptions(), cancellationToken);
            return secure;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private async Task<Stream> ConnectWebSocketAsync(string path, CancellationToken cancellation)
    {
        Uri server = new UriBuilder(broker.UsesTls ? "wss" : "ws", broker.Host, broker.Port).Uri;

        // A redirection would hand the token to whoever it names.
        using HttpMessageInvoker http = new(
            new SocketsHttpHandler { SslOptions = TlsOptions(), AllowAutoRedirect = false }
        );
        ClientWebSocket socket = new();
        try
        {
            socket.Options.AddSubProtocol("mqtt");
            await socket.ConnectAsync(new Uri(server + path[1..]), http, cancellation);
            return WebSocketStream.Create(socket, WebSocketMessageType.Binary, closeTimeout: TimeSpan.Zero);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private SslClientAuthenticationOptions TlsOptions()
    {
        // A train is often out of reach of any list of revoked certificates.
        X509ChainPolicy trust = new() { RevocationMode = X509RevocationMode.NoCheck };
        if (broker.Authorities is { } authorities)
        {
            trust.TrustMode = X509ChainTrustMode.CustomRootTrust;
            trust.CustomTrustStore.AddRange(authorities);
        }

        return new SslClientAuthenticationOptions
        {
            TargetHost = broker.Host,
            CertificateChainPolicy = trust,
            ClientCertificateContext = broker.Certificate is { } own
                ? SslStreamCertificateContext.Create(own, broker.Intermediates, offline: true)
                : null,
        };
    }
}
