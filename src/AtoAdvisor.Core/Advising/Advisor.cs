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
public sealed class Advisor
{
    // Raise it with any change that makes the same samples give other advice.
    private const int ThisVersion = 6;
    private const int StoredWheelDigits = 3;
    private readonly AdvisorSetup _setup;
    private readonly Tuning _tuning = Tuning.Usual;
    private readonly string? _withheld;
    private readonly SampleClock _clock;
    private readonly CommandBook _commands;
    private readonly JourneyTracker _journey;
    private readonly Localisation _localisation;
    private readonly TrainLearner _learner;
    private readonly Instructor _instructor;

    public Advisor(AdvisorSetup setup, IPlanSource plans, AdvisorMemory? memory = null)
    {
        memory ??= AdvisorMemory.Empty;
        _setup = setup;
        _withheld = memory.Withheld;
        _clock = new SampleClock(_tuning);
        _commands = new CommandBook(
            setup.Track,
            setup.Train,
            setup.Timetable,
            setup.Zone,
            setup.Rules,
            memory.Orders,
            _tuning
        );
        _journey = new JourneyTracker(memory.Progress, _tuning);
        _localisation = new Localisation(setup, memory, _journey, _tuning);
        _learner = new TrainLearner(setup.Track, setup.Train, memory.Model);
        _instructor = new Instructor(setup, plans, _learner, memory.Progress, _tuning);
    }

    /// <summary>Advisors of one version give the same advice for the same input.</summary>
    public static int Version => ThisVersion;

    /// <summary>The plan in use. Its times count from <see cref="Journey"/>'s departure.</summary>
    public Plan? Plan => _journey.State is Dwelling or Running ? _instructor.Plan : null;

    public int PlanId => _instructor.PlanId;

    /// <summary>With its retimings, once the first sample has told the day.</summary>
    public Journey? Journey => _journey.Journey;

    public LearnedModel Model => _learner.Model;

    /// <summary>
    /// What should be on disk. Besides commands, the first sample and a step of the clock change it, by tying earlier
    /// commands to their day.
    /// </summary>
    public Orders Orders => _commands.Stored;

    public Progress? Progress =>
        _journey.Progress is { } reached && _localisation.Motion is not null
            ? _instructor.Remember(reached) with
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
        if (FindDoubt(motion) is { } doubt)
        {
            return Withdraw(doubt, motion);
        }

        // The journey.
        JourneyState state = _localisation.Place(motion, sample.DoorsOpen);
        motion = _localisation.Motion ?? motion;
        if (_localisation.FindObstacle(motion) is { } obstacle)
        {
            return Withdraw(obstacle, motion);
        }

        // Instructions and supervision.
        return _instructor.Advise(Journey!, (AtOrAfter)state, _journey.TimesFound, motion, _commands.InForce);
    }

    /// <summary>Answers a command, and applies it once.</summary>
    /// <param name="store">Gets the new orders before they apply. If it throws, nothing has changed.</param>
    public Answer Order(Command command, Action<Orders>? store = null)
    {
        Decision decision = Consider(command);
        if (decision.Orders is { } orders)
        {
            store?.Invoke(orders);
        }

        Apply(decision);
        return decision.Answer;
    }

    /// <summary>
    /// Judges a command, so that it can be stored elsewhere while samples go on. Apply or drop each decision before the
    /// next command is considered.
    /// </summary>
    public Decision Consider(Command command)
    {
        if (_withheld is not null)
        {
            return new Decision(command, new Answer(command.Id, Accepted: false, _withheld));
        }

        ForgetJourneyThatIsOver();

        if (_commands.FindAnswer(command) is { } earlier)
        {
            return new Decision(command, earlier);
        }

        Situation now = Situation();
        Ruling ruling = _commands.Consider(command, now);
        if (ruling.Orders is not { } orders)
        {
            return new Decision(command, new Answer(command.Id, Accepted: false, ruling.Refusal));
        }

        bool isTooClose =
            command is RestrictCommand
            && _journey.State is Dwelling or Running
            && _localisation.Motion is { } motion
            && _instructor.IsTooClose(orders.Restrictions[^1], motion);
        Answer answer = new(
            command.Id,
            Accepted: true,
            isTooClose ? "The restriction is too close to brake for. Full braking is advised at once." : null
        );
        return new Decision(command, answer, _commands.Seal(orders, command, answer, now.NowS));
    }

    /// <summary>Puts a decision into force, once its orders are stored.</summary>
    public void Apply(Decision decision)
    {
        if (decision.Orders is not { } orders)
        {
            return;
        }

        if (decision.Command is AuthorityCommand)
        {
            _instructor.RenewAuthority();
        }

        if (decision.Command is TimetableCommand given)
        {
            _commands.Apply(orders, _localisation.Motion?.TimeS);
            _journey.Replace(_commands.Today, isInFirstSection: given.Timetable != orders.Timetable);
            return;
        }

        _commands.Apply(orders, _commands.DayChosenS);
        _journey.Use(_commands.Today);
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

    private void Learn(in Sample sample, in Motion motion)
    {
        if (_localisation.HasPosition && _setup.Learns)
        {
            _learner.Observe(sample, motion);
        }

        _instructor.Meter(motion, _learner.TractionW);
    }

    private string? FindDoubt(in Motion motion) =>
        _withheld ?? (Journey is null ? "There is no timetable." : _localisation.FindDoubt(motion));

    private Advice Withdraw(string reason, in Motion motion) =>
        Advice.Withdrawn(motion.TimeS, reason) with
        {
            Motion = _localisation.HasPosition ? motion : null,
        };

    /// <summary>Before the first sample, a command is for the next journey if the remembered one is over.</summary>
    private void ForgetJourneyThatIsOver()
    {
        if (_localisation.Motion is not null || _journey.Progress is not { } remembered)
        {
            return;
        }

        bool areOrdersNewer = _commands.Stored.JourneyS > remembered.JourneyS;
        bool isCompleted = remembered.Call >= _commands.Timetable?.Rows.Count - 1;
        if (isCompleted && _commands.Stored.JourneyS <= remembered.JourneyS)
        {
            _commands.AwaitNextJourney();
        }

        if (isCompleted || areOrdersNewer)
        {
            _journey.Replace(null, isInFirstSection: false);
        }
    }

    private Situation Situation()
    {
        Motion? motion = _localisation.Motion;
        Progress? progress = motion is null ? _journey.Progress : _journey.Today;
        int call = Math.Min(progress?.Call ?? 0, _commands.Timetable?.Rows.Count - 1 ?? 0);
        bool standsAtCall = progress is not { ArrivedS: null } || (motion is { } now && _journey.RestsAtLastCall(now));
        return new Situation(call, standsAtCall)
        {
            NowS = motion?.TimeS,
            LeavesS = motion is { TimeS: var nowS } ? _journey.LeavesS(nowS) : null,
            ExpectedS = _journey.State is Dwelling or Running ? _instructor.ExpectedS : null,
        };
    }
}
