using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Studies.Proof.Reading;

namespace AtoAdvisor.Studies.Proof;

/// <summary>Finds what the advice saved, from the journals of a fleet that has run with its displays dark and lit.</summary>
public sealed record FleetProof
{
    // The findings of so many chains wait for their turn to be summed, which keeps the order of the runs.
    private static readonly int ChainsAtOnce = 64 * Environment.ProcessorCount;

    public Period Period { get; init; }

    /// <summary>For journals of an older release.</summary>
    public GivenLines? Given { get; init; }

    /// <summary>Without it, no pseudonym leaves the journals.</summary>
    public bool NamesDrivers { get; init; }

    /// <summary>Hears each run once, in the order of the files.</summary>
    public Action<FleetRun>? Counted { get; init; }

    public Action<string> Warn { get; init; } = _ => { };

    /// <param name="paths">Folders, or single files.</param>
    /// <param name="progress">Hears the share that is done, on one thread at a time.</param>
    public ProofFindings Read(IEnumerable<string> paths, Action<double> progress, CancellationToken cancellation)
    {
        ProofFindings findings = new();
        (JournalChain Chain, LineFile Line)[] chains = [.. Survey(paths, findings, cancellation)];
        findings.HasEditedLines = chains
            .GroupBy(each => (each.Line.Track.Name, each.Line.Train.Name), each => each.Line.Edition)
            .Any(editions => editions.Distinct().Count() > 1);
        Dictionary<string, Yardstick> yardsticks = chains
            .GroupBy(each => each.Line.Train.Name)
            .ToDictionary(train => train.Key, train => Yardstick.Of([.. train], cancellation));
        ParallelOptions onEveryCore = new()
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        Lock gate = new();
        double done = 0;
        foreach ((JournalChain Chain, LineFile Line)[] batch in chains.Chunk(ChainsAtOnce))
        {
            var read = new (FileFindings File, FleetRun[] Runs)[batch.Length][];
            Parallel.For(0, batch.Length, onEveryCore, index =>
            {
                (JournalChain chain, LineFile line) = batch[index];
                read[index] = [.. Read(chain, line, yardsticks[line.Train.Name])];
                lock (gate)
                {
                    progress(++done / chains.Length);
                }
            });

            IEnumerable<FleetRun> fresh = batch.SelectMany(
                (each, index) => read[index].SelectMany(file => findings.Add(each.Chain.Vehicle, file.File, file.Runs))
            );
            foreach (FleetRun run in fresh)
            {
                Counted?.Invoke(run);
            }
        }

        findings.Close();
        return findings;
    }

    private IEnumerable<(JournalChain Chain, LineFile Line)> Survey(
        IEnumerable<string> paths,
        ProofFindings findings,
        CancellationToken cancellation
    )
    {
        JournalSurvey survey = new(paths, cancellation);
        survey.Faults.ForEach(findings.PassOver);
        LineLibrary lines = new(survey.LineFiles, Given, Warn);
        foreach (JournalChain chain in survey.Chains)
        {
            (LineFile? line, string? lack) = lines.Of(chain.Files[0]);
            if (line is null)
            {
                chain.Files.ForEach(file => findings.PassOver($"{file.Path}: {lack}"));
            }
            else
            {
                yield return (chain, line);
            }
        }
    }

    private IEnumerable<(FileFindings File, FleetRun[] Runs)> Read(
        JournalChain chain,
        LineFile line,
        Yardstick yardstick
    )
    {
        RunValuer valuer = new(line, yardstick);
        foreach (FileFindings file in new ChainReader(chain, line, Period).Files())
        {
            IEnumerable<FleetRun> runs = file.Runs.Select(each =>
                valuer.Value(each.Run, each.Day, chain.Vehicle, file.Label)
            );
            yield return (
                file with
                {
                    Runs = [],
                },
                [.. NamesDrivers ? runs : runs.Select(run => run with { Driver = null })]
            );
        }
    }
}
