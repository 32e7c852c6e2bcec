using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

public enum SensorKind
{
    /// <summary><c>$PATO</c> sentences at 5 Hz.</summary>
    Pato,

    /// <summary>A GNSS receiver alone, at 5 Hz.</summary>
    Nmea,

    /// <summary>A tachometer, doors and a line meter at 10 Hz, with GNSS at 1 Hz.</summary>
    Fused,
}

public enum Happening
{
    Command,

    /// <summary>The train is brought to a stand, or kept at one.</summary>
    Hold,
    Ignore,
    Load,
    Garbage,
    Silence,

    /// <summary>One sample has a wrong time.</summary>
    ClockGlitch,
    Slip,
    WheelDead,
    GnssLoss,
    GnssJump,
    MeterDead,
    NoRegeneration,

    /// <summary>The train rolls back when it next stands on the way.</summary>
    RollBack,

    /// <summary>The driver misjudges a red signal, stops beyond it and sets back.</summary>
    Overrun,

    /// <summary>The train takes another way, which runs beside the line.</summary>
    Diversion,
}

/// <summary>Something that happens once the train has run so far and the journey has lasted so long.</summary>
/// <param name="By">The size of it: seconds, metres, a share or a factor.</param>
/// <param name="Command">The message, as JSON.</param>
public sealed record ScenarioEvent(
    Happening What,
    double AtM = 0,
    double AtS = double.NegativeInfinity,
    double ForS = 0,
    double By = 0,
    string? Command = null
);

/// <summary>The bounds that a run must keep. Null is no bound.</summary>
public sealed record Expectations
{
    /// <summary>Early or late, at every stop and timing point.</summary>
    public double? MostOffS { get; init; }

    public double? MostOffAtEndS { get; init; }

    public double MostStopErrorM { get; init; } = 2;

    public double MostOverspeedKmh { get; init; } = 0.5;

    public double? MostPositionErrorM { get; init; }

    public double? MostChanges { get; init; }

    /// <summary>Instructions that are replaced within 5 s. Without this bound, half of all may be.</summary>
    public double? MostBrief { get; init; }

    /// <summary>Instructions that were not announced.</summary>
    public double? MostSurprises { get; init; }

    /// <summary>No arrival may be missed that could have been kept.</summary>
    public bool KeepsTimes { get; init; }

    /// <summary>Whether the advice must, or must not, be withdrawn on the way.</summary>
    public bool? Withdraws { get; init; }
}

public sealed record Scenario(string Name, Track Track, Train Train, Timetable Timetable)
{
    /// <summary>On a network, the feed's id of the trip.</summary>
    public string? Trip { get; init; }

    /// <summary>A duty has named it, so advice for any other trip is wrong, even for one that agrees with it.</summary>
    internal bool IsTripAnnounced { get; init; }

    /// <summary>Null unless it follows another trip of its block.</summary>
    internal Inheritance? Inherited { get; init; }

    public int Seed { get; init; } = 1;

    public DriverKind Driver { get; init; }

    public double ReactionS { get; init; } = 2;

    /// <summary>
    /// For the driver who ignores the advice, by section; the last holds from there on. Empty is flat out. An unplanned
    /// halt parts a section into two pieces, each with a speed.
    /// </summary>
    public IReadOnlyList<double> SteadyMps { get; init; } = [];

    /// <summary>
    /// The pieces in which that driver holds the speed with the brakes too, and never rolls above it.
    /// </summary>
    internal IReadOnlyCollection<int> HeldPieces { get; init; } = [];

    /// <summary>The true mass over that of the train's file.</summary>
    public double Load { get; init; } = 1;

    public IReadOnlyList<HiddenForce> Hidden { get; init; } = [];

    /// <summary>What is known of the line's resistance beforehand. It is true, and the advisor has it too.</summary>
    internal LearnedModel? Model { get; init; }

    /// <summary>Halts come in the order in which they are met.</summary>
    internal IReadOnlyList<TrafficCheck> Checks { get; init; } = [];

    public RealDrive RealDrive { get; init; } = new();

    public SensorKind Sensors { get; init; }

    /// <summary>Scales all sensor noise.</summary>
    public double Noise { get; init; } = 1;

    /// <summary>The share by which the wheel is smaller than the settings say.</summary>
    public double WheelWear { get; init; }

    public bool HasMeter { get; init; } = true;

    public IReadOnlyList<ScenarioEvent> Events { get; init; } = [];

    public Expectations Expect { get; init; } = new();

    /// <summary>The advisor as it would be set up on this train: told who drives, and nothing else.</summary>
    public AdvisorSetup ToSetup() =>
        new(Track, Train, Timetable) { Driver = Driver.IsMachine() ? DriverType.Ato : DriverType.Person, Trip = Trip };
}
