using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>A broker, and how to prove who we are to it.</summary>
public sealed record BrokerSettings(string Host, int Port)
{
    public string? Username { get; init; }

    public Secret? Password { get; init; }

    public bool UsesTls { get; init; }

    /// <summary>Null trusts the system's authorities.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    public X509Certificate2? Certificate { get; init; }

    /// <summary>Those between the certificate and the authority that the broker trusts.</summary>
    public X509Certificate2Collection? Intermediates { get; init; }

    /// <summary>The group of settings that say how to log in.</summary>
    internal string Group { get; init; } = "Mqtt";

    /// <summary>Null for plain MQTT. It begins with a slash.</summary>
    internal string? WebSocketPath { get; init; }

    /// <summary>Short, so that the broker too drops a stalled connection, with whatever is stuck in it.</summary>
    internal TimeSpan KeepAlive { get; init; } = TimeSpan.FromSeconds(2);

    public static BrokerSettings? Read(SettingValues values) =>
        ReadWithoutPassword(values, "Broker", "Mqtt", allowsWebSocket: false) is { } broker
            ? broker with
            {
                Password = values.Secret("Mqtt.Password"),
            }
            : null;

    /// <summary>The settings of a group that say how to log in.</summary>
    internal static string[] NamesIn(string group) =>
        [
            $"{group}.Username",
            $"{group}.Password",
            $"{group}.PasswordFile",
            $"{group}.Tls",
            $"{group}.CaFile",
            $"{group}.CertificateFile",
            $"{group}.KeyFile",
        ];

    /// <param name="name">The setting with the address.</param>
    internal static BrokerSettings? ReadWithoutPassword(
        SettingValues values,
        string name,
        string group,
        bool allowsWebSocket
    )
    {
        if (values.Text(name) is not { } text)
        {
            return null;
        }

        // The text is not repeated in the message, because someone may have put a password in it.
        Uri address = ReadAddress(text, allowsWebSocket)
            ?? throw new InputException(
                values.Place(name),
                $"should be HOST:PORT, such as 127.0.0.1:1883{(allowsWebSocket ? ", or wss://HOST/PATH" : "")}. A password goes in {group}.PasswordFile."
            );

        string? authorities = values.FilePath($"{group}.CaFile");
        string? certificate = values.FilePath($"{group}.CertificateFile");
        bool impliesTls = address.Scheme is "mqtts" or "wss" || (authorities ?? certificate) is not null;
        bool usesTls = values.Flag($"{group}.Tls") ?? impliesTls;
        if (impliesTls && !usesTls)
        {
            throw new InputException(
                values.Place($"{group}.Tls"),
                "is false, but the other settings ask for TLS. Remove one or the other."
            );
        }

        string? username = values.Text($"{group}.Username");
        if (username is null && (values.Text($"{group}.Password") ?? values.Text($"{group}.PasswordFile")) is not null)
        {
            throw SettingValues.Missing($"{group}.Username", "a password needs a name.");
        }

        int usualPort = usesTls ? 8883 : 1883;
        return new BrokerSettings(address.DnsSafeHost, address.Port > 0 ? address.Port : usualPort)
        {
            WebSocketPath = address.Scheme is "ws" or "wss" ? address.PathAndQuery : null,
            Group = group,
            Username = username,
            UsesTls = usesTls,
            Authorities = authorities is null ? null : LoadAll(authorities),
            Certificate = certificate is null ? null : LoadWithKey(certificate, values.FilePath($"{group}.KeyFile")),
            Intermediates = certificate is null ? null : [.. LoadAll(certificate).Skip(1)],
        };
    }

    private static Uri? ReadAddress(string text, bool allowsWebSocket)
    {
        Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal) ? text : $"mqtt://{text}",
            UriKind.Absolute,
            out Uri? address
        );
        bool isPlain = address is { Scheme: "mqtt" or "mqtts", PathAndQuery: "/" };
        bool isWebSocket = allowsWebSocket && address is { Scheme: "ws" or "wss" };
        return (isPlain || isWebSocket) && address is { UserInfo: "", Port: not 0, Host.Length: > 0 } ? address : null;
    }

    private static X509Certificate2Collection LoadAll(string path) => Load(path, () =>
        {
            X509Certificate2Collection all = [];
            all.ImportFromPem(TextFile.Read(path));
            return all.Count > 0 ? all : throw new CryptographicException();
        });

    private static X509Certificate2 LoadWithKey(string path, string? keyPath) =>
        Load(path, () => X509Certificate2.CreateFromPem(TextFile.Read(path), TextFile.Read(keyPath ?? path)));

    private static T Load<T>(string path, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                path,
                "should hold a certificate in PEM form. "
                    + "A client certificate also needs its unencrypted key, here or in Mqtt.KeyFile."
            );
        }
    }
}

/// <summary>The broker that the service runs where none is named. With a password set, everyone must log in.</summary>
public sealed record OwnBrokerSettings(IPEndPoint Listen, Secret? Dispatcher = null, Secret? Viewer = null)
{
    /// <summary>Of the user who may publish samples.</summary>
    public Secret? Gateway { get; init; }

    /// <summary>Of the user who is the other end of a SFERA session.</summary>
    public Secret? Ground { get; init; }

    internal bool HasPasswords => (Dispatcher ?? Viewer ?? Gateway ?? Ground) is not null;

    public static OwnBrokerSettings Read(SettingValues values)
    {
        OwnBrokerSettings own = new(
            Endpoint(values, "OwnBroker", 1883)!,
            values.Secret("OwnBroker.DispatcherPassword"),
            values.Secret("OwnBroker.ViewerPassword")
        )
        {
            Gateway = values.Secret("OwnBroker.GatewayPassword"),
            Ground = values.Secret("OwnBroker.GroundPassword"),
        };

        return IPAddress.IsLoopback(own.Listen.Address) || own.HasPasswords
            ? own
            : throw new InputException(
                values.Place("OwnBroker.Address"),
                "the broker does not listen beyond loopback without credentials. "
                    + "Set OwnBroker.ViewerPasswordFile or OwnBroker.DispatcherPasswordFile."
            );
    }

    /// <summary>A group's Address and Port, on loopback unless told otherwise. Port 0 takes any free one.</summary>
    public static IPEndPoint? Endpoint(SettingValues values, string group, int? usualPort) =>
        (values.Whole($"{group}.Port", 0, 65535) ?? usualPort) is not { } port ? null
        : IPAddress.TryParse(
            values.Text($"{group}.Address") is null or "localhost" ? "127.0.0.1" : values.Text($"{group}.Address"),
            out IPAddress? address
        )
            ? new IPEndPoint(address, port)
        : throw new InputException(
            values.Place($"{group}.Address"),
            "should be an IP address, such as 127.0.0.1 or 0.0.0.0."
        );
}
