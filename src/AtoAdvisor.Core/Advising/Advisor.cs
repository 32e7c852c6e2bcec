using AtoAdvisor.Core.Advising.Guiding;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Odometry;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// Samples and commands in, advice out. Its only clock is the samples' own time, so the same input gives the same
/// advice on a train, in a simulation and in a replay. Not thread-safe.
/// </summary>
public sealed class Advisor
{
    private const double MostSpeedSigmaMps = 2;
    private readonly AdvisorSetup _setup;
    private readonly SampleClock _clock = new(Tuning.Usual);
    private readonly MotionEstimator _estimator;
    private readonly TrainLearner _learner;
    private readonly Conditions _conditions;
    private readonly ReactionTime _reaction;
    private readonly PlanKeeper _keeper;
    private readonly Guide _guide;
    private readonly OrderDesk _desk;
    private Orders _stored;
    private Orders _orders;
    private Progress? _remembered;
    private Uncertain? _restingM;
    private JourneyProgress? _progress;
    private Motion? _motion;
    private double _scheduledS;
    private double _dayChosenS;
    private bool _isDirectionKnown;
    private int _guidedCall = -1;
    private Plan? _sectionPlan;
    private double? _usedJ;

    public Advisor(AdvisorSetup setup, IPlanSource plans, AdvisorMemory? memory = null)
    {
        memory ??= AdvisorMemory.Empty;
        (_setup, _stored, _orders, _remembered, _restingM) = (
            setup,
            memory.Orders,
            memory.Orders,
            memory.Progress,
            memory.RestingM
        );
        _estimator = new MotionEstimator(
            setup.Track,
            setup.MarkersM,
            memory.Progress?.WheelError is not 0 ? memory.Progress?.WheelError : null
        );
        _learner = new TrainLearner(setup.Track, setup.Train, memory.Model);
        _conditions = new Conditions(setup, _learner);
        _reaction = new ReactionTime(memory.Progress?.ReactionS, setup.ReactionS);
        _keeper = new PlanKeeper(plans, _conditions);
        (_guide, _desk) = (new Guide(_keeper, _conditions, _reaction), new OrderDesk(setup));
    }

    /// <summary>The plan in use. Its times count from <see cref="Journey"/>'s departure.</summary>
    public Plan? Plan => _progress is { IsLocated: true, NextStop: >= 0 } ? _keeper.Plan : null;

    public int PlanId => _keeper.PlanId;

    /// <summary>With its retimings, once the first sample has told the day.</summary>
    public Journey? Journey => _progress?.Journey;

    public LearnedModel Model => _learner.Model;

    /// <summary>What should be on disk. Besides commands, the first sample changes it, by tying earlier commands to their day.</summary>
    public Orders Orders => _stored;

    public Progress? Progress =>
        _progress is { IsLocated: true } known
            ? new Progress(
                _scheduledS,
                known.Call,
                known.ArrivedS is { } arrivedS ? Math.Max(arrivedS, 0) : null,
                _reaction.MeasuredS,
                Math.Round(_estimator.WheelError, 3)
            )
            : _remembered;

    /// <summary>What a new advisor needs to take over from this one.</summary>
    public AdvisorMemory Memory =>
        new(_stored, Progress, Model)
        {
            RestingM =
                _motion is { IsAtRest: true } rest && _estimator.HasPosition
                    ? new Uncertain(rest.PositionM, rest.PositionSigmaM)
                    : null,
        };

    /// <returns>Null for a sample that is not later than the last.</returns>
    public Advice? Advise(in Sample sample)
    {
        ClockVerdict verdict = _clock.Judge(sample);
        if (verdict is ClockVerdict.Stale or ClockVerdict.Doubtful)
        {
            return verdict == ClockVerdict.Stale
                ? null
                : Advice.Withdrawn(sample.TimeS, "The sensors' clock has jumped.");
        }

        if (verdict == ClockVerdict.NewBase)
        {
            _estimator.Restart();
            _isDirectionKnown = false;
            ChooseDay(sample.TimeS);
        }
        else if (_progress is { IsLocated: false } or { NextStop: < 0 } && sample.TimeS - _dayChosenS > 60)
        {
            // Between journeys, the next day's may have become the nearer.
            ChooseDay(sample.TimeS);
        }

        Motion motion = Estimate(sample);
        return FindDoubt(motion, sample.DoorsOpen) is { } doubt
            ? Advice.Withdrawn(sample.TimeS, doubt) with
            {
                Motion = _estimator.HasPosition ? motion : null,
            }
            : Guide(_motion!.Value, _progress!);
    }

    /// <summary>Answers a command, and applies it once.</summary>
    /// <param name="store">Gets the new orders before they apply. If it throws, nothing has changed.</param>
    public Answer Order(Command command, Action<Orders>? store = null)
    {
        if (_motion is null && _remembered?.Call >= (_orders.Timetable ?? _setup.Timetable)?.Rows.Count - 1)
        {
            // The remembered journey is over, so a command before the first sample is for the next one.
            (_remembered, _orders) = (null, _orders.ForAnotherDay());
        }

        if (_orders.Answers.Find(earlier => earlier.Id == command.Id) is { } repeated)
        {
            return repeated;
        }

        (Orders orders, Answer answer) = _desk.Consider(command, _orders, Situation());
        if (!answer.Accepted)
        {
            return answer;
        }

        answer =
            command is RestrictCommand && IsTooClose(orders)
                ? answer with
                {
                    Reason = "The restriction is too close to brake for. Full braking is advised at once.",
                }
                : answer;
        orders = OrderDesk.Remember(
            orders with
            {
                JourneyS =
                    _motion is { } now ? Scheduled(orders, now.TimeS)?.DepartureS
                    : command is TimetableCommand ? null
                    : orders.JourneyS,
            },
            answer
        );
        store?.Invoke(orders);
        (bool isNewJourney, bool isRetimed) = (
            orders.Timetable != _orders.Timetable,
            orders.Retimings != _orders.Retimings
        );
        _stored = _orders = orders;
        (_remembered, _progress) = isNewJourney ? (null, null) : (_remembered, _progress);
        if (_motion is { } motion && (isNewJourney || isRetimed))
        {
            Reschedule(motion.TimeS);

            // The rest of a journey begins with the section that the train is in.
            bool isRest = command is TimetableCommand given && given.Timetable != orders.Timetable;
            _remembered = isRest ? new Progress(_scheduledS, 0, null, _reaction.MeasuredS, 0) : _remembered;
            if (motion.IsAtRest && _progress is { Call: 0, IsStanding: false })
            {
                // A departure that is put back makes a train that has not moved yet stand again.
                _progress.Lose();
            }
        }

        return answer;
    }

    private Situation Situation()
    {
        int call = Math.Min(Progress?.Call ?? 0, (_orders.Timetable ?? _setup.Timetable)?.Rows.Count - 1 ?? 0);
        if (_motion is not { } motion || _progress is not { IsLocated: true } progress)
        {
            return new Situation(call, Progress is not { ArrivedS: null }, _motion?.TimeS, _motion?.TimeS, ExpectedS);
        }

        double leavesS = progress.IsStanding
            ? progress.DepartureS
            : Math.Min(progress.Journey.Calls[call].Departure.EarliestS, motion.TimeS);
        return new Situation(
            call,
            progress.IsStanding || (motion.IsAtRest && progress.IsNearCall(motion)),
            motion.TimeS,
            double.IsFinite(leavesS) && leavesS > 0 ? leavesS : motion.TimeS,
            ExpectedS
        );
    }

    /// <summary>The stored times of another day's journey are kept aside, in case it is the clock that is wrong.</summary>
    private void ChooseDay(double nowS)
    {
        (_remembered, _progress, _dayChosenS, _orders) = (Progress, null, nowS, _stored.At(nowS, _setup.Timetable));
        _stored = _stored.JourneyS is null ? _orders : _stored;
        Reschedule(nowS);
    }

    private Journey? Scheduled(Orders orders, double nowS) =>
        (orders.Timetable ?? _setup.Timetable)?.Near(
            _progress is not null && orders.Timetable == _orders.Timetable ? _scheduledS : nowS
        );

    private void Reschedule(double nowS)
    {
        if (Scheduled(_orders, nowS) is { } scheduled)
        {
            Journey journey = RetimedJourney.Apply(
                scheduled,
                _orders,
                (_orders.Timetable ?? _setup.Timetable)!.Zone,
                _setup
            );
            (_scheduledS, _guidedCall) = (scheduled.DepartureS, _progress is null ? -1 : _guidedCall);
            (_progress ??= new JourneyProgress(journey)).Journey = journey;
        }
    }

    private Motion Estimate(in Sample sample)
    {
        if (_restingM is { } resting)
        {
            _estimator.StandsAt(resting.Value, resting.Sigma);
            _restingM = null;
        }

        Motion motion = _estimator.Update(sample);
        bool hasNoPositions = sample is { PositionM: null, Gnss: null, GnssSpeedMps: null };
        if (
            !_estimator.HasPosition
            && motion.IsAtRest
            && hasNoPositions
            && sample.TimeS <= Journey?.DepartureS
            && !(_remembered?.JourneyS == _scheduledS && _remembered.Call > 0)
        )
        {
            // With nothing that gives a position, a train that stands before its departure is taken to be at its first stop.
            _estimator.StandsAt(Journey.Calls[0].PositionM);
            motion = _estimator.Update(new Sample(sample.TimeS));
        }

        if (_estimator.HasPosition && _setup.Learns)
        {
            _learner.Observe(sample, motion);
        }

        _usedJ =
            _learner.TractionW is { } powerW
            && motion.TimeS - _motion?.TimeS is > 0 and < 5 and double stepS
            && !motion.IsAtRest
                ? (_usedJ ?? 0) + powerW * stepS
                : _usedJ;
        return (_motion = motion).Value;
    }

    /// <summary>Places the train on its journey, or says why that cannot be done.</summary>
    private string? FindDoubt(Motion motion, bool? doorsOpen)
    {
        string? doubt =
            _progress is null ? "There is no timetable."
            : !_estimator.HasPosition ? "The position is not known yet."
            : motion.PositionSigmaM > _setup.MostSigmaM
                ? $"The position is uncertain by more than {_setup.MostSigmaM:F0} m."
            : motion.SpeedSigmaMps > MostSpeedSigmaMps ? "The speed is not known."
            : null;
        if (doubt is not null || _progress is not { } progress)
        {
            return doubt;
        }

        bool stood = progress.IsStanding;
        if (progress.IsLocated)
        {
            _remembered = Progress;
            progress.Follow(motion, doorsOpen);
        }

        // Setting back to the mark after an overrun is no change of journey.
        bool isAgainst = progress.IsLocated && motion.SpeedMps > 1 && motion.Direction != progress.Direction;
        if (isAgainst && !progress.IsNearCall(motion))
        {
            progress.Lose();
        }

        if (
            progress.IsLocated
                ? isAgainst && !progress.IsStanding
                : !progress.Locate(motion, _isDirectionKnown, _remembered?.JourneyS == _scheduledS ? _remembered : null)
        )
        {
            return "The train is not on its journey, or runs against it.";
        }

        if (motion.IsAtRest || !_isDirectionKnown)
        {
            _isDirectionKnown = true;
            _estimator.Expect(progress.Direction);
            _motion = motion with { Direction = progress.Direction };
        }

        if (progress.IsStanding && !stood && doorsOpen != false)
        {
            _estimator.StandsAt(progress.Journey.Calls[progress.Call].PositionM, 3);
        }

        return null;
    }

    private Advice Guide(Motion motion, JourneyProgress progress)
    {
        double distanceM = progress.DistanceAt(motion.PositionM);
        bool isNewSection = progress.Call != _guidedCall;
        Change change = _conditions.Update(
            progress.Journey,
            _orders,
            motion,
            distanceM,
            isNewSection ? null : _keeper.Plan
        );
        Advice advice = new(
            motion.TimeS,
            progress.NextStop < 0 ? AdviceState.Arrived
                : progress.IsStanding ? AdviceState.Standing
                : AdviceState.Running
        )
        {
            Motion = motion,
            LimitMps = _conditions.Route.LimitAt(distanceM),
            At = progress.IsStanding ? progress.Journey.Calls[progress.Call].Name : null,
        };
        (_guidedCall, _sectionPlan, _usedJ) = isNewSection
            ? (progress.Call, null, null)
            : (_guidedCall, _sectionPlan, _usedJ);
        if (advice.State == AdviceState.Arrived)
        {
            return advice;
        }

        if (isNewSection || change != Change.None)
        {
            _guide.Begin(progress.Journey, progress.Call, distanceM, change, isNewSection);
        }

        if (_guide.Advise(motion, distanceM, progress.IsStanding ? progress.DepartureS : null) is not { } guidance)
        {
            return advice with
            {
                State = AdviceState.Unavailable,
                Reason = _keeper.Refusal ?? "The plan is not ready yet.",
            };
        }

        _sectionPlan = progress.IsStanding || _sectionPlan is null ? _keeper.Plan : _sectionPlan;
        return advice with
        {
            Guidance = guidance,
            DepartInS = progress.IsStanding ? Math.Max(progress.DepartureS - motion.TimeS, 0) : null,
            Energy = _sectionPlan is { } first
                ? new EnergyUse(_usedJ, first.EnergyAt(distanceM), first.EnergyAt(distanceM + guidance.Stop.InM))
                : null,
        };
    }

    private double? ExpectedS(int call) =>
        Journey is { } journey
        && _keeper.Fresh is { } plan
        && journey.DistanceM(call) <= plan.Problem.Waypoints[^1].DistanceM
            ? journey.DepartureS + plan.TimeAt(journey.DistanceM(call))
            : null;

    private bool IsTooClose(Orders orders)
    {
        if (
            _motion is not { } motion
            || _progress is not { IsLocated: true, NextStop: >= 0 } progress
            || _guidedCall < 0
        )
        {
            return false;
        }

        RestrictCommand added = orders.Restrictions[^1];
        TimeWindow valid = OrderDesk.Validity(added, TimeZoneInfo.Utc, motion.TimeS);
        TrainState state = new(progress.DistanceAt(motion.PositionM), motion.SpeedMps, 0);
        Route route = progress.Journey.RouteOn(_setup.Track, _conditions.Cautious.Train, [added.Restriction]);
        double stopM = progress.Journey.DistanceM(progress.NextStop);
        return valid.EarliestS < motion.TimeS + 15
            && valid.LatestS > motion.TimeS
            && stopM > state.DistanceM + 1
            && Supervisor.IsTooFast(route, state, stopM)
            && !Supervisor.IsTooFast(progress.Journey.RouteOn(_setup.Track, route.Train), state, stopM);
    }
}
