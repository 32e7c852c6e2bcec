using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>Finds the track and the train of each journal, and reads each pair once. Not thread-safe.</summary>
/// <param name="lineFiles">The paths of all copies, by name.</param>
/// <param name="given">For journals without a line file.</param>
internal sealed class LineLibrary(ILookup<string, string> lineFiles, GivenLines? given, Action<string> warn)
{
    private const string Remedy = "Give its --track or --network, and its --train.";

    private readonly Dictionary<(string?, string?, string?), (LineFile? Line, string? Lack)> _known = [];

    /// <summary>The line, or else why there is none.</summary>
    public (LineFile? Line, string? Lack) Of(JournalLabel journal)
    {
        (string?, string?, string?) key = (journal.LineFile, journal.Fingerprint, journal.TrackId);
        return _known.TryGetValue(key, out (LineFile?, string?) known) ? known : _known[key] = Find(journal);
    }

    private (LineFile? Line, string? Lack) Find(JournalLabel journal)
    {
        foreach (string path in lineFiles[journal.LineFile ?? ""])
        {
            try
            {
                return (LineFile.Read(path), null);
            }
            catch (InputException error)
            {
                warn(error.Message);
            }
        }

        if (given is null)
        {
            string cause = journal.LineFile is { } name
                ? $"needs the file {name}, which belongs beside it"
                : "is of an older release";
            return (null, $"{cause}. {Remedy}");
        }

        return Given(journal, given) is { } line
            ? (line, null)
            : (null, $"was recorded on another track than the one given. {Remedy}");
    }

    private LineFile? Given(JournalLabel journal, GivenLines lines)
    {
        if (lines.TrackOf(journal.TrackId) is not { } track)
        {
            return null;
        }

        bool isSame = journal.Fingerprint == Fingerprint.Text(Fingerprint.Of(track, lines.Train));
        bool isEdited = !isSame && journal.TrackId == track.Name;
        if (isEdited)
        {
            warn(
                $"Some journals of '{track.Name}' were recorded with another train or before an edit. The given files are used."
            );
        }

        return isSame || isEdited ? new LineFile(track, lines.Train) : null;
    }
}

/// <summary>The train and the tracks that a user gives for older journals.</summary>
/// <param name="TrackOf">Finds one by its id, which the oldest journals do not name.</param>
public sealed record GivenLines(Train Train, Func<string?, Track?> TrackOf);
