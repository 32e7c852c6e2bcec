using System.CommandLine;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Commands;

/// <summary>Flags that stand for settings, over the environment and the settings file.</summary>
internal sealed class SettingOptions(AtoCommand command, Terminal terminal)
{
    private readonly Option<string> _config = command.Text(
        "--config",
        "FILE",
        "Settings as JSON. ATO_... variables override it, and flags override both."
    );
    private readonly List<(Option<string> Flag, string Setting)> _flags = [];

    public IEnumerable<Option> Options => [_config, .. _flags.Select(each => each.Flag)];

    public SettingOptions Add(string flag, string placeholder, string help, string setting)
    {
        _flags.Add((command.Text(flag, placeholder, help), setting));
        return this;
    }

    public SettingOptions ForLine() =>
        Add("--track", "FILE", LineOptions.TrackHelp, "Track")
            .Add("--train", "FILE", LineOptions.TrainHelp, "Train")
            .Add("--timetable", "FILE", "The journey: CSV or a TTOBench journey.", "Timetable")
            .Add("--network", "FOLDER", LineOptions.NetworkHelp, "Network")
            .ForTimes()
            .Add("--journey-start", "TIME", "What a TTOBench journey's seconds count from.", "JourneyStart");

    public SettingOptions ForTimes() =>
        Add("--time-zone", "ZONE", TimeOptions.ZoneHelp, "TimeZone")
            .Add("--date-order", TimeOptions.OrderForms, TimeOptions.OrderHelp, "DateOrder");

    public SettingOptions ForBroker(string help) =>
        Add("--broker", "HOST:PORT", $"The MQTT broker. {help}", "Broker")
            .Add("--train-id", "ID", "Topics are ato/ID/... Default: train.", "TrainId");

    public bool HasFile(ParseResult given) => given.GetValue(_config) is not null;

    public SettingValues Read(ParseResult given) => ReadInto(new SettingValues(), given);

    /// <summary>If the file has a fault, the values still get all that is good.</summary>
    public SettingValues ReadInto(SettingValues values, ParseResult given)
    {
        try
        {
            if (given.GetValue(_config) is { } path)
            {
                values.AddFile(path);
            }
        }
        finally
        {
            values.AddEnvironment(Environment.GetEnvironmentVariables(), terminal.Warn);
            _flags.ForEach(flag => values.Set(flag.Setting, given.GetValue(flag.Flag), flag.Flag.Name));
        }

        return values;
    }
}
