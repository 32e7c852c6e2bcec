using System.Text.RegularExpressions;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>The topics of one train. Its id is one topic level and one folder name, whatever it is given.</summary>
public sealed partial record Topics
{
    public Topics(string trainId, string place = "the train id") => TrainId = Level(trainId, place);

    public string TrainId { get; }

    /// <summary>Null for a train that takes no list of restrictions.</summary>
    internal string? Fleet { get; private init; }

    /// <summary>Null unless samples are read from the broker.</summary>
    internal string? Samples { get; private init; }

    /// <summary>What the topics of its SFERA session begin with. Null without one.</summary>
    internal string? SferaRoot { get; private init; }

    internal string? List => Fleet is null ? null : ListOf(Fleet);

    public string this[string name] => $"ato/{TrainId}/{name}";

    public static Topics Read(SettingValues values)
    {
        Topics own = OfTrain(values);
        return own with
        {
            Fleet = ReadFleet(values),
            Samples = values.Flag("Mqtt.Samples") == true ? own["sample"] : null,
            SferaRoot = SferaSettings.IsWanted(values) ? ReadSferaRoot(values) : null,
        };
    }

    /// <summary>By its id alone, whatever is wrong with the other settings.</summary>
    internal static Topics OfTrain(SettingValues values) =>
        new(values.Text("TrainId") ?? "train", values.Place("TrainId"));

    public static string? ReadFleet(SettingValues values) =>
        values.Text("Fleet") is { } name ? Level(name, values.Place("Fleet")) : null;

    public static string ReadSferaRoot(SettingValues values)
    {
        string[] levels = values.Text("Sfera.Prefix")?.Split('/', StringSplitOptions.RemoveEmptyEntries) ?? [];
        return string.Concat(levels.Select(level => $"{Level(level, values.Place("Sfera.Prefix"))}/"))
            + SferaMessage.TopicRoot;
    }

    internal static string ListOf(string fleet) => $"ato-fleet/{fleet}/restrictions";

    internal static string Level(string name, string place) =>
        SafeId().IsMatch(name)
            ? name
            : throw new InputException(
                place,
                $"'{Spelling.Shorten(name)}' should be 1 to 64 letters, digits, '-', '_' or '.', "
                    + "and begin with a letter or digit."
            );

    [GeneratedRegex(@"\A[\p{L}\p{Nd}][\p{L}\p{Nd}_.-]{0,63}\z")]
    private static partial Regex SafeId();
}
