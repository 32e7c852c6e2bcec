using System.Net;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>Everything that the service starts from, checked, and with its files read.</summary>
public sealed record ServiceSettings
{
    public required AdvisorSetup Setup { get; init; }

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

    public static ServiceSettings Read(SettingValues values, Action<string> warn)
    {
        Topics topics = Topics.Read(values);
        Track track = TrackFile.Read(
            values.FilePath("Track") ?? throw SettingValues.Missing("Track", "give --track FILE."),
            warn
        );
        Train train = TrainFile.Read(
            values.FilePath("Train") ?? throw SettingValues.Missing("Train", "give --train FILE."),
            warn
        );
        if (track.Provenance.StudyWarning() is { } caution)
        {
            warn(caution);
        }

        TimeZoneInfo zone = values.Zone;
        Reading reading = values.Reading(warn);
        WrittenTime? start = values.Text("JourneyStart") is { } text
            ? TimeText.Read(text, values.Place("JourneyStart"), reading.DateOrder)
            : null;
        DrivingRules usual = AdvisorSetup.UsualRules;
        string[] planners =
        [
            .. values
                .List("Planners")
                .Select(name => Spelling.Choose(name, Core.Planning.Planners.Names, values.Place("Planners")))
                .Distinct(),
        ];
        SensorSettings sensors = SensorSettings.Read(values);
        if (sensors.FindPulseRateWarning(train.MaxSpeedMps) is { } warning)
        {
            warn(warning);
        }

        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return new ServiceSettings
        {
            Setup = new AdvisorSetup(
                track,
                train,
                values.FilePath("Timetable") is { } path ? TimetableFile.Read(path, track, zone, start, reading) : null
            )
            {
                Rules = usual with
                {
                    BrakeShare = values.Number("BrakeShare", 0.3, 1) ?? usual.BrakeShare,
                    LimitMarginMps = values.Measure("LimitMargin", UnitTable.Speed, 0, 20) ?? usual.LimitMarginMps,
                    MinHoldS = values.Number("MinHold", 0, 60) ?? usual.MinHoldS,
                    MinSpeedMps = values.Measure("MinSpeed", UnitTable.Speed, 0, 60) ?? usual.MinSpeedMps,
                },
                Zone = zone,
                MostSigmaM = values.Measure("MaxPositionSigma", UnitTable.Length, 1, 1000)
                    ?? AdvisorSetup.UsualMostSigmaM,
                Driver = values.Choice("Driver", "person", "ato") == "ato" ? DriverType.Ato : DriverType.Person,
                StopBraking =
                    values.Choice("StopBraking", "advised", "driver") == "driver"
                        ? StopBraking.Driver
                        : StopBraking.Advised,
                StopZoneM = values.Measure("StopZone", UnitTable.Length, 1, 150) ?? AdvisorSetup.UsualStopZoneM,
                ReactionS = values.Number("ReactionTime", 0, 10),
                MarkersM =
                [
                    .. values
                        .List("Markers.Positions")
                        .Select(position =>
                            Math.Round(values.Measure("Markers.Positions", UnitTable.Length, position), 3)
                        ),
                ],
                Learns = values.Flag("Learning") ?? true,
            },
            Zone = zone,
            Model = values.FilePath("Model") is { } model ? ModelFile.Read(model, track, train, warn) : null,
            Topics = topics,
            StateFolder = values.FilePath("StateDir")
                ?? Path.Combine(home.Length > 0 ? home : ".", "ato", topics.TrainId),
            TablesPath = values.FilePath("Tables"),
            Planners =
                planners.Length > 0
                    ? planners
                    :
                    [
                        Core.Planning.Planners.Coasting,
                        Core.Planning.Planners.Optimal,
                        Core.Planning.Planners.Table,
                        Core.Planning.Planners.Greedy,
                    ],
            Budget = TimeSpan.FromSeconds(values.Number("Budget", 0.01, 2) ?? 1),
            JournalBytes = (long)((values.Number("JournalMegabytes", 0, 1e6) ?? 1000) * 1e6),
            LogsJson = values.Choice("LogFormat", "text", "json") == "json",
            Sensors =
                sensors.GnssSerial is not null && track.Coordinates.Count < 2
                    ? throw new InputException(values.Place("Gnss.Serial"), "GNSS needs a track with 'coordinates'.")
                    : sensors,
            Broker = BrokerSettings.Read(values),
            OwnBroker = OwnBrokerSettings.Read(values),
            Web = OwnBrokerSettings.Endpoint(values, "Web", null),
            AllowedHosts = values.List("Web.AllowedHosts"),
        };
    }
}
