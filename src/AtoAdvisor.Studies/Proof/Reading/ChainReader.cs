using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>What one file holds of a period. One with a fault holds nothing.</summary>
internal sealed record FileFindings(JournalLabel Label, string? Fault)
{
    public IReadOnlyList<(JournalledRun Run, DateOnly Day)> Runs { get; init; } = [];

    public int Incomplete { get; init; }

    public SensorTally Sensors { get; init; } = new();
}

internal sealed class ChainReader(JournalChain chain, LineFile line, Period period)
{
    private RunCutter? _cutter;

    public IEnumerable<FileFindings> Files() => chain.Files.Select(TryRead);

    private FileFindings TryRead(JournalLabel file)
    {
        try
        {
            return Read(file);
        }
        catch (InputException error)
        {
            _cutter = null;
            return new FileFindings(file, error.Message);
        }
    }

    private FileFindings Read(JournalLabel file)
    {
        using JournalSteps steps = new(file.Path, line.Track);
        RunCutter cutter = _cutter ??= new RunCutter(line, steps.Model);
        int incomplete = cutter.Incomplete;
        SensorTally sensors = new();
        bool meetsPeriod = false;
        foreach (JournalStep step in steps.All())
        {
            cutter.Add(step);
            if (period.Holds(step.Sample.TimeS, steps.Zone))
            {
                sensors.Add(step, cutter.HasMeterFailed);
                meetsPeriod = true;
            }
        }

        if (ReferenceEquals(file, chain.Files[^1]))
        {
            cutter.End();
        }

        IEnumerable<(JournalledRun, DateOnly)> runs =
            from run in cutter.TakeRuns()
            let startS = run.Pieces[0].StartS
            where period.Holds(startS, steps.Zone)
            select (run, DayText.At(startS, steps.Zone));

        return new FileFindings(file, Fault: null)
        {
            Runs = [.. runs],
            Incomplete = meetsPeriod ? cutter.Incomplete - incomplete : 0,
            Sensors = sensors,
        };
    }
}
