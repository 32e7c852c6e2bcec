using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.HilSim.Sfera;

namespace AtoAdvisor.HilSim;

/// <summary>
/// Runs a scenario: the sensors go to the advisor, the advice to the driver, the driver's handling to the train, and
/// the truth to the judge.
/// </summary>
public sealed class Simulation
{
    public const double BeforeDepartureS = 10;
    private const double AfterArrivalS = 5;

    // Between two trips of a block, a train stands at least this long. One that is moved takes this long.
    private const double TurnRoundS = 20;
    private const double MovingS = 60;
    private const double LongestRunOnS = 300;
    private const double TraceStepS = 0.99;

    // The run is given up after this long on one section, or at a stand for longer than any event can hold a train.
    private const double LongestSectionS = 6 * 3600;
    private const double LongestIdleS = 3700;

    // Samples that look for a service begin so far back, and come so close, that they do not run into the journey's.
    private const double HailFromS = 3;
    private const double HailStepS = 0.02;
    private readonly IAdvisorLink? _link;
    private readonly Truth _truth;
    private readonly SimulatedSensors _sensors;
    private readonly Judge _judge;
    private readonly EventPlayer _events;
    private readonly double _judgedFromS;
    private SeenAdvice? _latest;

    /// <param name="link">Null runs without an advisor, for a driver who ignores it anyway.</param>
    /// <param name="nearS">Picks the day of a timetable that has no dates.</param>
    public Simulation(Scenario scenario, IAdvisorLink? link, double nearS = Timetable.AnyDayS)
        : this(scenario, link, nearS, BeforeDepartureS) { }

    /// <param name="beforeDepartureS">How long before its departure the run begins.</param>
    public Simulation(Scenario scenario, IAdvisorLink? link, double nearS, double beforeDepartureS)
        : this(scenario, link, nearS, beforeDepartureS, before: null) { }

    /// <summary>One trip of a block.</summary>
    /// <param name="before">That of the trip before, once it has been run.</param>
    public Simulation(Scenario trip, IAdvisorLink link, Simulation? before)
        : this(trip, link, Timetable.AnyDayS, BeforeDepartureS, before) { }

    /// <summary>On a network the train stands for a while before the run begins, and that is not judged.</summary>
    public Simulation(Scenario scenario, IAdvisorLink? link, double nearS, double beforeDepartureS, Simulation? before)
    {
        Journey journey = scenario.Timetable.Near(nearS);
        double waitS = scenario.Trip is not null && link is not (null or DirectLink) ? TurnRoundS : 0;
        _link = link;
        _truth = before is null
            ? new Truth(scenario, journey, journey.DepartureS - beforeDepartureS - waitS)
            : Following(scenario, journey, before._truth);
        _judgedFromS = Math.Max(journey.DepartureS - beforeDepartureS, _truth.NowS + waitS);
        _sensors = new SimulatedSensors(_truth, before?._sensors);
        _judge = new Judge(_truth);
        _events = new EventPlayer(_truth, _sensors, link, _judge);
    }

    /// <summary>Simulated seconds for each real one. Null is as fast as the advisor answers.</summary>
    public double? Speed { get; init; }

    /// <summary>In place of <see cref="Speed"/>, one that may change on the way.</summary>
    public Func<double?>? Pace { get; init; }

    /// <summary>With it, a real person drives in place of the scenario's driver.</summary>
    public Controller? Controller { get; init; }

    /// <summary>Gives the next command that someone else has sent to the advisor, or null.</summary>
    public Func<string?>? Overheard { get; init; }

    /// <summary>Ends the run where it is.</summary>
    public Func<bool>? IsGivenUp { get; init; }

    /// <summary>Hears the verdict so far, at each arrival.</summary>
    public Action<Verdict>? Arrived { get; init; }

    /// <summary>Hears every sample's truth and the advice in force.</summary>
    public Action<TracePoint, SeenAdvice?>? Watcher { get; init; }

    /// <summary>Hears every sample as it is sent.</summary>
    public Action<Sample>? Sampled { get; init; }

    /// <summary>Replaces the driver's own way of braking by eye.</summary>
    internal BrakingHabit? Habit { get; init; }

    public Verdict Run(CancellationToken cancellation = default)
    {
        (_link as SimulatedGround)?.Issue(_truth);
        AwaitAdvisor(cancellation);
        Pacer pace = new(cancellation);
        while (_truth.NowS < _judgedFromS && IsGivenUp?.Invoke() != true)
        {
            StandOneSample(pace, Pace?.Invoke() ?? Speed);
        }

        Driver driver = new(_truth, Habit, Controller);
        while (!_truth.Timetable.IsCompleted)
        {
            if (!DriveSection(driver, pace))
            {
                _judge.NoteStranding();
                return _judge.Verdict;
            }

            _judge.NoteArrival();
            RunOnToSignal(driver, pace);
            _truth.Arrive();
            driver.Arrive();
            Arrived?.Invoke(_judge.Verdict);
        }

        for (double untilS = _truth.NowS + AfterArrivalS; _truth.NowS < untilS; )
        {
            Exchange(driver);
            _truth.Step(wantedMps2: null, _sensors.StepS);
        }

        return _judge.Verdict;
    }

    /// <summary>
    /// After the run, the sensors go on in real time for as long as is wanted. Nothing of it is judged.
    /// </summary>
    public void Stand(Func<bool> goesOn, CancellationToken cancellation)
    {
        Pacer pace = new(cancellation);
        while (goesOn())
        {
            StandOneSample(pace, speed: 1);
        }
    }

    private static Truth Following(Scenario trip, Journey journey, Truth before)
    {
        Inheritance inherited = Inheritance.Of(before, trip);
        double movedS = Math.Max(before.NowS + MovingS, journey.DepartureS - MovingS);
        return new Truth(trip with { Inherited = inherited }, journey, inherited.IsMoved ? movedS : before.NowS);
    }

    private void StandOneSample(Pacer pace, double? speed)
    {
        pace.WaitFor(_truth.NowS, speed);
        Sample sample = _sensors.Read(_truth.NowS, doorsOpen: true);
        _latest = _link?.Exchange(sample, expectsAnswer: true) ?? _latest;
        _truth.Step(wantedMps2: null, _sensors.StepS);
    }

    /// <summary>Gives a service that is still starting the time to answer, before the run begins.</summary>
    private void AwaitAdvisor(CancellationToken cancellation)
    {
        if (_link is null or DirectLink or NetworkLink || _truth.Scenario.Inherited is not null)
        {
            return;
        }

        for (double timeS = _truth.NowS - HailFromS; timeS < _truth.NowS - HailStepS; timeS += HailStepS)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_link.Exchange(_sensors.Read(timeS, doorsOpen: true), expectsAnswer: true) is not null)
            {
                return;
            }
        }
    }

    /// <returns>Whether the train got to its next stop.</returns>
    private bool DriveSection(Driver driver, Pacer pace)
    {
        _judge.BeginSection();
        double endS = _truth.NowS + LongestSectionS;
        while (!_truth.HasReachedStop)
        {
            if (_truth.NowS > endS || _judge.IdleS > LongestIdleS || IsGivenUp?.Invoke() == true)
            {
                return false;
            }

            DriveOneSample(driver, pace);
        }

        return true;
    }

    /// <summary>A train that ends its journey at speed must still stop before a signal that stands beyond.</summary>
    private void RunOnToSignal(Driver driver, Pacer pace)
    {
        double endS = _truth.NowS + LongestRunOnS;
        while (_truth.Train.SpeedMps > 0 && _truth.SignalAhead is not null && _truth.NowS < endS)
        {
            DriveOneSample(driver, pace);
        }
    }

    private void DriveOneSample(Driver driver, Pacer pace)
    {
        pace.WaitFor(_truth.NowS, Pace?.Invoke() ?? Speed);
        while (Overheard?.Invoke() is { } command)
        {
            _events.Overhear(command);
        }

        _events.Play();
        Exchange(driver);
        MoveUntilNextSample(driver);
    }

    private void MoveUntilNextSample(Driver driver)
    {
        int steps = (int)Math.Round(_sensors.StepS / SimulatedTrain.StepS);
        for (int step = 0; step < steps; step++)
        {
            double? wantedMps2 = driver.Decide(SimulatedTrain.StepS);
            if (_truth.Lasts(Happening.Hold))
            {
                wantedMps2 = -_truth.Train.DecelerationMps2(BrakingHabit.Reserves.Share);
            }

            _truth.Step(wantedMps2, SimulatedTrain.StepS);
            _judge.NoteStep(driver.Follows, SimulatedTrain.StepS);
        }
    }

    private void Exchange(Driver driver)
    {
        if (_link is null && Sampled is null)
        {
            Record(inForce: null);
            return;
        }

        bool doorsOpen = !_truth.HasLeft && (_truth.Timetable.IsCompleted || !_truth.MayLeave);
        Sample sample = _sensors.Read(_truth.NowS + _truth.SizeOf(Happening.ClockGlitch), doorsOpen);
        Sampled?.Invoke(sample);
        if (_link is not null)
        {
            bool isSilent = _truth.Lasts(Happening.Silence);
            bool expectsAnswer = !isSilent && !_truth.Lasts(Happening.ClockGlitch);
            SeenAdvice? received = _link.Exchange(isSilent ? null : sample, expectsAnswer);
            _latest = received ?? _latest;
            _judge.NoteExchange(received, _latest, _sensors.StepS);
            if (received is not null)
            {
                driver.Show(received);
            }
        }

        Record(_latest?.HoldsAt(_truth.NowS) == true ? _latest : null);
    }

    private void Record(SeenAdvice? inForce)
    {
        SimulatedTrain train = _truth.Train;
        SeenAdvice? running = inForce is { IsRunning: true } ? inForce : null;
        TracePoint point = new(
            _truth.NowS - _truth.ZeroS,
            train.TravelledM,
            train.SpeedMps,
            train.LimitMps,
            running?.TargetMps,
            running?.Regime,
            train.EnergyJ
        );
        List<TracePoint> trace = _judge.Verdict.Trace;
        if (trace.Count == 0 || point.TimeS - trace[^1].TimeS > TraceStepS)
        {
            trace.Add(point);
        }

        Watcher?.Invoke(point, inForce);
    }
}
