using System.Diagnostics;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sensors;

namespace AtoAdvisor.HilSim;

/// <summary>Runs a scenario: sensors to the advisor, advice to the driver, the driver to the train, and the truth to the verdict.</summary>
public sealed class Simulation
{
    public const double BeforeDepartureS = 10;
    private const double PhysicsStepS = 0.025;
    private const double AtStopM = 12;
    private const double LongestSectionS = 6 * 3600;

    // After a lapse, the driver is still undoing it for a while.
    private const double SettlingS = 8;
    private readonly Scenario _scenario;
    private readonly IAdvisorLink? _link;
    private readonly Journey _journey;
    private readonly Line _line;
    private readonly SimulatedTrain _train;
    private readonly SimulatedSensors _sensors;
    private readonly EventPlayer _events;
    private readonly Verdict _verdict;
    private readonly Random _lapses;
    private double _nowS;
    private double _strayedS = double.NegativeInfinity;
    private SeenAdvice? _advice;
    private (string? Regime, double TargetMps) _counted;

    /// <param name="link">Null runs without an advisor, for a driver who ignores it anyway.</param>
    /// <param name="nearS">Picks the day of a timetable that has no dates.</param>
    public Simulation(Scenario scenario, IAdvisorLink? link, double nearS = Timetable.AnyDayS)
    {
        (_scenario, _link, _journey, _line) = (
            scenario,
            link,
            scenario.Timetable.Near(nearS),
            new Line(scenario.Track)
        );
        (_verdict, _lapses, _nowS) = (
            new Verdict(scenario),
            new Random(scenario.Seed + 1),
            _journey.DepartureS - BeforeDepartureS
        );
        _train = new SimulatedTrain(scenario.Train, _line, scenario.Hidden, _journey.Calls[0].PositionM)
        {
            Load = scenario.Load,
        };
        _events = new EventPlayer(scenario, _train, _line, link!, _verdict);
        _sensors = new SimulatedSensors(scenario, _train, _line, _events.Lasting);
    }

    /// <summary>Simulated seconds for each real one. Null is as fast as the advisor answers.</summary>
    public double? Speed { get; init; }

    /// <summary>Hears every sample's truth and the advice in force.</summary>
    public Action<TracePoint, SeenAdvice?>? Watcher { get; init; }

    /// <summary>Hears every sample as it is sent.</summary>
    public Action<Sample>? Sampled { get; init; }

    public Verdict Run(CancellationToken cancellation = default)
    {
        // The train stays at its first stop until the advisor is there.
        for (
            int tries = 0;
            _link is not (null or DirectLink)
                && _link.Exchange(_sensors.Read(_nowS - 3 + 0.02 * tries, doorsOpen: true), expectsAnswer: true)
                    is null;
            tries++
        )
        {
            cancellation.ThrowIfCancellationRequested();
        }

        (long began, double beganS, double arrivedS) = (Stopwatch.GetTimestamp(), _nowS, double.NegativeInfinity);
        for (int call = 0, next; (next = _journey.StopAfter(call)) >= 0; call = next)
        {
            double leavesS = Math.Max(
                _journey.Calls[call].Departure.EarliestS,
                arrivedS + _journey.Calls[call].MinDwellS
            );
            if (RunSection(call, next, leavesS, Pace) is not { } arrival)
            {
                _verdict.Breaches.Add($"the train never reaches {_journey.Calls[next].Name}");
                break;
            }

            _verdict.Arrivals.Add(arrival);
            arrivedS = arrival.TimeS;
        }

        for (double untilS = _nowS + 5; _nowS < untilS; _nowS += _sensors.StepS)
        {
            _train.Step(null, _sensors.StepS);
            Exchange(doorsOpen: true, null);
        }

        return _verdict;

        void Pace()
        {
            cancellation.ThrowIfCancellationRequested();
            if (
                TimeSpan.FromSeconds((_nowS - beganS) / Speed ?? 0) - Stopwatch.GetElapsedTime(began) is
                { Ticks: > 0 } ahead
            )
            {
                cancellation.WaitHandle.WaitOne(ahead);
            }
        }
    }

    private Arrival? RunSection(int call, int next, double leavesS, Action pace)
    {
        (Call stop, double startJ, double startM, int section) = (
            _journey.Calls[next],
            _train.EnergyJ,
            _train.TravelledM,
            _verdict.Arrivals.Count
        );
        _train.Sign = Math.Sign(stop.PositionM - _journey.Calls[call].PositionM);
        Driver driver = new(_train, _scenario.Driver == DriverKind.Ato ? 0 : _scenario.ReactionS)
        {
            SteadyMps =
                _scenario.Driver != DriverKind.Ignores ? null
                : _scenario.SteadyMps.Count == 0 ? double.PositiveInfinity
                : _scenario.SteadyMps[Math.Min(section, _scenario.SteadyMps.Count - 1)],
        };
        (Upset upset, double leftS, double movedS, double? dueS) = (
            UpsetNow(next),
            _nowS,
            _nowS,
            double.IsFinite(stop.Arrival.LatestS) ? stop.Arrival.LatestS : null
        );
        for (double endS = _nowS + LongestSectionS; _nowS < endS && _nowS < Math.Max(movedS, leavesS) + 3700; )
        {
            pace();
            Lapse();
            bool isDisturbed = _events.Play(_nowS, _journey.DepartureS),
                hasLeft = _train.TravelledM > startM;
            driver.IgnoresUntilS = _events.Lasting(Happening.Ignore) is null ? 0 : _nowS + _sensors.StepS;
            Exchange(!hasLeft && _nowS < leavesS - 1e-6, driver);
            (upset, dueS) = (
                isDisturbed || !hasLeft ? UpsetNow(next) : upset,
                _advice?.Stop == stop.Name ? _advice.DueS : dueS
            );
            for (double untilS = _nowS + _sensors.StepS; _nowS < untilS - 1e-4; _nowS += PhysicsStepS)
            {
                double? wantedMps2 = driver.Decide(_nowS, stop.PositionM, _nowS >= leavesS);
                _train.Step(
                    _events.Lasting(Happening.Hold) is null ? wantedMps2 : -0.9 * _train.BrakingMps2(_train.PositionM),
                    PhysicsStepS
                );
                (leftS, movedS) = (
                    _train.TravelledM > startM ? leftS : _nowS,
                    _train.SpeedMps > 0 ? _nowS + PhysicsStepS : movedS
                );
                Judge(driver);
            }

            _nowS = Math.Round(_nowS, 3);
            double beyondM = _train.Sign * (_train.PositionM - stop.PositionM);
            if (_train.SpeedMps == 0 && beyondM > -AtStopM && _train.TravelledM > startM)
            {
                return new Arrival(
                    stop.Name,
                    next,
                    movedS,
                    movedS - leftS,
                    movedS - dueS,
                    beyondM,
                    _train.EnergyJ - startJ,
                    upset
                );
            }
        }

        return null;
    }

    private Upset UpsetNow(int next) =>
        new(
            new TrainState(
                _journey.DistanceM(next) - _train.Sign * (_journey.Calls[next].PositionM - _train.PositionM),
                _train.SpeedMps,
                _nowS
            ),
            [.. _line.Restrictions.Values],
            _train.Load,
            _train.Adhesion
        );

    private void Lapse()
    {
        const double EveryS = 150;
        if (
            _scenario.Driver == DriverKind.Inattentive
            && _train.SpeedMps > 3
            && _lapses.NextDouble() < _sensors.StepS / EveryS
        )
        {
            _events.Add(new ScenarioEvent(Happening.Ignore, ForS: 5 + 15 * _lapses.NextDouble()));
        }
    }

    private void Exchange(bool doorsOpen, Driver? driver)
    {
        double glitchS = _events.TakeClockGlitchS();
        Sample sample = _sensors.Read(_nowS + glitchS, doorsOpen);
        bool isSilent = _events.Lasting(Happening.Silence) is not null;
        Sampled?.Invoke(sample);
        if (_link?.Exchange(isSilent ? null : sample, expectsAnswer: !isSilent && glitchS == 0) is { } advice)
        {
            // Out of lockstep, the advice may answer an earlier sample.
            driver?.Show(advice, _nowS, _train.TravelledM - _train.SpeedMps * Math.Clamp(_nowS - advice.TimeS, 0, 2));
            Inspect(_advice = advice, Math.Abs(advice.TimeS - _nowS) < 0.002);
        }

        bool isValid = _advice is { State: not "unavailable" } && _nowS - _advice.TimeS <= 2;
        _verdict.WasWithdrawn |= !isValid && _train.SpeedMps > 0 && _link is not null;
        TracePoint point = new(
            _nowS - _journey.DepartureS,
            _train.TravelledM,
            _train.SpeedMps,
            _train.LimitMps,
            isValid && _advice!.IsRunning ? _advice.TargetMps : null,
            isValid && _advice!.IsRunning ? _advice.Regime : null,
            _train.EnergyJ
        );
        if (_verdict.Trace.Count == 0 || point.TimeS - _verdict.Trace[^1].TimeS > 0.99)
        {
            _verdict.Trace.Add(point);
        }

        Watcher?.Invoke(point, isValid ? _advice : null);
    }

    private void Inspect(SeenAdvice advice, bool isCurrent)
    {
        if (!advice.IsRunning)
        {
            return;
        }

        if (
            advice.Regime != _counted.Regime
            || (advice.Regime == "cruise" && Math.Abs(advice.TargetMps - _counted.TargetMps) > 2 / 3.6)
        )
        {
            (_verdict.Changes, _counted) = (_verdict.Changes + 1, (advice.Regime, advice.TargetMps));
        }

        const string Breach = "a target is above the limit in force";
        _verdict.PositionErrorM = isCurrent
            ? Math.Max(_verdict.PositionErrorM, Math.Abs(advice.PositionM - _train.PositionM ?? 0))
            : _verdict.PositionErrorM;
        if (
            isCurrent
            && advice.TargetMps
                > Math.Max(_train.LimitAt(_train.PositionM - 1), _train.LimitAt(_train.PositionM + 1)) + 0.01
            && !_verdict.Breaches.Contains(Breach)
        )
        {
            _verdict.Breaches.Add(Breach);
        }
    }

    private void Judge(Driver driver)
    {
        double overKmh = 3.6 * (_train.SpeedMps - _train.LimitMps);
        _strayedS = driver.Follows ? _strayedS : _nowS;
        _events.ExcusesOverspeed &= overKmh > 0 || _advice?.Regime == "brake";
        _verdict.OverspeedKmh =
            _nowS - _strayedS > SettlingS && !_events.ExcusesOverspeed
                ? Math.Max(_verdict.OverspeedKmh, overKmh)
                : _verdict.OverspeedKmh;
    }
}
