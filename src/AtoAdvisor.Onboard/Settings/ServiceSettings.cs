using System.Net;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;
using static AtoAdvisor.Core.Planning.Planners;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>Everything that the service starts from, checked, and with its files read.</summary>
public sealed record ServiceSettings
{
    public required AdvisorSetup Setup { get; init; }

    /// <summary>With one, <see cref="Setup"/> has no track and no timetable of its own.</summary>
    public NetworkFolder? Network { get; init; }

    /// <summary>The driver may pick the trip, and pass a request stop, on the service's own page.</summary>
    public bool TakesDriverInput { get; init; }

    /// <summary>Until a command says otherwise.</summary>
    public ShadowMode Shadow { get; init; }

    public required TimeZoneInfo Zone { get; init; }

    /// <summary>What the service starts from while it has learned nothing itself.</summary>
    public LearnedModel? Model { get; init; }

    public required Topics Topics { get; init; }

    public required string StateFolder { get; init; }

    public string? TablesPath { get; init; }

    public required IReadOnlyList<string> Planners { get; init; }

    public required TimeSpan Budget { get; init; }

    /// <summary>For all journal files together; 0 keeps none.</summary>
    public required long JournalBytes { get; init; }

    public bool LogsJson { get; init; }

    public required SensorSettings Sensors { get; init; }

    /// <summary>Null runs <see cref="OwnBroker"/>.</summary>
    public BrokerSettings? Broker { get; init; }

    public required OwnBrokerSettings OwnBroker { get; init; }

    /// <summary>Where the display, the health check and the metrics are served, if at all.</summary>
    public IPEndPoint? Web { get; init; }

    /// <summary>The names under which a proxy passes requests on.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>What these were read from, so that their files can be read anew. Null if they were made in code.</summary>
    internal SettingValues? Source { get; private init; }

    /// <summary>Null without a session.</summary>
    internal SferaSettings? Sfera { get; private init; }

    /// <summary>The issue of the ground's journey that <see cref="Setup"/> is for, if any.</summary>
    internal SferaRoute? Route { get; private init; }

    /// <summary>Call it on the settings as they were read.</summary>
    internal ServiceSettings With(SferaRoute? route) =>
        route is null ? this : this with { Route = route, Setup = route.SetUp(Setup) };

    public static ServiceSettings Read(SettingValues values, Action<string> warn)
    {
        Topics topics = Topics.Read(values);
        (AdvisorSetup setup, NetworkFolder? network) = AdvisorSettings.Read(values, warn);
        SensorSettings sensors = SensorSettings.Read(values);
        if (sensors.FindPulseRateWarning(setup.Train.MaxSpeedMps) is { } warning)
        {
            warn(warning);
        }

        string? receiver =
            sensors.Gpsd is not null ? "Gnss.Gpsd"
            : sensors.GnssSerial is not null ? "Gnss.Serial"
            : null;
        if (receiver is not null && network is null && setup.Track.Coordinates.Count < 2)
        {
            throw new InputException(values.Place(receiver), "GNSS needs a track with 'coordinates'.");
        }

        return new ServiceSettings
        {
            Source = values,
            Setup = setup,
            Network = network,
            Sfera = SferaSettings.Read(values, topics),
            TakesDriverInput = values.Flag("Web.DriverInput") ?? false,
            Shadow = values.Choice("Shadow", "false", "true", "alternate") switch
            {
                "true" => ShadowMode.On,
                "alternate" => ShadowMode.Alternate,
                _ => ShadowMode.Off,
            },
            Zone = setup.Zone,
            Model = values.FilePath("Model") is { } model
                ? ModelFile.Read(model, setup.Track, setup.Train, warn)
                : null,
            Topics = topics,
            StateFolder = values.FilePath("StateDir") ?? UsualStateFolder(topics),
            TablesPath = values.FilePath("Tables"),
            Planners = ReadPlanners(values, hasOneLine: network is null && !setup.IsInSferaSession, warn),
            Budget = TimeSpan.FromSeconds(values.Number("Budget", 0.01, 2) ?? 1),
            JournalBytes = (long)((values.Number("JournalMegabytes", 0, 1e6) ?? 1000) * 1e6),
            LogsJson = values.Choice("LogFormat", "text", "json") == "json",
            Sensors = sensors,
            Broker = BrokerSettings.Read(values),
            OwnBroker = OwnBrokerSettings.Read(values),
            Web = OwnBrokerSettings.Endpoint(values, "Web", null),
            AllowedHosts = values.List("Web.AllowedHosts"),
        };
    }

    private static string UsualStateFolder(Topics topics)
    {
        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(home.Length > 0 ? home : ".", "ato", topics.TrainId);
    }

    /// <summary>Tables take over 1 MB for each section, and on a network they would be built for every trip.</summary>
    private static string[] ReadPlanners(SettingValues values, bool hasOneLine, Action<string> warn)
    {
        string[] named =
        [
            .. values
                .List("Planners")
                .Select(name => Spelling.Choose(name, Names, values.Place("Planners")))
                .Distinct(),
        ];
        if (!hasOneLine && named.Contains(Table))
        {
            warn($"{values.Place("Planners")}: on a network or by SFERA the planner '{Table}' is left out.");
        }

        string[] usable = [.. named.Where(IsUsable)];
        return usable.Length > 0 ? usable : [.. new[] { Coasting, Optimal, Table, Greedy }.Where(IsUsable)];

        bool IsUsable(string planner) => hasOneLine || planner != Table;
    }
}
