using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Studies.Timetabling;

namespace AtoAdvisor.Cli.Commands;

/// <summary>Reads inputs of every kind, and puts what it understood into words.</summary>
internal sealed class InputSummary(SettingValues values, Action<string> warn)
{
    private Train? _train;

    public List<Part> Parts { get; } = [];

    public Track? Track { get; private set; }

    private TimeZoneInfo Zone => values.Zone;

    private Reading Reading => values.Reading(warn);

    public void Read(string[] paths, bool hasSettings)
    {
        List<(InputKind Kind, string Path)> files =
        [
            .. paths.Where(path => !NetworkWriter.HoldsNetwork(path)).Select(path => (InputKinds.Of(path), path)),
        ];
        files.Where(file => file.Kind == InputKind.Settings).ToList().ForEach(file => values.AddFile(file.Path));
        hasSettings |= files.RemoveAll(file => file.Kind == InputKind.Settings) > 0;
        files.AddRange(
            new[] { InputKind.Track, InputKind.Train, InputKind.Timetable, InputKind.Model }
                .Where(kind => values.FilePath($"{kind}") is not null)
                .Select(kind => (kind, values.FilePath($"{kind}")!))
        );
        foreach ((InputKind kind, string path) in files.OrderBy(file => file.Kind))
        {
            Parts.Add(Describe(kind, path));
        }

        foreach (
            string folder in paths.Where(NetworkWriter.HoldsNetwork).Append(values.FilePath("Network")).OfType<string>()
        )
        {
            NetworkCensus census = new(NetworkFolder.Open(folder) with { Warn = warn }, progress: _ => { });
            NetworkSummary network = new(census);
            Parts.Add(new Part("network", folder, network.Facts(), network.Lines()));
        }

        if (hasSettings)
        {
            ServiceSettings settings = ServiceSettings.Read(values, _ => { });
            if (settings.Sensors.FindPulseRateWarning(settings.Setup.Train.MaxSpeedMps) is { } warning)
            {
                warn(warning);
            }

            Parts.Add(
                new Part(
                    "service",
                    "The settings",
                    [
                        ("Topics", settings.Topics["#"]),
                        (
                            "Broker",
                            settings.Broker is { } broker
                                ? $"{broker.Host}:{broker.Port}{(broker.UsesTls ? " with TLS" : "")}"
                                : $"its own, on {settings.OwnBroker.Listen}"
                        ),
                        ("State", settings.StateFolder),
                        ("Planners", $"{string.Join(", ", settings.Planners)} within {settings.Budget.TotalSeconds} s"),
                        ("Display", $"{settings.Web?.ToString() ?? "off"}"),
                    ],
                    new TextTable(
                        ["Setting", "Value", "From"],
                        SettingValues
                            .Names.Where(name => values.Text(name) is not null)
                            .Select(name =>
                                new[]
                                {
                                    name,
                                    name.EndsWith("Password", StringComparison.Ordinal)
                                        ? "(secret)"
                                        : Spelling.Shorten(values.Text(name)),
                                    values.Place(name).Split(", '")[0],
                                }
                            )
                    )
                )
            );
        }
    }

    private static string Range(IEnumerable<double> values, string unit) =>
        $"{values.Min():0.##} to {values.Max():0.##} {unit}";

    private static string SpeedLimits(StepProfile limitsMps) =>
        $"{limitsMps.Steps.Count} rows, {Range(limitsMps.Steps.Select(step => Units.ToKmh(step.Value)), "km/h")}";

    private static string Times(TimeWindow window)
    {
        if (window == TimeWindow.Open)
        {
            return "-";
        }

        return window.EarliestS == window.LatestS
            ? Bound(window.LatestS)
            : $"{Bound(window.EarliestS)}..{Bound(window.LatestS)}";

        static string Bound(double timeS) => double.IsFinite(timeS) ? TimeText.Write(timeS) : "";
    }

    private void NameTightSections(string path, Journey journey)
    {
        if (Track is null || _train is null)
        {
            return;
        }

        journey = journey.For(_train);
        if (Timekeeping.Of(journey, journey.RouteOn(Track, _train)) is { Tight.Count: > 0 } times)
        {
            warn($"{path}: {times.Shortfall}");
        }
    }

    private Part Describe(InputKind kind, string path)
    {
        switch (kind)
        {
            case InputKind.Track:
                Track track = Track = TrackFile.Read(path, warn);
                return new Part(
                    "track",
                    path,
                    [
                        ("Name", track.Name),
                        ("Positions", Range(track.Stops.Select(stop => stop.PositionM), "m")),
                        ("Limits", SpeedLimits(track.SpeedLimitsMps)),
                        (
                            "Limits against the axis",
                            track.SpeedLimitsAgainstMps is { } against ? SpeedLimits(against) : "the same"
                        ),
                        (
                            "Gradients",
                            $"{track.Slopes.Steps.Count} rows, "
                                + $"{Range(track.Slopes.Steps.Select(step => 1000 * step.Value), "‰")}"
                        ),
                        (
                            "Curves",
                            $"{track.Curves.Count(curve => curve.StartCurvature != 0 || curve.EndCurvature != 0)}"
                        ),
                        ("Tunnels", $"{track.Tunnels.Count}"),
                        ("Neutral sections", $"{track.NeutralSections.Count}"),
                        ("Coordinates", $"{track.Coordinates.Count}"),
                    ],
                    new TextTable(
                        ["Number", "Stop", "Position m"],
                        track.Stops.Select((stop, i) => new[] { $"{i + 1}", stop.Name, $"{stop.PositionM:0.###}" })
                    )
                );
            case InputKind.Train:
                Train train = _train = TrainFile.Read(path, warn);
                return new Part(
                    "train",
                    path,
                    [
                        ("Name", train.Name),
                        (
                            "Mass",
                            $"{train.MassKg / 1e3:0.###} t, times {train.RotatingMassFactor:0.###} with rotating parts"
                        ),
                        ("Length", $"{train.LengthM:0.#} m"),
                        (
                            "Efficiency",
                            $"{100 * train.TractionEfficiency:0.#}% in traction, "
                                + $"{100 * train.RegenerationEfficiency:0.#}% in regeneration"
                                + (
                                    train.Receptivity < 1
                                        ? $", of which the line takes {100 * train.Receptivity:0.#}%"
                                        : ""
                                )
                        ),
                        ("Auxiliaries", $"{train.AuxiliaryPowerW / 1e3:0.#} kW"),
                    ],
                    new TextTable(
                        ["km/h", "Traction kN", "Regenerative kN", "Friction kN", "Resistance kN"],
                        Enumerable
                            .Range(0, 5)
                            .Select(i => train.MaxSpeedMps * i / 4)
                            .Select(speedMps =>
                                new[]
                                {
                                    Units.ToKmh(speedMps),
                                    train.Traction.NewtonsAt(speedMps) / 1e3,
                                    train.RegenerativeBrake.NewtonsAt(speedMps) / 1e3,
                                    train.FrictionBrakeN / 1e3,
                                    train.Resistance.NewtonsAt(speedMps) / 1e3,
                                }
                                    .Select(value => CsvOutput.Number(value, 1))
                                    .ToArray()
                            )
                    )
                );
            case InputKind.Timetable:
                WrittenTime start = values.Text("JourneyStart") is { } text
                    ? TimeText.Read(text, values.Place("JourneyStart"), Reading.DateOrder)
                    : WrittenTime.FromUnix(0);
                Journey journey = TimetableFile
                    .Read(path, Needed(Track, "--track"), Zone, start, Reading)
                    .Near(DateTimeOffset.UtcNow.ToUnixTimeSeconds());
                NameTightSections(path, journey);
                return new Part(
                    "timetable",
                    path,
                    [
                        ("Length", $"{journey.DistanceM(journey.Calls.Count - 1):0.#} m"),
                        ("Time zone", $"{Zone.Id}; shown in UTC, and times without a date on the nearest day"),
                    ],
                    new TextTable(
                        ["Call", "Position m", "Arrival", "Departure", "Min dwell s"],
                        journey.Calls.Select(call =>
                            new[]
                            {
                                call.Name,
                                $"{call.PositionM:0.#}",
                                Times(call.Arrival),
                                Times(call.Departure),
                                call.IsStop ? $"{call.MinDwellS:0.#}" : "-",
                            }
                        )
                    )
                );
            case InputKind.Model:
                LearnedModel model = ModelFile.Read(path, Needed(Track, "--track"), Needed(_train, "--train"), warn);
                return new Part(
                    "model",
                    path,
                    [
                        ("Mass", $"{model.MassKg?.Value / 1e3:0.#} t"),
                        ("Auxiliaries", $"{model.AuxiliaryW?.Value / 1e3:0.#} kW"),
                        ("Stretches", $"{model.Resistance.Count}"),
                    ]
                );
            case InputKind.Tables:
                Core.Planning.Tables.LineTables tables = new();
                TablesFile
                    .Open(path, Fingerprint.Of(Needed(Track, "--track"), Needed(_train, "--train")), tables)
                    .Dispose();
                return new Part("file of tables", path, [("Tables", $"{tables.All.Count}")]);
            case InputKind.Scenario:
                Story story = Story.Read(path, Zone, warn, Reading.DateOrder);
                Scenario scenario = story.Scenarios[0];
                return new Part(
                    "scenario",
                    path,
                    [
                        ("Name", scenario.Name),
                        ("Driver", scenario.Driver.Word()),
                        ("Sensors", scenario.Sensors.Word()),
                        ("Events", $"{story.Scenarios.Sum(trip => trip.Events.Count)}"),
                        ("Trips", $"{story.Scenarios.Count}"),
                    ]
                );
            case InputKind.Tradeoff:
                SectionTable[] sections = TradeoffFile.Read(path);
                return new Part(
                    "trade-off table",
                    path,
                    [("Sections", $"{sections.Length}"), ("Rows", $"{sections.Sum(section => section.Points.Count)}")]
                );
            default:
                return DescribeLog(path, Needed(Track, "--track"), Needed(_train, "--train"));
        }

        T Needed<T>(T? other, string flag)
            where T : class =>
            other ?? throw new InputException(path, $"can be checked only against what it is for. Give {flag} too.");
    }

    private Part DescribeLog(string path, Track track, Train train)
    {
        using ILog log = ILog.Open(path, track, train, new Dictionary<string, string>(), Zone, Reading);
        (long samples, long metered, double firstS, double lastS) = (0, 0, 0, 0);
        foreach (Sample sample in log.Entries().Select(entry => entry.Sample).OfType<Sample>())
        {
            (firstS, lastS, samples, metered) = (
                samples == 0 ? sample.TimeS : firstS,
                sample.TimeS,
                samples + 1,
                metered + ((sample.LinePowerW ?? sample.LineEnergyJ) is null ? 0 : 1)
            );
        }

        log.BadRows.Named.Concat(log.BadRows.NamedValues).ToList().ForEach(warn);
        return new Part(
            "log",
            path,
            [
                (
                    "Columns",
                    log switch
                    {
                        CsvLog table => string.Join(", ", table.HeadersInUse),
                        RowLog => "a GPX track's",
                        _ => "a journal's",
                    }
                ),
                ("Samples", $"{samples}"),
                ("With line power", $"{metered}"),
                ("Times", $"{TimeText.Write(firstS)} to {TimeText.Write(lastS)}"),
                ("Bad rows", $"{log.BadRows.Count}"),
            ]
        );
    }

    internal sealed record Part(string Kind, string Path, (string Name, string Value)[] Facts, TextTable? Table = null);
}
