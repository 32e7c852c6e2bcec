using System.CommandLine;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The options that name a track and a train.</summary>
internal sealed class LineOptions(
    AtoCommand command,
    Terminal terminal,
    bool required = true,
    bool takesNetwork = false
)
{
    public const string TrackHelp = "The track: TTOBench JSON or an .xlsx workbook.";
    public const string TrainHelp = "The train: TTOBench JSON, or tram, metro, regional, intercity or freight.";
    public const string NetworkHelp = "A network from 'ato import --all', in place of a track and a timetable.";
    public const string ModelHelp = "A model from 'ato learn'.";
    public const string ExampleLine = "--track config/tracks/valley-line.json --train config/trains/demo-emu.json";
    private readonly Option<string> _track = command.Text("--track", "FILE", TrackHelp, required && !takesNetwork);
    private readonly Option<string>? _network = takesNetwork ? command.Text("--network", "FOLDER", NetworkHelp) : null;
    private readonly Option<string> _train = command.Text("--train", "FILE", TrainHelp, required);

    public (Track Track, Train Train) Read(ParseResult given) =>
        (TrackFile.Read(Path(given, _track), terminal.Warn), ReadTrain(given));

    public bool IsGiven(ParseResult given) => (given.GetValue(_track) ?? given.GetValue(_train)) is not null;

    public Train ReadTrain(ParseResult given) => TrainFile.Read(Path(given, _train), terminal.Warn);

    /// <param name="others">Options that go only with a track.</param>
    /// <returns>Null if none is named.</returns>
    public NetworkFolder? OpenNetwork(ParseResult given, params Option[] others)
    {
        if (_network is null || given.GetValue(_network) is not { } folder)
        {
            return null;
        }

        return
            others.Prepend(_track).FirstOrDefault(option => given.GetResult(option) is { Implicit: false }) is { } idle
            ? throw new InputException(idle.Name, $"does not go with {_network.Name}.")
            : NetworkFolder.Open(folder) with
            {
                Warn = terminal.Warn,
            };
    }

    private static string Path(ParseResult given, Option<string> option) =>
        given.GetValue(option) ?? throw new InputException($"Option '{option.Name}' is required.");
}
