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

    public static BrokerSettings? Read(SettingValues values)
    {
        if (values.Text("Broker") is not { } text)
        {
            return null;
        }

        // The text is not repeated in the message, because someone may have put a password in it.
        if (
            !Uri.TryCreate(
                text.Contains("://", StringComparison.Ordinal) ? text : $"mqtt://{text}",
                UriKind.Absolute,
                out Uri? address
            )
            || address
                is not { Scheme: "mqtt" or "mqtts", UserInfo: "", PathAndQuery: "/", Port: not 0, Host.Length: > 0 }
        )
        {
            throw new InputException(
                values.Place("Broker"),
                "should be HOST:PORT, such as 127.0.0.1:1883. A password goes in Mqtt.PasswordFile."
            );
        }

        string? authorities = values.FilePath("Mqtt.CaFile");
        string? certificate = values.FilePath("Mqtt.CertificateFile");
        bool impliesTls = address.Scheme == "mqtts" || (authorities ?? certificate) is not null;
        bool usesTls = values.Flag("Mqtt.Tls") ?? impliesTls;
        if (impliesTls && !usesTls)
        {
            throw new InputException(
                values.Place("Mqtt.Tls"),
                "is false, but the other settings ask for TLS. Remove one or the other."
            );
        }

        Secret? password = values.Secret("Mqtt.Password");
        if (password is not null && values.Text("Mqtt.Username") is null)
        {
            throw SettingValues.Missing("Mqtt.Username", "a password needs a name.");
        }

        int usualPort = usesTls ? 8883 : 1883;
        return new BrokerSettings(address.DnsSafeHost, address.Port > 0 ? address.Port : usualPort)
        {
            Username = values.Text("Mqtt.Username"),
            Password = password,
            UsesTls = usesTls,
            Authorities = authorities is null ? null : LoadAll(authorities),
            Certificate = certificate is null ? null : LoadWithKey(certificate, values.FilePath("Mqtt.KeyFile")),
            Intermediates = certificate is null ? null : [.. LoadAll(certificate).Skip(1)],
        };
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

    internal bool HasPasswords => (Dispatcher ?? Viewer ?? Gateway) is not null;

    public static OwnBrokerSettings Read(SettingValues values)
    {
        OwnBrokerSettings own = new(
            Endpoint(values, "OwnBroker", 1883)!,
            values.Secret("OwnBroker.DispatcherPassword"),
            values.Secret("OwnBroker.ViewerPassword")
        )
        {
            Gateway = values.Secret("OwnBroker.GatewayPassword"),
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
