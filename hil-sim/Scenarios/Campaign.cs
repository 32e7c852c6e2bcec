using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;

namespace AtoAdvisor.HilSim.Scenarios;

/// <param name="Keepable">Arrivals that could still be made on time after their section's last upset.</param>
/// <param name="Kept">Those within 2 s for the ATO, and within 5 s for a person.</param>
public sealed record DriverTally(
    DriverKind Driver,
    int Journeys,
    int Keepable,
    int Kept,
    double WorstOverspeedKmh,
    double WorstStopErrorM,
    double ChangesPerSection
);

/// <summary>Many seeded journeys on one line, with random delays, restrictions, drivers and loads.</summary>
public static class Campaign
{
    public static Scenario Draw(Scenario line, int seed, double lightest, double heaviest)
    {
        Random random = new(seed);
        Journey journey = line.Timetable.Near(Timetable.AnyDayS);
        List<ScenarioEvent> events = [];
        for (int call = 0, next; (next = journey.StopAfter(call)) >= 0; call = next)
        {
            (double fromM, double lengthM, int sign) = (
                journey.DistanceM(call),
                journey.DistanceM(next) - journey.DistanceM(call),
                Math.Sign(journey.Calls[next].PositionM - journey.Calls[call].PositionM)
            );
            double zoneM = journey.Calls[call].PositionM + sign * lengthM * Between(0.35, 0.8);
            ScenarioEvent[] possible =
            [
                new(
                    Happening.Hold,
                    AtS: journey.Calls[call].Departure.EarliestS - journey.DepartureS - 1,
                    ForS: Between(5, 25)
                ),
                new(
                    Happening.Command,
                    fromM + lengthM * Between(0, 0.15),
                    Command: $$"""{"id":"slow-{{call}}","type":"restrict","from_m":{{zoneM:F0}},"to_m":{{zoneM + Between(30, 200):F0}},"speed_kmh":{{Between(30, 65):F0}}}"""
                ),
                new(
                    Happening.Command,
                    fromM + lengthM * Between(0.03, 0.4),
                    Command: $$"""{"id":"retime-{{call}}","type":"retime","stop":{{System.Text.Json.JsonSerializer.Serialize(journey.Calls[next].Name)}},"by_s":{{Between(-8, 30):F0}}}"""
                ),
            ];
            events.AddRange(possible.Where(_ => random.NextDouble() < 0.2));
        }

        return line with
        {
            Name = $"{line.Name}, seed {seed}",
            Seed = seed,
            Driver = (DriverKind)(seed % 3),
            Load = Between(lightest, heaviest),
            Events = events,
            Expect = new Expectations { MostOverspeedKmh = 0 },
        };

        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
    }

    public static Verdict[] Run(
        Scenario line,
        int journeys,
        double lightest,
        double heaviest,
        Action<double> progress,
        CancellationToken cancellation = default
    )
    {
        var verdicts = new Verdict[journeys];
        int done = 0;
        Parallel.For(0, journeys, new ParallelOptions { CancellationToken = cancellation }, i =>
        {
            Scenario drawn = Draw(line, line.Seed + i, lightest, heaviest);
            verdicts[i] = new Simulation(
                drawn,
                new DirectLink(new AdvisorSetup(line.Track, line.Train, line.Timetable))
            ).Run();
            verdicts[i].Trace.Clear();
            progress((double)Interlocked.Increment(ref done) / journeys);
        });
        return verdicts;
    }

    public static DriverTally[] Tally(IEnumerable<Verdict> verdicts) =>
        [
            .. verdicts
                .GroupBy(verdict => verdict.Scenario.Driver)
                .OrderBy(group => group.Key)
                .Select(group =>
                {
                    Arrival[] keepable =
                    [
                        .. group.SelectMany(verdict =>
                            verdict.Arrivals.Where(arrival => CouldBeKept(verdict.Scenario, arrival))
                        ),
                    ];
                    return new DriverTally(
                        group.Key,
                        group.Count(),
                        keepable.Length,
                        keepable.Count(arrival =>
                            Math.Abs(arrival.LateS ?? 0) <= (group.Key == DriverKind.Ato ? 2 : 5)
                        ),
                        group.Max(verdict => verdict.OverspeedKmh),
                        group.Max(verdict => verdict.WorstStopErrorM),
                        (double)group.Sum(verdict => verdict.Changes) / group.Sum(verdict => verdict.Arrivals.Count)
                    );
                }),
        ];

    /// <summary>The true train, flat out within the usual reserves from the last upset, would have been on time.</summary>
    public static bool CouldBeKept(Scenario scenario, Arrival arrival)
    {
        (Journey journey, Upset upset) = (scenario.Timetable.Near(arrival.TimeS), arrival.LastUpset);
        Core.Model.Route route = journey.RouteOn(
            scenario.Track,
            scenario.Train.WithAdhesion(upset.Adhesion) with
            {
                MassKg = scenario.Train.MassKg * upset.Load,
            },
            upset.Restrictions
        );
        return arrival.LateS is { } lateS
            && upset.State.DistanceM < journey.DistanceM(arrival.Call) - 1
            && Planners
                .CreateOptimal()
                .Plan(
                    new PlanningProblem(
                        route,
                        upset.State with
                        {
                            TimeS = 0,
                        },
                        [new Waypoint(arrival.Stop, journey.DistanceM(arrival.Call), IsStop: true)],
                        AdvisorSetup.UsualRules
                    )
                )
                .Plan?.ArrivalS
                <= arrival.TimeS - lateS - upset.State.TimeS;
    }
}
