using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

/// <summary>
/// A train moves at random about a line that it works there and back, with restarts and commands. What should hold of
/// the authority is worked out here from its true position alone.
/// </summary>
public class AuthorityPropertyTests
{
    private const double LengthM = 2400;
    private const double NearM = 3;
    private static readonly Scenario Shuttle = MakeShuttle();

    [Fact]
    public void Whatever_the_train_does_the_advice_never_leads_past_the_end_of_its_authority()
    {
        Walk[] walks = [.. Enumerable.Range(1, 30).Select(seed => new Walk(seed))];

        Array.ForEach(walks, walk => walk.Run());

        // Each part of the property must have been put to the test.
        Assert.All(
            [
                walks.Sum(walk => walk.Ahead),
                walks.Sum(walk => walk.Past),
                walks.Sum(walk => walk.Returns),
                walks.Sum(walk => walk.LeftBehind),
            ],
            count => Assert.True(count >= 5, $"{count}")
        );
    }

    private static Scenario MakeShuttle()
    {
        Track track = Line(LengthM, 60);
        TimetableRow[] stops = Timetabling.StopsOf(track, Direction.Along);
        return new Scenario(
            "Shuttle",
            track,
            Ideal,
            Timetabling.Through(track, Ideal, 0.1, [.. stops, .. stops, stops[0]])
        );
    }

    private sealed class Walk(int seed)
    {
        private readonly Random _random = new(seed);
        private Advisor _advisor = Shuttle.NewAdvisor();
        private double _timeS;
        private double _positionM;
        private (double EndM, int Sign)? _red;
        private bool _wasPast;
        private int _commands;

        public int Ahead { get; private set; }

        public int Past { get; private set; }

        public int Returns { get; private set; }

        public int LeftBehind { get; private set; }

        public void Run()
        {
            MoveTo(200);
            for (int step = 0; step < 14; step++)
            {
                Action[] choices =
                [
                    Authorise,
                    Authorise,
                    Restart,
                    OrderSomethingElse,
                    Wander,
                    Wander,
                    Approach,
                    OverrunAndSetBack,
                ];
                choices[_random.Next(choices.Length)]();
            }
        }

        private double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());

        private void Wander() => MoveTo(_positionM + Between(-400, 600));

        private void Approach() => MoveTo((_red?.EndM ?? _positionM) + Between(-60, 60));

        private void OverrunAndSetBack()
        {
            (double endM, int sign) = _red ?? (_positionM, 1);
            MoveTo(endM + sign * Between(5, 100));
            MoveTo(endM - sign * Between(20, 60));
            MoveTo(endM - sign * 10);
        }

        private void Restart()
        {
            _advisor = Shuttle.NewAdvisor(_advisor.Memory);
            Report(speedMps: 0);
        }

        private void Authorise()
        {
            int sign = _random.Next(3) > 0 ? 1 : -1;
            double endM = Math.Round(_positionM + sign * Between(20, 400));
            _red = _random.Next(6) > 0 && endM is > 0 and < LengthM ? (endM, sign) : null;
            _wasPast = false;
            Assert.True(
                _advisor
                    .Order(new AuthorityCommand($"{++_commands}", _red is null ? null : new Authority(endM)))
                    .Accepted
            );
            Report(speedMps: 0);
        }

        private void OrderSomethingElse()
        {
            string id = $"{++_commands}";
            Command[] commands =
            [
                new RetimeCommand(id, LengthM, ByS: 20),
                new AdhesionCommand(id, Between(0.6, 1)),
                new DriverCommand(id, DriverType.Ato),
                new TimetableCommand(id, Shuttle.Timetable),
            ];
            _advisor.Order(commands[_random.Next(commands.Length)]);
            Report(speedMps: 0);
        }

        /// <summary>From a stand to a stand, at one rate up and down.</summary>
        private void MoveTo(double toM)
        {
            double fromM = _positionM;
            double lengthM = Math.Clamp(toM, 0, LengthM) - fromM;
            int seconds = 2 * (int)Math.Ceiling(Math.Sqrt(Math.Abs(lengthM) / Between(0.2, 0.8)) + 1);
            for (int second = 1; second <= seconds; second++)
            {
                double share = (double)second / seconds;
                double fromEnd = Math.Min(share, 1 - share);
                _positionM = fromM + lengthM * (share < 0.5 ? 2 * fromEnd * fromEnd : 1 - 2 * fromEnd * fromEnd);
                Report(4 * Math.Abs(lengthM) * fromEnd / seconds);
            }

            Report(speedMps: 0);
        }

        private void Report(double speedMps)
        {
            Advice advice = _advisor.Advise(
                new(Timetable.AnyDayS + ++_timeS) { PositionM = _positionM, SpeedMps = speedMps }
            );
            string place = $"seed {seed}, {_timeS} s, {_positionM:F0} m, {_red}: {advice}";
            if (_red is not var (endM, sign))
            {
                Assert.True(advice.Guidance?.Signal is null && advice.Reason?.Contains("signal") != true, place);
                return;
            }

            // Just after a start, the advisor cannot know yet which way the train goes, and says so.
            double doubtM = NearM + 6 * (advice.Motion?.PositionSigmaM ?? 0);
            double pastM = sign * (_positionM - endM);
            if (pastM >= 300 - NearM)
            {
                // The advisor's own 300 m may end a sample sooner or later, so the next command settles it.
                LeftBehind++;
                _red = null;
                _advisor.Order(new AuthorityCommand($"{++_commands}", null));
            }
            else if (pastM > doubtM)
            {
                Past++;
                _wasPast = true;
                Assert.True(advice.State == AdviceState.Unavailable, place);
            }
            else if (pastM < -doubtM && advice.Guidance is { } guidance && guidance.Stop.Name == (sign > 0 ? "B" : "A"))
            {
                Ahead++;
                Returns += _wasPast ? 1 : 0;
                _wasPast = false;
                Assert.True(Math.Abs(guidance.Signal?.InM + pastM ?? double.NaN) < doubtM, place);

                // No target is higher than the full brakes could take off before the signal.
                Assert.True(guidance.TargetSpeedMps <= Math.Sqrt(-2 * pastM) || guidance.Regime == Regime.Coast, place);
            }
        }
    }
}
