using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>Who we are to a SFERA ground system, and how it is reached.</summary>
/// <param name="Root">What all its topics begin with.</param>
internal sealed record SferaSettings(SferaParty Party, string Root)
{
    private const string Group = "Sfera";
    private const int CodeChars = 4;

    /// <summary>The standard's clients use this, and a mobile link needs it.</summary>
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    /// <summary>Null leaves it to a <c>duty</c> command.</summary>
    public SferaTrainId? Train { get; private init; }

    /// <summary>Null is the service's own.</summary>
    private BrokerSettings? Broker { get; init; }

    private Func<Secret?> ReadToken { get; init; } = () => null;

    public static bool IsWanted(SettingValues values) =>
        SettingValues.Names.Any(name =>
            name.StartsWith($"{Group}.", StringComparison.Ordinal) && values.Text(name) is not null
        );

    /// <returns>Null if no session is wanted.</returns>
    public static SferaSettings? Read(SettingValues values, Topics topics)
    {
        if (!IsWanted(values))
        {
            return null;
        }

        string device = values.Text("Sfera.Device") is { } given
            ? Topics.Level(given, values.Place("Sfera.Device"))
            : topics.TrainId;
        BrokerSettings? broker = BrokerSettings.ReadWithoutPassword(
            values,
            "Sfera.Broker",
            Group,
            allowsWebSocket: true
        );
        if (
            broker is null
            && BrokerSettings.NamesIn(Group).FirstOrDefault(name => values.Text(name) is not null) is { } idle
        )
        {
            throw new InputException(
                values.Place(idle),
                "goes with Sfera.Broker. Without that, the settings of Mqtt hold."
            );
        }

        return new SferaSettings(
            new SferaParty(Code(values, "Sfera.Company"), Code(values, "Sfera.Ground"), device),
            Topics.ReadSferaRoot(values)
        )
        {
            Train = values.Text("Sfera.Train") is { } train
                ? SferaTrainId.Read(train, values.Place("Sfera.Train"))
                : null,
            Broker = broker,
            ReadToken = () => values.Secret("Sfera.Password"),
        };
    }

    /// <summary>A duty goes before the setting.</summary>
    public SferaTrainId? TrainUnder(Orders orders) =>
        orders.Duty is { Train: { } number, Date: { } date } ? new SferaTrainId(number, date) : Train;

    /// <summary>Ask at each connection, since a token expires.</summary>
    /// <exception cref="InputException">The token cannot be read.</exception>
    public BrokerSettings BrokerNow(BrokerSettings services) =>
        (Broker is null ? services : Broker with { Password = ReadToken() }) with
        {
            KeepAlive = KeepAlive,
        };

    public string Outgoing(SferaTrainId train) => $"{Root}B2G/{Party.Company}/{train}/{Party.Device}";

    public string[] Incoming(SferaTrainId train) =>
        [
            $"{Root}G2B/{Party.Company}/{train}/{Party.Device}",
            $"{Root}event/{Party.Company}/{train}",
            $"{Root}event/{Party.Company}/{train}/{Party.Device}",
        ];

    private static string Code(SettingValues values, string name) =>
        values.Text(name) switch
        {
            null => throw SettingValues.Missing(name, "a company code, such as 1080."),
            { Length: CodeChars } code when code.All(char.IsAsciiLetterOrDigit) => code,
            _ => throw new InputException(
                values.Place(name),
                "should be a company code of four signs, in quotes if it begins with 0."
            ),
        };
}
