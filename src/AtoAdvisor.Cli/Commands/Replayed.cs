using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Commands;

/// <summary>One file to replay, and the line that it was recorded on.</summary>
/// <param name="Trip">Null off a network.</param>
internal sealed record LogOnLine(string Path, Track Track, string? Trip)
{
    /// <summary>Each file of a journal that was on a trip. Those from while none was known have no line to be on.</summary>
    public static IEnumerable<LogOnLine> OfJournal(string path, NetworkFolder network, Action<string> warn)
    {
        string[] files = JournalFolder.Files(path);
        foreach (string file in files)
        {
            JournalLabel label;
            try
            {
                label = JournalFolder.Label(file);
            }
            catch (InputException error) when (files.Length > 1)
            {
                warn($"{error.Message} It is passed over.");
                continue;
            }

            if (label is not { Trip: { } trip, TrackId: { } line })
            {
                continue;
            }

            if (network.TripsOn(line) is [var any, ..])
            {
                yield return new LogOnLine(file, any.Pattern.Line, trip);
            }
            else
            {
                warn(
                    $"{file} is passed over: the network has no line {line}. It was on version {label.NetworkVersion}."
                );
            }
        }
    }
}

/// <summary>What one log came to, or several that follow one another.</summary>
internal sealed record Replayed(
    ReplayResult Result,
    LogFindings Findings,
    IReadOnlyList<string> Assumptions,
    IReadOnlyList<string> MeterNotes
)
{
    public static Replayed Join(IReadOnlyList<Replayed> parts)
    {
        if (parts is [Replayed only])
        {
            return only;
        }

        LoggedSection[] sections = [.. parts.SelectMany(part => part.Result.Sections)];
        BadRows bad = BadRows.Join(parts.Select(part => part.Findings.BadRows));
        return new Replayed(
            new ReplayResult(
                sections,
                Sum(part => part.Samples),
                Sum(part => part.Compared),
                Sum(part => part.Different)
            )
            {
                AdvisorVersion = parts.Min(part => part.Result.AdvisorVersion),
            },
            new LogFindings(sections, [.. parts.SelectMany(part => part.Findings.Gaps)], bad),
            [.. parts.SelectMany(part => part.Assumptions)],
            [.. parts.SelectMany(part => part.MeterNotes).Distinct()]
        );

        long Sum(Func<ReplayResult, long> count) => parts.Sum(part => count(part.Result));
    }
}
