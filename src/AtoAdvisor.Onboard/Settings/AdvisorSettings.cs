using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Onboard.Settings;

/// <summary>
/// Reads the settings that the advisor is given: where it runs, with which train, and by which rules.
/// </summary>
internal static class AdvisorSettings
{
    // They give positions on one track, or were made for one.
    private static readonly string[] OfOneLine = ["Model", "Tables", "Markers.Positions"];

    public static (AdvisorSetup Setup, NetworkFolder? Network) Read(SettingValues values, Action<string> warn)
    {
        if (SferaSettings.IsWanted(values))
        {
            return (WithRules(InSferaSession(values, warn), values), null);
        }

        NetworkFolder? network = values.FilePath("Network") is { } folder ? NetworkFolder.Open(folder) : null;
        AdvisorSetup setup = network is null ? OnLine(values, warn) : OnNetwork(values, network, warn);
        return (WithRules(setup, values), network);
    }

    private static AdvisorSetup InSferaSession(SettingValues values, Action<string> warn)
    {
        if (OfOneLine.Append("Network").FirstOrDefault(name => values.Text(name) is not null) is { } misfit)
        {
            throw new InputException(
                values.Place(misfit),
                "does not go with a SFERA session, which brings its own tracks."
            );
        }

        if ((values.Text("Track") ?? values.Text("Timetable")) is not null)
        {
            warn($"{values.Place("Sfera.Company")}: the session takes the place of the track and the timetable.");
        }

        return new AdvisorSetup(DutyKeeper.NoLine, ReadTrain(values, warn), Timetable: null)
        {
            Zone = values.Zone,
            IsInSferaSession = true,
        };
    }

    private static AdvisorSetup OnLine(SettingValues values, Action<string> warn)
    {
        string path = values.FilePath("Track")
            ?? throw SettingValues.Missing("Track", "give --track FILE, or --network FOLDER.");
        Track track = TrackFile.Read(path, warn);
        Train train = ReadTrain(values, warn);
        if (track.Provenance.StudyWarning() is { } caution)
        {
            warn(caution);
        }

        Reading reading = values.Reading(warn);
        WrittenTime? start = values.Text("JourneyStart") is { } text
            ? TimeText.Read(text, values.Place("JourneyStart"), reading.DateOrder)
            : null;
        Timetable? timetable = values.FilePath("Timetable") is { } times
            ? TimetableFile.Read(times, track, values.Zone, start, reading)
            : null;
        return new AdvisorSetup(track, train, timetable) { Zone = values.Zone };
    }

    private static AdvisorSetup OnNetwork(SettingValues values, NetworkFolder network, Action<string> warn)
    {
        if (OfOneLine.FirstOrDefault(name => values.Text(name) is not null) is { } misfit)
        {
            throw new InputException(values.Place(misfit), "is for one track, and does not go with a network.");
        }

        if ((values.Text("Track") ?? values.Text("Timetable")) is not null)
        {
            warn($"{values.Place("Network")}: the network takes the place of the track and the timetable.");
        }

        return new AdvisorSetup(DutyKeeper.NoLine, ReadTrain(values, warn), Timetable: null)
        {
            Zone = network.Zone,
            NetworkVersion = network.Version,
        };
    }

    private static Train ReadTrain(SettingValues values, Action<string> warn) =>
        TrainFile.Read(values.FilePath("Train") ?? throw SettingValues.Missing("Train", "give --train FILE."), warn);

    private static AdvisorSetup WithRules(AdvisorSetup setup, SettingValues values)
    {
        DrivingRules usual = AdvisorSetup.UsualRules;
        bool stopsByEye = values.Choice("StopBraking", "advised", "driver") == "driver";
        return setup with
        {
            Rules = usual with
            {
                BrakeShare = values.Number("BrakeShare", 0.3, 1) ?? usual.BrakeShare,
                LimitMarginMps = values.Measure("LimitMargin", UnitTable.Speed, 0, 20) ?? usual.LimitMarginMps,
                MinHoldS = values.Number("MinHold", 0, 60) ?? usual.MinHoldS,
                MinSpeedMps = values.Measure("MinSpeed", UnitTable.Speed, 0, 60) ?? usual.MinSpeedMps,
            },
            MostSigmaM = values.Measure("MaxPositionSigma", UnitTable.Length, 1, 1000) ?? AdvisorSetup.UsualMostSigmaM,
            Driver = values.Choice("Driver", "person", "ato") == "ato" ? DriverType.Ato : DriverType.Person,
            StopBraking = stopsByEye ? StopBraking.Driver : StopBraking.Advised,
            StopZoneM = values.Measure("StopZone", UnitTable.Length, 1, 150) ?? AdvisorSetup.UsualStopZoneM,
            ReactionS = values.Number("ReactionTime", 0, 10),
            MarkersM = [.. values.List("Markers.Positions").Select(MarkerM)],
            Learns = values.Flag("Learning") ?? true,
        };

        double MarkerM(string position) =>
            Math.Round(values.Measure("Markers.Positions", UnitTable.Length, position), 3);
    }
}
