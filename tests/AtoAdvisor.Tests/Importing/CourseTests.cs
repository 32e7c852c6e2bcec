using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Timetables;

namespace AtoAdvisor.Tests.Importing;

/// <summary>Curves, reversals, and shapes that say less than the map.</summary>
public sealed class CourseTests : MapRig
{
    /// <summary>A street corner of 33 m radius at 600 m.</summary>
    private static readonly (double EastM, double NorthM)[] Corner =
    [
        (0, 0),
        .. Enumerable
            .Range(0, 9)
            .Select(i => (600 + 33 * Math.Sin(i * Math.PI / 16), 33 - 33 * Math.Cos(i * Math.PI / 16))),
        (633, 600),
    ];

    [Theory]
    [InlineData("", 20)]
    [InlineData("maxspeed=35", 35)]
    public void Only_an_assumed_limit_is_capped_in_a_curve(string tags, double kmh)
    {
        Tables["routes"] = Tables["routes"].Replace("East line,2", "East line,0");
        Tables["stops"] = Stops((0, 0), (300, 0), (633, 600));
        Tables["shapes"] = Shape(Corner);
        string[] nodes = [.. Corner.Select((at, i) => Node(i, at.EastM, at.NorthM))];
        string map = Map([.. nodes, Way(20, [.. Enumerable.Range(0, Corner.Length)], $"railway=tram|{tags}")]);

        Imported(Feed(), map, "--trip", "t", "--limit", "35");

        Assert.Equal([35, kmh, 35], new[] { 500.0, 626, 800 }.Select(atM => LimitKmh(atM)));
    }

    [Fact]
    public void A_shape_that_only_joins_the_stops_gives_way_to_the_maps_route()
    {
        Tables["shapes"] = Shape((0, 0), (1000, 25), (2000, 12.5), (3000, 0));
        string[] bend = [Node(1, 0), Node(2, 1000), Node(3, 2000, 750), Node(4, 3000), Way(11, [4, 3, 2, 1])];
        Imported(Feed(), Map([.. bend, Route([], [11])]), "--trip", "t");
        Assert.Equal(3500, StopsM[^1]);
    }

    [Theory]
    [InlineData(1000, 0)]
    [InlineData(1000, 4)]
    [InlineData(1080, 0)]
    public void A_trip_that_reverses_over_its_own_rails_is_followed_by_gnss(double buffersM, double asideM)
    {
        Tables["stops"] = Stops((0, 0), (1000, 0), (200, asideM));
        Tables["shapes"] = Shape((0, 0), (500, 0), (buffersM, 0), (600, asideM), (200, asideM));
        Imported(Feed(), "--trip", "t").Refuses(0, "turns back at B");
        Assert.Equal([0, 1000, 1800], StopsM);

        Timetable timetable = TimetableFile.Read(TimetablePath, Track, TimeZoneInfo.Utc, null);
        Advisor advisor = new(
            new AdvisorSetup(Track, Railway.Regional, timetable),
            new DirectPlanSource(Planners.CreateOptimal())
        );
        double leavesS = timetable.Near(Timetable.AnyDayS).DepartureS;
        Random noise = new(1);
        for (int second = -20; second < 250; second++)
        {
            (double outM, double outMps) = Run(second, 1000, 100);
            (double backM, double backMps) = Run(second - 130, 800, 120);
            GnssFix fix = new(
                0.5 + ((backM > 0 ? asideM : 0) + 4 * noise.NextDouble() - 2) / NorthM,
                10.5 + (outM - backM + 4 * noise.NextDouble() - 2) / EastM
            );

            Advice advice = advisor.Advise(new Sample(leavesS + second) { Gnss = fix, SpeedMps = outMps + backMps });

            if (second > 0)
            {
                Assert.True(advice.State != AdviceState.Unavailable, $"{second} s: {advice.Reason}");
                Assert.Equal(outM + backM, advice.Motion.Value.PositionM, 10.0);
            }
        }
    }

    /// <summary>From a stand to a stand.</summary>
    private static (double RunM, double SpeedMps) Run(double sinceS, double lengthM, double timeS)
    {
        double angle = Math.PI * Math.Clamp(sinceS / timeS, 0, 1);
        return (lengthM * (1 - Math.Cos(angle)) / 2, Math.Round(lengthM * Math.PI / (2 * timeS) * Math.Sin(angle), 2));
    }
}
