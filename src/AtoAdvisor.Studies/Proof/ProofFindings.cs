using AtoAdvisor.Studies.Proof.Reading;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Studies.Proof;

/// <param name="Share">Of the time for which the vehicle was not known to stand.</param>
public sealed record FailingSensor(string Vehicle, string Sensor, double Share);

/// <summary>What a fleet's journals come to. It is filled in file by file, on one thread.</summary>
public sealed class ProofFindings
{
    /// <summary>A sensor that fails for more of the time is named.</summary>
    public const double OftenShare = 0.02;

    private readonly Ledger _ledger = new();
    private readonly Dictionary<string, SensorTally> _sensors = [];
    private readonly List<string> _passedOver = [];

    public RunGroup Whole => _ledger.Whole;

    public IReadOnlyDictionary<string, RunGroup> Routes => _ledger.Routes;

    public IReadOnlyDictionary<SectionName, RunGroup> Sections => _ledger.Sections;

    public IReadOnlyDictionary<string, RunGroup> Vehicles => _ledger.Vehicles;

    /// <summary>By pseudonym. Empty unless they were asked for.</summary>
    public IReadOnlyDictionary<string, RunGroup> Drivers => _ledger.Drivers;

    public IReadOnlyDictionary<DateOnly, RunGroup> Days => _ledger.Days;

    /// <summary>The journals that were read.</summary>
    public int Files { get; private set; }

    /// <summary>Runs whose beginning or end no journal has. They are not counted otherwise.</summary>
    public int IncompleteRuns { get; private set; }

    /// <summary>The file of some track or train has changed during the trial.</summary>
    public bool HasEditedLines { get; internal set; }

    /// <summary>Each names a file and says why.</summary>
    public IReadOnlyList<string> PassedOver => _passedOver;

    /// <summary>The worst first.</summary>
    public IEnumerable<FailingSensor> FailingSensors =>
        from vehicle in _sensors
        from sensor in vehicle.Value.Failures
        where sensor.Share > OftenShare
        orderby sensor.Share descending
        select new FailingSensor(vehicle.Key, sensor.Name, sensor.Share);

    internal void PassOver(string why) => _passedOver.Add(why);

    /// <returns>Those of the runs that are new.</returns>
    internal FleetRun[] Add(string vehicle, FileFindings file, FleetRun[] runs)
    {
        if (file.Fault is { } fault)
        {
            PassOver(fault);
            return [];
        }

        FleetRun[] fresh = [.. runs.Where(_ledger.Add)];
        if (fresh.Length < runs.Length)
        {
            string rest = fresh.Length > 0 ? " Only the others are counted." : "";
            PassOver($"{file.Label.Path}: duplicates runs of another file.{rest}");
            return fresh;
        }

        Files++;
        IncompleteRuns += file.Incomplete;
        _sensors.TryAdd(vehicle, new SensorTally());
        _sensors[vehicle].Add(file.Sensors);
        return fresh;
    }

    internal void Close() => _ledger.Close();
}
