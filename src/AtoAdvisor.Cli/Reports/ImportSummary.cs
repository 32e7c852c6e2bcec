using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Imports;

namespace AtoAdvisor.Cli.Reports;

/// <summary>What an import came to, and what to run next.</summary>
internal sealed class ImportSummary(ImportResult result, string folder, string[] written)
{
    public const string TrackName = "track.json";
    public const string TimetableName = "timetable.csv";
    public const string TrainName = "train.json";

    private string Next
    {
        get
        {
            if (result.Line is not { } line)
            {
                return $"ato check {In(TrainName)}";
            }

            string train = result.Train is null ? line.UsualTrain : In(TrainName);
            string times = line.Timetable is null ? "--supplement 10" : $"--timetable {In(TimetableName)}";
            string zone = line.TimeZone is null ? "" : $" --time-zone {Quoted(line.TimeZone)}";
            return $"ato savings --track {In(TrackName)} --train {train} {times}{zone} --report {In("savings.html")}";
        }
    }

    /// <summary>As one word for a shell.</summary>
    public static string Quoted(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_./:+".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";

    public IEnumerable<(string Name, string Value)> Figures()
    {
        if (result.Line is { Track: var track } line)
        {
            yield return ("Line", $"{track.Name}: {track.Stops[0].Name} to {track.Stops[^1].Name}");
            yield return ("Length", $"{LengthM(track) / 1000:F2} km, with {track.Stops.Count} stops");
            yield return (
                "Limits",
                $"known for {Percent(1 - track.Provenance.AssumedLimitShare)}% of it"
                    + (track.Provenance.AssumedLimitShare > 0 ? ", so the line is for studies only" : "")
            );
            yield return ("Gradients", $"known for {Percent(line.KnownGradientShare)}% of it");
        }

        if (result.Train is { } train)
        {
            yield return (
                "Train",
                $"{train.Name}: {train.MassKg / 1e3:0.#} t, {train.LengthM:F0} m, "
                    + $"{Units.ToKmh(train.MaxSpeedMps):F0} km/h"
            );
        }

        yield return ("Written", string.Join(", ", written));
        yield return ("Next", Next);
    }

    public string Json(IEnumerable<string> notes) =>
        JsonOutput.Text(json =>
        {
            json.Texts("files", written);
            if (result.Line is { Track: var track } line)
            {
                json.WriteString("name", track.Name);
                json.Number("length_m", LengthM(track), 1);
                json.WriteNumber("stops", track.Stops.Count);
                json.Number("limits_known_percent", Percent(1 - track.Provenance.AssumedLimitShare), 0);
                json.Number("gradients_known_percent", Percent(line.KnownGradientShare), 0);
                json.TextIfAny("time_zone", line.TimeZone);
                json.Texts("sources", track.Provenance.Sources);
            }

            json.TextIfAny("train", result.Train?.Name);
            json.Texts("notes", notes);
            json.WriteString("next", Next);
        });

    private static double LengthM(Track track) => track.Stops[^1].PositionM - track.Stops[0].PositionM;

    /// <summary>The rest of what the warnings give as assumed.</summary>
    private static int Percent(double knownShare) => 100 - ProvenanceText.WholePercent(Math.Round(1 - knownShare, 9));

    private string In(string name) => Quoted(Path.Combine(folder, name));
}
