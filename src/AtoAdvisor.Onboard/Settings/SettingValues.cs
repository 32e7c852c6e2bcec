using System.Collections;
using System.Text.Json;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>
/// Settings as text, in layers: flags over the environment over the file. Each remembers where it came from, for
/// messages.
/// </summary>
public sealed class SettingValues
{
    private const string Prefix = "ATO_";
    private readonly Dictionary<string, (string Text, string Place, string Folder)> _values = [];

    /// <summary>Every setting. In the file a dot is a nested object; in the environment it is an underscore.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "Track",
        "Train",
        "Timetable",
        "Network",
        "Model",
        "TimeZone",
        "DateOrder",
        "JourneyStart",
        "TrainId",
        "Fleet",
        "StateDir",
        "Serial",
        "Baud",
        "Dtr",
        "Rts",
        "Broker",
        "Planners",
        "Budget",
        "Tables",
        "MinHold",
        "MinSpeed",
        "BrakeShare",
        "LimitMargin",
        "Driver",
        "StopBraking",
        "StopZone",
        "ReactionTime",
        "MaxPositionSigma",
        "Learning",
        "Shadow",
        "JournalMegabytes",
        "LogFormat",
        "Web.Port",
        "Web.Address",
        "Web.AllowedHosts",
        "Web.DriverInput",
        .. BrokerSettings.NamesIn("Mqtt"),
        "Mqtt.Samples",
        "OwnBroker.Address",
        "OwnBroker.Port",
        "OwnBroker.DispatcherPassword",
        "OwnBroker.DispatcherPasswordFile",
        "OwnBroker.ViewerPassword",
        "OwnBroker.ViewerPasswordFile",
        "OwnBroker.GatewayPassword",
        "OwnBroker.GatewayPasswordFile",
        "OwnBroker.GroundPassword",
        "OwnBroker.GroundPasswordFile",
        "Sfera.Company",
        "Sfera.Ground",
        "Sfera.Train",
        "Sfera.Device",
        "Sfera.Prefix",
        "Sfera.Broker",
        .. BrokerSettings.NamesIn("Sfera"),
        "Gnss.Serial",
        "Gnss.Gpsd",
        "Gnss.Baud",
        "Gnss.Dtr",
        "Gnss.Rts",
        "Gnss.Latency",
        "Gnss.AntennaBehindFront",
        "Gpio.Chip",
        "Tachometer.PinA",
        "Tachometer.PinB",
        "Tachometer.PulsesPerTurn",
        "Tachometer.WheelDiameter",
        "Doors.Pin",
        "Doors.OpenWhenLow",
        "Markers.Pin",
        "Markers.Positions",
        "Meter.Chip",
        "Meter.Bus",
        "Meter.Address",
        "Meter.ReferenceVolts",
        "Meter.VoltageChannel",
        "Meter.VoltageScale",
        "Meter.VoltageOffset",
        "Meter.CurrentChannel",
        "Meter.CurrentScale",
        "Meter.CurrentOffset",
    ];

    public TimeZoneInfo Zone => TimeText.Zone(Text("TimeZone"), Place("TimeZone"));

    /// <summary>Its paths count from its own folder.</summary>
    /// <exception cref="InputException">The first fault. The good settings are taken all the same.</exception>
    public SettingValues AddFile(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        HashSet<string> seen = [];
        InputException? fault = null;
        foreach ((string key, JsonInput value) in Flatten(JsonInput.Read(path), prefix: ""))
        {
            try
            {
                string name = Spelling.Choose(key, Names, $"{path}, the setting");
                if (name.EndsWith("Password", StringComparison.Ordinal))
                {
                    throw value.Fault(
                        $"a secret does not belong in the settings. Use '{name}File', or the environment."
                    );
                }

                _values[name] = seen.Add(name)
                    ? (TextOf(value), value.Place, folder)
                    : throw value.Fault("is there twice. Keep one.");
            }
            catch (InputException error)
            {
                fault ??= error;
            }
        }

        return fault is null ? this : throw fault;
    }

    public SettingValues AddEnvironment(IDictionary variables, Action<string> warn)
    {
        foreach (
            string variable in variables
                .Keys.Cast<string>()
                .Where(key => key.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
                .Order()
        )
        {
            string given = Spelling.Shorten(variable.AsSpan(Prefix.Length));
            if (Names.FirstOrDefault(name => Spelling.Fold(name) == Spelling.Fold(given)) is { } name)
            {
                Set(name, (string?)variables[variable], variable);
            }
            else if (Spelling.Nearest(given, Names) is { } near)
            {
                warn($"{Prefix}{given} is no setting, and is ignored. Did you mean '{near}'?");
            }
        }

        return this;
    }

    /// <summary>Null leaves the setting as it was.</summary>
    public SettingValues Set(string name, string? text, string? place = null)
    {
        if (text is not null)
        {
            _values[name] = (text, place ?? name, "");
        }

        return this;
    }

    public string Place(string name) => _values.TryGetValue(name, out var value) ? value.Place : $"the setting {name}";

    public string? Text(string name) =>
        _values.TryGetValue(name, out var value) && value.Text.Length > 0 ? value.Text : null;

    /// <summary>For the train, it may be the name of a bundled one.</summary>
    public string? FilePath(string name)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        string folder = _values[name].Folder;
        return name == "Train" ? BundledTrains.Resolve(folder, text) : Path.Combine(folder, text);
    }

    public string[] List(string name) =>
        Text(name)?.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries) ?? [];

    public double? Number(string name, double least, double most) =>
        Text(name) is not { } text ? null
        : NumberText.TryRead(text, text.Contains('.') ? DecimalMark.Point : DecimalMark.Unknown, out double value)
            is { } fault
            ? throw new InputException(Place(name), fault)
        : value >= least && value <= most ? value
        : throw new InputException(Place(name), $"is {value}, but should be from {least} to {most}.");

    /// <summary>In SI. It may have a unit; a bare number and the bounds are in the quantity's usual one.</summary>
    internal double? Measure(string name, Quantity kind, double least, double most)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        double value = Measure(name, kind, text);
        return value >= kind.Usual.ToSi(least) && value <= kind.Usual.ToSi(most)
            ? value
            : throw new InputException(
                Place(name),
                $"is {kind.Usual.FromSi(value):0.######}, but should be from {least} to {most} {kind.Usual.Symbol}."
            );
    }

    /// <summary>One item of a setting, in SI.</summary>
    internal double Measure(string name, Quantity kind, string text) =>
        kind.TryRead(text, text.Contains('.') ? DecimalMark.Point : DecimalMark.Unknown, null, out Measure measure)
            is { } fault
            ? throw new InputException(Place(name), fault)
            : measure.ToSi(kind.Usual);

    public Reading Reading(Action<string> warn) =>
        new() { DateOrder = DateText.Order(Text("DateOrder"), Place("DateOrder")), Warn = warn };

    public int? Whole(string name, int least, int most) =>
        Number(name, least, most) is not { } value ? null
        : double.IsInteger(value) ? (int)value
        : throw new InputException(Place(name), $"is {value}, but should be a whole number.");

    public string? Choice(string name, params string[] words) =>
        Text(name) is { } text ? Spelling.Choose(text, words, Place(name)) : null;

    public bool? Flag(string name) => Choice(name, "true", "false") is { } word ? word == "true" : null;

    /// <summary>From the environment, or from the file that the setting of the same name with "File" names.</summary>
    public Secret? Secret(string name) =>
        (Text(name) ?? (FilePath(name + "File") is { } path ? TextFile.Read(path).TrimEnd('\r', '\n') : null)) switch
        {
            null => null,
            "" => throw new InputException(Place(name + "File"), "names an empty file. Put the password in it."),
            string text => new Secret(text),
        };

    public static InputException Missing(string name, string what) => new($"The setting {name} is missing: {what}");

    private static IEnumerable<(string Key, JsonInput Value)> Flatten(JsonInput group, string prefix) =>
        group
            .Members()
            .Where(member => member.Key != "$schema" && !member.Value.IsNull)
            .SelectMany(member =>
                member.Value.Element.ValueKind == JsonValueKind.Object
                    ? Flatten(member.Value, $"{prefix}{member.Key}.")
                    : [(prefix + member.Key, member.Value)]
            );

    private static string TextOf(JsonInput value) =>
        value.Element.ValueKind switch
        {
            JsonValueKind.Array => string.Join(' ', value.Rows().Select(item => item.Text())),
            JsonValueKind.True or JsonValueKind.False => value.Element.GetRawText(),
            JsonValueKind.Number => TextOf(value.Number()),
            _ => value.Text(),
        };

    /// <summary>The zeros keep a decimal point from passing for a mark of thousands.</summary>
    private static string TextOf(double number)
    {
        string plain = number.ToString("0.#########", null);
        return plain.Contains('.') ? plain + "0000" : plain;
    }
}

/// <summary>A password that does not show when it is logged or printed.</summary>
public sealed class Secret(string text)
{
    public string Reveal() => text;

    public override string ToString() => "(secret)";
}
