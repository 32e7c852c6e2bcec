using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.State;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

/// <summary>What was acknowledged is in force.</summary>
public sealed class AcknowledgedCommandTests : IDisposable
{
    private const double DayS = 86400;
    private static readonly RestrictCommand Slow = new("slow", new Restriction(0, 900, 10));
    private readonly Scratch _scratch = new();
    private Advisor _advisor = Valley.NewAdvisor();
    private double _nowS = -3000;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Through_any_commands_restarts_and_clock_jumps(int seed)
    {
        Random random = new(seed);
        Dictionary<string, (Restriction Zone, double UntilS)> restrictions = [];
        List<Command> sent = [];
        double adhesion = 1;
        double retimedS = 0;
        Stand(0);
        for (int step = 0; step < 40; step++)
        {
            // The clock may be days out while one thing happens, and then returns.
            double clockErrorS = random.NextDouble() < 0.3 ? DayS * new[] { -1, 1, 2, 400 }[random.Next(4)] : 0;
            Stand(clockErrorS);
            Act($"{step}", isClockRight: clockErrorS == 0);
            Advice advice = Stand(0);

            Route route = _advisor.Plan.Problem.Route;
            Assert.Equal(
                restrictions.Values.Where(each => each.UntilS > _nowS).Select(each => each.Zone).ToHashSet(),
                [.. route.Restrictions]
            );
            Assert.Equal(adhesion * Regional.FrictionBrakeN, route.Train.FrictionBrakeN);
            Assert.Equal(116 + retimedS, advice.Guidance.Value.Stop.DueS - ValleyDepartureS, 1e-3);
        }

        void Act(string id, bool isClockRight)
        {
            switch (random.Next(7))
            {
                case 0 or 1:
                    Restriction zone = new(200 + random.Next(1000), 1400, 10 + random.Next(10));
                    double untilS = random.NextDouble() < 0.5 ? 4 * 3600 : double.PositiveInfinity;
                    if (
                        Send(
                            new RestrictCommand(
                                id,
                                zone,
                                ValidUntil: double.IsFinite(untilS)
                                    ? WrittenTime.FromUnix(ValleyDepartureS + untilS)
                                    : null
                            ),
                            isClockRight
                        )
                    )
                    {
                        restrictions[id] = (zone, untilS);
                    }

                    break;
                case 2 when restrictions.Count > 0:
                    string lifted = restrictions.Keys.ElementAt(random.Next(restrictions.Count));
                    Assert.True(Send(new LiftCommand(id, lifted), isClockRight));
                    restrictions.Remove(lifted);
                    break;
                case 3:
                    adhesion = 0.6 + random.Next(5) / 10.0;
                    Assert.True(Send(new AdhesionCommand(id, adhesion), isClockRight));
                    break;
                case 4:
                    int byS = random.Next(1, 9);
                    Assert.True(Send(new RetimeCommand(id, 1650, byS), isClockRight));
                    retimedS += isClockRight ? byS : 0;
                    break;
                case 5 when isClockRight && sent.Count > 0:
                    Command earlier = sent[random.Next(sent.Count)];
                    Assert.True(_advisor.Order(earlier, Store).Accepted);
                    Assert.False(_advisor.Order(Slow with { Id = earlier.Id }, Store).Accepted);
                    break;
                default:
                    Restart();
                    break;
            }
        }

        bool Send(Command command, bool isClockRight)
        {
            bool isAccepted = _advisor.Order(command, Store).Accepted;
            if (isAccepted && isClockRight)
            {
                sent.Add(command);
            }

            return isAccepted;
        }
    }

    [Fact]
    public void A_command_that_has_been_considered_is_not_in_force_until_it_is_applied()
    {
        Stand(0);

        Decision decision = _advisor.Consider(Slow);
        Assert.Equal(80 / 3.6, Stand(0).LimitMps.Value, 0.01);
        _advisor.Apply(decision);
        Assert.Equal(10, Stand(0).LimitMps);
    }

    [Fact]
    public void A_restrictions_id_stays_in_use_however_many_commands_follow()
    {
        _advisor.Order(Slow);
        Enumerable.Range(0, 2100).ToList().ForEach(i => _advisor.Order(new AdhesionCommand($"{i}", 1)));

        Assert.False(_advisor.Order(new AdhesionCommand(Slow.Id, 0.5)).Accepted);
        Assert.Equal(2000, _advisor.Orders.Answers.Count);
    }

    [Fact]
    public void Restrictions_that_have_ended_make_room_for_new_ones()
    {
        Stand(0);
        WrittenTime soon = WrittenTime.FromUnix(ValleyDepartureS + _nowS + 3);
        Enumerable.Range(0, 200).ToList().ForEach(i => _advisor.Order(Slow with { Id = $"{i}", ValidUntil = soon }));

        Assert.False(_advisor.Order(Slow).Accepted);
        Stand(0);
        Assert.True(_advisor.Order(Slow).Accepted);
    }

    [Fact]
    public void A_timetable_for_the_next_journey_outlasts_a_restart_at_the_end_of_the_last()
    {
        Progress done = new(ValleyDepartureS, Call: 5, ArrivedS: ValleyDepartureS + 846, null, 0);
        _advisor.Advise(At(900, 11600, 0));
        Timetable back = new(
            [Row(11600) with { EarliestDeparture = Time(1200) }, Row(9100) with { LatestArrival = Time(1400) }],
            TimeZoneInfo.Utc
        );
        Assert.True(_advisor.Order(new TimetableCommand("back", back)).Accepted);

        _advisor = Valley.NewAdvisor(AdvisorMemory.Empty with { Orders = _advisor.Orders, Progress = done });
        _advisor.Order(Slow);

        Assert.Equal(200, _advisor.Advise(At(1000, 11600, 0)).DepartInS);

        static TimetableRow Row(double positionM) => new($"{positionM}", positionM, IsStop: true);

        static WrittenTime Time(double seconds) => WrittenTime.FromUnix(ValleyDepartureS + seconds);
    }

    [Fact]
    public void A_longer_journey_from_a_command_gives_way_to_the_usual_one_hours_after_its_end()
    {
        TimetableRow beyond = new("Orchard", 9100, IsStop: true);
        TimetableRow[] rows = [.. Valley.Timetable.Rows, beyond, beyond with { PositionM = 7400 }];
        _advisor.Order(new TimetableCommand("t", Valley.Timetable with { Rows = rows }));
        _advisor = Valley.NewAdvisor(
            _advisor.Memory with
            {
                Progress = new Progress(ValleyDepartureS, Call: 7, ValleyDepartureS + 1300, null, 0),
            }
        );

        Advice[] day = [.. Enumerable.Range(0, 600).Select(step => _advisor.Advise(At(1400 + 50 * step, 7400, 0)))];

        Assert.Equal(AdviceState.Arrived, day[0].State);
        Assert.Equal(6, _advisor.Journey.Calls.Count);
    }

    [Fact]
    public void A_new_time_that_comes_before_the_days_first_sample_outlasts_a_restart()
    {
        Progress yesterday = new(ValleyDepartureS - DayS, Call: 5, ArrivedS: ValleyDepartureS - DayS + 846, null, 0);
        foreach (Command command in new Command[] { new RetimeCommand("a", 1650, 9), Slow })
        {
            _advisor = Valley.NewAdvisor(AdvisorMemory.Empty with { Orders = _advisor.Orders, Progress = yesterday });
            _advisor.Order(command);
        }

        Assert.Equal(ValleyDepartureS + 125, Stand(0).Guidance?.Stop.DueS);
    }

    [Fact]
    public void A_clock_time_that_came_before_the_first_sample_ends_a_restriction_once()
    {
        _advisor.Order(Slow with { ValidUntil = new WrittenTime(null, 7.2 * 3600, 0) });

        double[] limitsKmh = [.. Enumerable.Range(0, 60).Select(_ => Math.Round(3.6 * Stand(0).LimitMps.Value))];

        Assert.Equal((36, 80), (limitsKmh[0], limitsKmh[^1]));
    }

    [Fact]
    public void Times_without_an_offset_are_local_even_before_there_is_a_timetable()
    {
        AdvisorSetup setup = Valley.Setup() with
        {
            Timetable = null,
            Zone = TimeZoneInfo.CreateCustomTimeZone("East", TimeSpan.FromHours(1), "", ""),
        };
        _advisor = new Advisor(setup, new DirectPlanSource(Planners.CreateOptimal()));
        Stand(0);

        _advisor.Order(
            Slow with
            {
                ValidFrom = new WrittenTime(null, 8 * 3600, null),
                ValidUntil = new WrittenTime(null, 8.5 * 3600, null),
            }
        );
        _advisor.Order(new TimetableCommand("t", Valley.Timetable));

        Assert.Equal(10, Stand(0).LimitMps);
    }

    private void Store(Orders orders) => StateFiles.WriteOrders(_scratch["orders.json"], 1, orders);

    private void Restart()
    {
        Orders stored = File.Exists(_scratch["orders.json"])
            ? StateFiles.ReadOrders(_scratch["orders.json"], 1)
            : Orders.None;
        _advisor = Valley.NewAdvisor(_advisor.Memory with { Orders = stored, RestingM = null });
    }

    /// <summary>The train stands at its first stop for long enough that a new clock is believed.</summary>
    private Advice Stand(double clockErrorS) =>
        Enumerable.Range(0, 6).Select(_ => _advisor.Advise(At(++_nowS + clockErrorS, 0, 0))).ToArray()[^1];
}
