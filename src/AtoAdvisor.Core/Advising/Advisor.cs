using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Odometry;
using AtoAdvisor.Core.Planning;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// Samples and commands in, advice out. Its only clock is the samples' own time, so the same input gives the same
/// advice on a train, in a simulation and in a replay. Not thread-safe.
/// </summary>
public sealed partial class Advisor
{
    // Raise it with any change that makes the same samples give other advice.
    private const int ThisVersion = 9;
    private const int StoredWheelDigits = 3;
    private readonly AdvisorSetup _setup;
    private readonly Tuning _tuning;
    private readonly string? _withheld;
    private readonly SampleClock _clock;
    private readonly CommandBook _commands;
    private readonly OrdersOnGround _ground;
    private readonly JourneyTracker _journey;
    private readonly Localisation _localisation;
    private readonly TrainLearner _learner;

    public Advisor(AdvisorSetup setup, IPlanSource plans, AdvisorMemory? memory = null)
        : this(new InstructedPlans(plans), setup, memory ?? AdvisorMemory.Empty) { }

    private Advisor(ISequenceSource sequences, AdvisorSetup setup, AdvisorMemory memory)
    {
        _setup = setup;
        _tuning = Tuning.Usual with { StopZoneM = setup.StopZoneM };
        _withheld = memory.Withheld;
        _clock = new SampleClock(_tuning);
        _commands = new CommandBook(
            setup.Track,
            setup.Train,
            setup.Timetable,
            setup.Zone,
            setup.Rules,
            setup.IsInSferaSession
                ? memory.Orders.OnNextLine(setup.Track, _tuning)
                : memory.Orders.OnTrack(setup.Track, _tuning),
            _tuning
        );
        _ground = new OrdersOnGround(setup.Track, _tuning);
        _handed = memory.Handed;
        _journey = new JourneyTracker(memory.Progress, _tuning);
        _localisation = new Localisation(setup, memory, _journey, _tuning);
        _learner = new TrainLearner(setup.Track, setup.Train, memory.Model);
        _authority = new MovementAuthority(_commands.Stored, memory.Progress?.PassedAuthority, _tuning);
        _routes = new RouteKeeper(setup, _learner, _tuning);
        _allowance = new SensorAllowance(_tuning);
        _habits = new DriverHabits(setup, memory.Progress, _tuning);
        _sections = new SectionKeeper(setup.Rules, _tuning);
        _sequences = new SequenceKeeper(sequences, _tuning);
        _reference = new ReferenceSpeed(_tuning);
        _timekeeper = new Timekeeper(_tuning);
        _energy = new EnergyAccount(_tuning);
        _published = new PublishedPlan(_tuning);
    }

    /// <summary>Advisors of one version give the same advice for the same input.</summary>
    public static int Version => ThisVersion;

    /// <summary>
    /// The plan in use, as if any signal clears. Its times count from <see cref="Journey"/>'s departure.
    /// </summary>
    public Plan? Plan => Published.Plan;

    /// <summary>Null unless the advice leads to a stand before a signal, and so not along all of the plan.</summary>
    public PlannedHalt? Halt => Published.Halt;

    public int PlanId => _sequences.Plan?.Id ?? 0;

    /// <summary>With its retimings, once the first sample has told the day.</summary>
    public Journey? Journey => _journey.Journey;

    public LearnedModel Model => _learner.Model;

    /// <summary>
    /// What should be on disk. Besides commands, samples may change it: they tie earlier commands to their day, and
    /// give the authority its direction.
    /// </summary>
    public Orders Orders => _commands.Stored;

    public Progress? Progress =>
        _journey.Progress is { } reached && _localisation.Motion is not null
            ? _habits.Remember(reached) with
            {
                WheelError = Math.Round(_localisation.WheelError, StoredWheelDigits),
                IsSensorAtRear = _localisation.IsSensorAtRear,
            }
            : _journey.Progress;

    /// <summary>What a new advisor needs to take over from this one.</summary>
    public AdvisorMemory Memory =>
        new(Orders, Progress, Model)
        {
            RestingM = _localisation is { HasPosition: true, Motion: { IsAtRest: true } rest }
                ? new Uncertain(rest.PositionM, rest.PositionSigmaM)
                : null,
            Withheld = _withheld,
        };

    private (Plan? Plan, PlannedHalt? Halt) Published =>
        _journey.State is Dwelling or Running && _sequences.Plan is { } driven ? _published.Of(driven) : default;

    /// <summary>An advisor that leaves every search to its source, and so never keeps a sample waiting.</summary>
    public static Advisor Create(AdvisorSetup setup, ISequenceSource sequences, AdvisorMemory memory) =>
        new(sequences, setup, memory);

    /// <returns>Null for a sample that is not later than the last.</returns>
    public Advice? Advise(in Sample sample)
    {
        ClockVerdict clock = _clock.Judge(sample);
        if (clock is ClockVerdict.Stale or ClockVerdict.Doubtful)
        {
            return clock == ClockVerdict.Stale
                ? null
                : Advice.Withdrawn(sample.TimeS, "The sensors' clock has jumped.");
        }

        // What is in force.
        FollowCalendar(sample, isNewClock: clock == ClockVerdict.NewBase);

        // Odometry and learning.
        Motion motion = _localisation.Estimate(sample);
        Learn(sample, motion);
        FollowAuthority();
        if (FindDoubt(motion) is { } doubt)
        {
            return Withdraw(doubt, motion);
        }

        // The journey.
        JourneyState state = _localisation.Place(motion, sample.DoorsOpen, _authority.End);
        motion = _localisation.Motion ?? motion;
        FollowAuthority();
        if (FindObstacle(motion) is { } obstacle)
        {
            return Withdraw(obstacle, motion);
        }

        return Instruct(Journey!, (AtOrAfter)state, motion);
    }

    /// <summary>
    /// The day is chosen when the clock is set, and between journeys, when the next day's may have become the nearer.
    /// </summary>
    private void FollowCalendar(in Sample sample, bool isNewClock)
    {
        double nowS = sample.TimeS;
        if (sample.ClockStepS != 0)
        {
            _localisation.FollowClockStep(nowS, sample.ClockStepS);
            _commands.FollowClockStep(nowS, sample.ClockStepS);
        }
        else if (isNewClock)
        {
            _localisation.Restart();
        }

        bool isBetweenJourneys = _journey.State is Unlocated or Completed;
        if (isNewClock || (isBetweenJourneys && nowS - _commands.DayChosenS > _tuning.DayChoiceS))
        {
            _commands.ChooseDay(nowS);
            _journey.Use(_commands.Today);
        }
    }

    /// <summary>The journey needs to know of a signal, and may in turn move the front or tell its direction.</summary>
    private void FollowAuthority()
    {
        if (_localisation is { HasPosition: true, Motion: { } motion })
        {
            _authority.Follow(motion, _journey.Direction);
            _commands.Follow(_authority);
        }
    }

    private void Learn(in Sample sample, in Motion motion)
    {
        if (_localisation.HasPosition && _setup.Learns)
        {
            _learner.Observe(sample, motion);
        }

        _energy.Meter(motion, _learner.TractionW);
    }

    private string? FindDoubt(in Motion motion) =>
        _withheld ?? (Journey is null ? "There is no timetable." : _localisation.FindDoubt(motion));

    private string? FindObstacle(in Motion motion) =>
        _authority.State is AuthorityState.Passed
            ? "The train is past a red signal."
            : _localisation.FindObstacle(motion);

    private Advice Withdraw(string reason, in Motion motion) =>
        Advice.Withdrawn(motion.TimeS, reason) with
        {
            Motion = _localisation.HasPosition ? motion : null,
            PassedAuthorityM = _authority.PassedM,
            Trip = _setup.Trip,
        };
}
