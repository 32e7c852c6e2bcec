using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

public static class ScenarioFile
{
    private const int Version = 1;
    private const int MostRows = 1000;
    private static readonly string[] Keys =
    [
        "format",
        "version",
        "name",
        "train",
        "seed",
        "driver",
        "reaction_s",
        "load",
        "drive",
        "sensors",
        "noise",
        "wheel_wear_percent",
        "meter",
        "events",
        "expect",
    ];
    private static readonly string[] EventKeys = ["do", "at_m", "at_s", "for_s", "by", "command"];

    /// <summary>Its paths count from its own folder.</summary>
    public static Scenario Read(
        string path,
        TimeZoneInfo zone,
        Action<string>? warn = null,
        DateOrder order = DateOrder.Unknown
    )
    {
        Reading reading = new() { DateOrder = order, Warn = warn ?? Reading.Plain.Warn };
        JsonInput file = Open(path).AllowOnly([.. Keys, "track", "timetable", "hidden_forces"]);
        Track track = TrackFile.Read(Beside(path, file["track"]), warn);
        Scenario plain = new(
            Spelling.Printable(file["name"].Text()),
            track,
            ReadTrain(path, file, warn),
            TimetableFile.Read(
                Beside(path, file["timetable"]),
                track,
                zone,
                WrittenTime.FromUnix(Timetable.AnyDayS),
                reading
            )
        )
        {
            Hidden = [.. (file.Optional("hidden_forces")?.Rows(MostRows) ?? []).Select(ReadHiddenForce)],
            Events = [.. Events(file).Select(row => ReadEvent(row.AllowOnly(EventKeys)))],
        };
        return WithTerms(plain, file);
    }

    /// <returns>Null for a file that has one track and one timetable, which is for <see cref="Read"/>.</returns>
    public static Block? ReadBlock(string path, Action<string>? warn = null)
    {
        JsonInput file = Open(path);
        if (file.Optional("network") is not { } folder)
        {
            return null;
        }

        file.AllowOnly([.. Keys, "network", "block", "date", "duty"]);
        NetworkFolder network = NetworkFolder.Open(Beside(path, folder)) with { Warn = warn };
        Block block = Block.Of(
            network,
            file["block"].Text(),
            file.Optional("date")?.Day(),
            ReadTrain(path, file, warn),
            trip => WithTerms(trip, file)
        );
        string[] trips = [.. block.Trips.Select(trip => trip.Trip!)];
        ILookup<string, ScenarioEvent> events = Events(file)
            .ToLookup(
                row => row.Optional("trip")?.Choice(trips) ?? trips[0],
                row => ReadEvent(row.AllowOnly([.. EventKeys, "trip"]))
            );
        return block with { IsAnnounced = file.Optional("duty")?.Flag() ?? true, Trips = [.. block.Trips.Select(Own)] };

        Scenario Own(Scenario trip) =>
            trip with
            {
                Name = $"{Spelling.Printable(file["name"].Text())}: {trip.Trip}",
                Events = [.. events[trip.Trip!]],
            };
    }

    private static JsonInput Open(string path) => JsonInput.Read(path).RequireFormat("ato-scenario", Version);

    private static string Beside(string path, JsonInput name) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", name.Text());

    private static Train ReadTrain(string path, JsonInput file, Action<string>? warn) =>
        TrainFile.Read(BundledTrains.Resolve(Path.GetDirectoryName(path) ?? "", file["train"].Text()), warn);

    private static JsonInput[] Events(JsonInput file) => file.Optional("events")?.Rows(MostRows) ?? [];

    private static Scenario WithTerms(Scenario plain, JsonInput file)
    {
        SensorKind sensors = file.Optional("sensors")?.Word<SensorKind>() ?? plain.Sensors;
        if (sensors != SensorKind.Pato && plain.Track.Coordinates.Count < 2)
        {
            throw file["sensors"].Fault("GNSS needs a track with 'coordinates'.");
        }

        return plain with
        {
            Seed = (int)(file.Optional("seed")?.Number(0, int.MaxValue) ?? 1),
            Driver = file.Optional("driver")?.Word<DriverKind>() ?? default,
            ReactionS = file.Optional("reaction_s")?.Number(0, 10) ?? 2,
            Load = file.Optional("load")?.Number(0.5, 2) ?? 1,
            RealDrive = file.Optional("drive") is { } drive ? ReadDrive(drive) : new RealDrive(),
            Sensors = sensors,
            Noise = file.Optional("noise")?.Number(0, 100) ?? 1,
            WheelWear = file.Optional("wheel_wear_percent")?.Number(-10, 10) / 100 ?? 0,
            HasMeter = file.Optional("meter")?.Flag() ?? true,
            Expect = file.Optional("expect") is { } expect ? ReadExpectations(expect) : new Expectations(),
        };
    }

    private static HiddenForce ReadHiddenForce(JsonInput row)
    {
        JsonInput[] cells = row.Cells("from_m", "to_m", "force_kn");
        return new HiddenForce(cells[0].PositionM(), cells[1].PositionM(), 1e3 * cells[2].Number(-1e3, 1e3));
    }

    private static RealDrive ReadDrive(JsonInput drive)
    {
        drive.AllowOnly(["fixed_loss_percent", "load_loss_percent", "fade_kmh", "receptivity_percent", "cycling_kw"]);
        return new RealDrive
        {
            FixedLossShare = drive.Optional("fixed_loss_percent")?.Number(0, 10) / 100 ?? 0,
            LoadLossShare = drive.Optional("load_loss_percent")?.Number(0, 10) / 100 ?? 0,
            FadeMps = Core.Model.Units.FromKmh(drive.Optional("fade_kmh")?.Number(0, 100) ?? 0),
            Receptivity = drive.Optional("receptivity_percent")?.Number(0, 100) / 100,
            CyclingW = 1e3 * drive.Optional("cycling_kw")?.Number(0, 1e3) ?? 0,
        };
    }

    private static ScenarioEvent ReadEvent(JsonInput row)
    {
        Happening what = row["do"].Word<Happening>();
        bool lasts = what is not (Happening.Command or Happening.Load or Happening.Garbage or Happening.ClockGlitch);
        double by = what switch
        {
            Happening.Load => row["by"].Number(0.5, 2),
            Happening.Slip => row["by"].Number(-1, 1),
            Happening.ClockGlitch or Happening.GnssJump => row["by"].Number(-1e6, 1e6),
            Happening.RollBack or Happening.Overrun => row["by"].Number(0, 100),
            Happening.Diversion => row["by"].Number(0, 1e4),
            _ => 0,
        };
        return new ScenarioEvent(
            what,
            row.Optional("at_m")?.Measure(UnitTable.Length, 0, Limits.PositionM) ?? 0,
            row.Optional("at_s")?.Number(-Simulation.BeforeDepartureS, 1e6) ?? double.NegativeInfinity,
            lasts ? row["for_s"].Number(0, 3600) : 0,
            by,
            what == Happening.Command ? Message(row["command"]) : null
        );

        static string Message(JsonInput command) =>
            command["id"].Text().Length > 0 ? command.Element.GetRawText() : throw command.Fault("its 'id' is empty.");
    }

    private static Expectations ReadExpectations(JsonInput expect)
    {
        expect.AllowOnly([
            "most_off_s",
            "most_off_at_end_s",
            "most_stop_error_m",
            "most_overspeed_kmh",
            "most_position_error_m",
            "most_changes",
            "most_brief",
            "most_surprises",
            "keeps_times",
            "withdraws",
        ]);
        Expectations usual = new();
        return new Expectations
        {
            MostOffS = Bound("most_off_s"),
            MostOffAtEndS = Bound("most_off_at_end_s"),
            MostStopErrorM = Bound("most_stop_error_m") ?? usual.MostStopErrorM,
            MostOverspeedKmh = Bound("most_overspeed_kmh") ?? usual.MostOverspeedKmh,
            MostPositionErrorM = Bound("most_position_error_m"),
            MostChanges = Bound("most_changes"),
            MostBrief = Bound("most_brief"),
            MostSurprises = Bound("most_surprises"),
            KeepsTimes = expect.Optional("keeps_times")?.Flag() ?? false,
            Withdraws = expect.Optional("withdraws")?.Flag(),
        };

        double? Bound(string key) => expect.Optional(key)?.Number(0, 1e9);
    }
}
