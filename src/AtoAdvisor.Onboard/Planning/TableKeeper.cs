using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Planning;

/// <summary>
/// The table rung. It loads the tables, and builds those that are missing, stale or damaged in the background, next
/// section first.
/// </summary>
/// <param name="givenPath">Tables from <c>ato tables</c>, which are never written to.</param>
/// <param name="journey">The journey of the moment, from any thread.</param>
internal sealed class TableKeeper(
    AdvisorSetup setup,
    string ownPath,
    string? givenPath,
    Func<Journey?> journey,
    QuietLog log
) : IPlanner, IDisposable
{
    // Only so many sections ahead are built, which bounds memory and disk on any line.
    private const int MostSections = 30;
    private const long MostBytesOfTable = 3_000_000;
    private readonly LineTables _tables = new();
    private readonly HashSet<TableKey> _impossible = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly object _gate = new();
    private IPlanner? _planner;
    private Thread? _builder;
    private TableKey[] _wanted = [];
    private bool _isUrgent;

    public string Name => Planners.Table;

    public void Start() =>
        (
            _builder = new Thread(Build)
            {
                IsBackground = true,
                Name = "tables",
                Priority = ThreadPriority.BelowNormal,
            }
        ).Start();

    /// <summary>Says which section the train is on.</summary>
    public void Expect(PlanningProblem problem)
    {
        TableKey[] all = journey() is { } known ? [.. TableKey.AllOf(known).Distinct()] : [];

        // There is no stop ahead where a journey ends at speed.
        TableKey[] next = [.. TableKey.AllIn(problem).Take(1)];
        int first = Math.Max(Array.FindIndex(all, key => next.Any(key.EndsLike)), 0);
        lock (_gate)
        {
            _wanted = [.. all[first..].Concat(all[..first]).Take(MostSections)];
            Monitor.PulseAll(_gate);
        }
    }

    public bool HasTablesFor(PlanningProblem problem) =>
        TableKey.AllIn(problem).All(run => _tables.Find(run) is not null);

    public PlanResult Plan(PlanningProblem problem, CancellationToken cancellation = default)
    {
        lock (_gate)
        {
            _isUrgent = true;
            Monitor.PulseAll(_gate);
            while (Missing() is not null && !HasTablesFor(problem))
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(_gate, 20);
            }
        }

        return (_planner ??= Planners.Create(Name, _tables)).Plan(problem, cancellation);
    }

    public void Dispose()
    {
        _stop.Cancel();
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }

        _builder?.Join();
        _stop.Dispose();
    }

    private TableKey? Missing() =>
        _wanted
            .Where(key => !_tables.All.ContainsKey(key) && !_impossible.Contains(key))
            .Cast<TableKey?>()
            .FirstOrDefault();

    private void Build()
    {
        ulong fingerprint = Fingerprint.Of(setup.Track, setup.Train);
        foreach (
            string path in new[] { ownPath, givenPath }
                .OfType<string>()
                .Where(path => path == givenPath || File.Exists(path))
        )
        {
            Guard(() => TablesFile.Open(path, fingerprint, _tables), " The service builds its own now.");
        }

        try
        {
            for (bool isSaved = true, isFirst = true; ; isFirst = false)
            {
                if (Await(!isSaved, isFirst) is { } key)
                {
                    Refusal? refusal = _tables.Build(setup.Track, setup.Train, key, _stop.Token);
                    lock (_gate)
                    {
                        _impossible.UnionWith(refusal is null ? [] : [key]);
                        _tables
                            .All.Keys.Except(_wanted)
                            .Take(_tables.All.Count - 2 * MostSections)
                            .ToList()
                            .ForEach(_tables.Remove);
                        Monitor.PulseAll(_gate);
                    }

                    isSaved = false;
                }
                else
                {
                    Save(fingerprint);
                    GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                    isSaved = true;
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The service is stopping.
        }
    }

    /// <summary>Mapped from the file, the tables take no memory until they are used.</summary>
    private void Save(ulong fingerprint)
    {
        if (DiskSpace.At(ownPath)?.SpareBytes < MostBytesOfTable * _tables.All.Count)
        {
            log.Event("tables", "The disk is nearly full, so they are kept in memory alone.");
            return;
        }

        Guard(() => TablesFile.Write(ownPath, fingerprint, _tables.All), "");
        Guard(() => TablesFile.Open(ownPath, fingerprint, _tables), "");
    }

    /// <summary>The next table to build, or null when it is time to save.</summary>
    private TableKey? Await(bool hasUnsaved, bool isFirst)
    {
        lock (_gate)
        {
            // The first advice comes before tables that nothing needs yet.
            for (
                long until = Environment.TickCount64 + 1500;
                isFirst && !_isUrgent && !_stop.IsCancellationRequested && Environment.TickCount64 < until;

            )
            {
                Monitor.Wait(_gate, 100);
            }

            while (Missing() is null && !hasUnsaved && !_stop.IsCancellationRequested)
            {
                Monitor.Wait(_gate);
            }

            _stop.Token.ThrowIfCancellationRequested();
            return Missing();
        }
    }

    private void Guard(Action useFile, string remedy)
    {
        try
        {
            useFile();
        }
        catch (InputException error)
        {
            log.Event("tables", error.Message + remedy);
        }
    }
}
