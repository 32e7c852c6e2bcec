using System.CommandLine;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The options that name a track and a train.</summary>
internal sealed class LineOptions(AtoCommand command, Terminal terminal, bool required = true)
{
    public Option<string> TrackPath { get; } = command.Text("--track", "FILE", "The track: TTOBench JSON or an .xlsx workbook.", required);

    public Option<string> TrainPath { get; } = command.Text("--train", "FILE", "The train: TTOBench JSON.", required);

    public Track ReadTrack(ParseResult given) => TrackFile.Read(Path(given, TrackPath), terminal.Warn);

    public Train ReadTrain(ParseResult given) => TrainFile.Read(Path(given, TrainPath), terminal.Warn);

    private static string Path(ParseResult given, Option<string> option) => given.GetValue(option) ?? throw new Formats.Input.InputException($"Option '{option.Name}' is required.");
}
