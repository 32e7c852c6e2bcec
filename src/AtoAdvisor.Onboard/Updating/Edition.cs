using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Updating;

/// <summary>The parts of the service that are made for one reading of its files, and go when they are read anew.</summary>
internal sealed class Edition : IDisposable
{
    private readonly TableKeeper? _tables;
    private readonly PlannerLadder _ladder;

    /// <param name="duty">Null without a network.</param>
    /// <param name="journey">The journey of the moment, from any thread.</param>
    public Edition(
        ServiceSettings settings,
        DutyService? duty,
        Func<Journey?> journey,
        Journal journal,
        Health health,
        QuietLog log
    )
    {
        Settings = settings;
        Duty = duty;
        string tablesPath = Path.Combine(settings.StateFolder, "tables.bin");
        _tables = settings.Planners.Contains(Planners.Table)
            ? new TableKeeper(settings.Setup, tablesPath, settings.TablesPath, journey, log)
            : null;
        _ladder = new PlannerLadder([.. settings.Planners.Select(RungOf)], settings.Budget, health);
        Sequences = new JournalledSequences(_ladder, journal, problem => _tables?.Expect(problem));
    }

    public ServiceSettings Settings { get; }

    public DutyService? Duty { get; }

    public JournalledSequences Sequences { get; }

    /// <summary>Another thread is at work for the advisor.</summary>
    public bool IsAwaited => Sequences.SearchingFor < Settings.Budget || Duty?.Keeper.IsReading == true;

    /// <summary>Call it once the edition before has been disposed of, since both would write the same file.</summary>
    public void BuildTables() => _tables?.Start();

    public Handover Resume(AdvisorMemory memory) => Duty?.Resume(memory) ?? new Handover(Settings.Setup, memory);

    /// <summary>With what still holds of where the last edition's advisor has the train.</summary>
    public Handover TakeOver(AdvisorMemory memory, Edition last, Advisor advisor) =>
        (last.Settings.Route, Settings.Route) switch
        {
            (null, null) => Resume(memory).WithTrainOf(advisor),
            ({ HasJourney: true } before, { HasJourney: true } now) when before.Axis == now.Axis => Resume(memory)
                .WithJourneyOf(advisor),
            _ => Resume(memory),
        };

    public void Dispose()
    {
        _ladder.Dispose();
        _tables?.Dispose();
    }

    private Rung RungOf(string name) =>
        new(name == Planners.Table ? _tables! : Planners.Create(name, new LineTables()));
}
