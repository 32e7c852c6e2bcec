using System.CommandLine;
using AtoAdvisor.Cli.Commands;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Demo;

/// <summary>The options that put the demo on another line. What they leave out is bundled, or made up.</summary>
internal sealed class DemoLine(AtoCommand command, Terminal terminal)
{
    private const double SupplementPercent = 10;
    private readonly Option<string> _track = command.Text("--track", "FILE", LineOptions.TrackHelp);
    private readonly Option<string> _train = command.Text("--train", "FILE", LineOptions.TrainHelp);
    private readonly Option<string> _timetable = command.Text(
        "--timetable",
        "FILE",
        $"Default for your own track or train: every stop, with a supplement of {SupplementPercent}%."
    );
    private readonly Option<string> _block = command.Text(
        "--block",
        "ID",
        "Work a block of a network, trip after trip. The bundled network has 'early' and 'peak'."
    );
    private readonly Option<string> _network = command.Text("--network", "FOLDER", "Your own network, for --block.");
    private readonly TimeOptions _times = new(command, terminal);

    public string? Block(ParseResult given) => given.GetValue(_block);

    /// <param name="folder">For the files that the service is given.</param>
    public SettingValues Settings(ParseResult given, string folder)
    {
        if (Block(given) is not null)
        {
            return OnNetwork(given, folder);
        }

        if (given.GetValue(_network) is not null)
        {
            throw new InputException(
                _network.Name,
                $"give {_block.Name} too. 'ato check --network' names some blocks."
            );
        }

        string track = given.GetValue(_track) ?? Unpack("valley-line.json");
        string train = given.GetValue(_train) ?? Unpack("demo-emu.json");
        bool isBundled = given.GetValue(_track) is null && given.GetValue(_train) is null;
        string timetable = given.GetValue(_timetable) ?? (isBundled ? Unpack("valley-line.csv") : MakeTimetable());
        return _times
            .AddTo(new SettingValues(), given)
            .Set("Track", track, _track.Name)
            .Set("Train", train, _train.Name)
            .Set("Timetable", timetable, _timetable.Name)
            .Set("JourneyStart", TimeText.Write(DateTimeOffset.UtcNow.ToUnixTimeSeconds()));

        string Unpack(string name) => Write(folder, name, BundledFiles.Text(name));

        string MakeTimetable()
        {
            Timetable made = MadeTimetable.AllStops(
                TrackFile.Read(track, terminal.Warn),
                TrainFile.Read(train, terminal.Warn),
                SupplementPercent
            );
            return Write(folder, "timetable.csv", TimetableOutput.Csv(made));
        }
    }

    private static string Write(string folder, string name, string text)
    {
        string path = Path.Combine(folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }

    private SettingValues OnNetwork(ParseResult given, string folder)
    {
        if ((given.GetValue(_track) ?? given.GetValue(_timetable)) is not null)
        {
            throw new InputException(_block.Name, $"takes the place of {_track.Name} and {_timetable.Name}.");
        }

        foreach (string name in given.GetValue(_network) is null ? BundledFiles.NetworkNames : [])
        {
            Write(folder, name, BundledFiles.Text(name));
        }

        return new SettingValues()
            .Set("Network", given.GetValue(_network) ?? Path.Combine(folder, "network"), _network.Name)
            .Set("Train", given.GetValue(_train) ?? "tram", _train.Name)
            .Set("Web.DriverInput", "true");
    }
}
