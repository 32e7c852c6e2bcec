using System.Runtime.InteropServices;

namespace AtoAdvisor.Studies.Proof.Statistics;

/// <summary>Sums up a fleet's runs as they come, and keeps none of them. Not thread-safe.</summary>
internal sealed class Ledger
{
    private readonly Dictionary<(string Vehicle, DateOnly Day), VehicleDay> _vehicleDays = [];
    private readonly Dictionary<(SectionName Section, string Train, ulong Edition, bool IsMetered), int> _strata = [];
    private readonly Dictionary<Kind, Kind> _kinds = [];

    public RunGroup Whole { get; } = new();

    public Dictionary<string, RunGroup> Routes { get; } = [];

    public Dictionary<SectionName, RunGroup> Sections { get; } = [];

    public Dictionary<string, RunGroup> Vehicles { get; } = [];

    public Dictionary<string, RunGroup> Drivers { get; } = [];

    public Dictionary<DateOnly, RunGroup> Days { get; } = [];

    /// <returns>False for a run that has come before.</returns>
    public bool Add(FleetRun run)
    {
        VehicleDay day = Entry(_vehicleDays, (run.Vehicle, run.Day));
        if (day.Identities.Contains(run.Identity))
        {
            return false;
        }

        day.Identities.Add(run.Identity);
        RunGroup[] groups =
        [
            Whole,
            Entry(Routes, run.Route),
            Entry(Sections, run.Section),
            Entry(Vehicles, run.Vehicle),
            .. run.Driver is { } driver ? [Entry(Drivers, driver)] : Array.Empty<RunGroup>(),
        ];

        Array.ForEach(groups, group => group.Add(run));
        Entry(Days, run.Day).Add(run);
        if (run.Energy is { } energy)
        {
            day.Add(KindOf(run, energy, groups), energy.Sums);
        }

        return true;
    }

    /// <summary>Works out the saving of every group but the days. Call it after the last run.</summary>
    public void Close()
    {
        VehicleDay[] days = [.. _vehicleDays.Values];
        IEnumerable<RunGroup> all =
        [
            Whole,
            .. Routes.Values,
            .. Sections.Values,
            .. Vehicles.Values,
            .. Drivers.Values,
        ];
        Dictionary<RunGroup, List<int>> daysOf = all.ToDictionary(group => group, _ => new List<int>());
        foreach ((int number, VehicleDay day) in days.Index())
        {
            foreach (RunGroup group in day.Cells.SelectMany(cell => cell.Kind.Groups).Distinct())
            {
                daysOf[group].Add(number);
            }
        }

        Parallel.ForEach(daysOf, each =>
            each.Key.Saving = Contrast.Of(each.Value.SelectMany(day => days[day].CellsOf(each.Key, day)))
        );
    }

    private static TValue Entry<TKey, TValue>(Dictionary<TKey, TValue> all, TKey key)
        where TKey : notnull
        where TValue : class, new() => CollectionsMarshal.GetValueRefOrAddDefault(all, key, out _) ??= new TValue();

    private Kind KindOf(FleetRun run, RunEnergy energy, RunGroup[] groups)
    {
        (SectionName, string, ulong, bool) stratum = (run.Section, run.Train, run.Edition, energy.IsMetered);
        _strata.TryAdd(stratum, _strata.Count);
        Kind kind = new(_strata[stratum], run.IsDark, groups);
        return CollectionsMarshal.GetValueRefOrAddDefault(_kinds, kind, out _) ??= kind;
    }

    /// <summary>What runs must share to be summed. Each is kept once, since a year has millions of sums.</summary>
    private sealed record Kind(int Stratum, bool IsDark, RunGroup[] Groups)
    {
        public bool Equals(Kind? other) =>
            other is not null
            && (Stratum, IsDark) == (other.Stratum, other.IsDark)
            && Groups.SequenceEqual(other.Groups);

        public override int GetHashCode() => Groups.Aggregate(HashCode.Combine(Stratum, IsDark), HashCode.Combine);
    }

    private sealed class VehicleDay
    {
        public List<long> Identities { get; } = [];

        public List<(Kind Kind, EnergySums Sums)> Cells { get; } = [];

        public void Add(Kind kind, EnergySums sums)
        {
            int index = Cells.FindIndex(cell => ReferenceEquals(cell.Kind, kind));
            if (index < 0)
            {
                Cells.Add((kind, sums));
            }
            else
            {
                Cells[index] = (kind, Cells[index].Sums + sums);
            }
        }

        public IEnumerable<Cell> CellsOf(RunGroup group, int number) =>
            Cells
                .Where(cell => cell.Kind.Groups.Contains(group))
                .Select(cell => new Cell(cell.Kind.Stratum, number, cell.Kind.IsDark, cell.Sums));
    }
}
