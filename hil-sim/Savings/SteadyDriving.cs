using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

/// <summary>
/// The fair baseline for a saving: the same train in the same running times, at one speed for each section. Downhill
/// it rolls up to the limit before it brakes, and it brakes as hard as the advised driver does.
/// </summary>
public static class SteadyDriving
{
    private const int MostTrials = 14;

    public static double EnergyJ(Verdict advised) => Run(advised).EnergyJ;

    public static Verdict Run(Verdict advised) => Run(advised, FlatOut(advised.Scenario, default), default);

    /// <param name="flatOut">The same scenario's, from which the search sets out.</param>
    internal static Verdict Run(Verdict advised, Verdict flatOut, CancellationToken cancellation)
    {
        SteadySpeedSearch[] searches = [.. advised.Arrivals.Select((_, section) => NewSearch(section))];
        Verdict rolling = Search(advised.Scenario, searches, flatOut, cancellation);

        // A train that rolls in early however slowly it sets out can keep the time only by holding its speed downhill.
        int[] early = [.. Enumerable.Range(0, searches.Length).Where(section => searches[section].RollsInEarly)];
        foreach (int section in early)
        {
            searches[section] = NewSearch(section);
        }

        return Search(advised.Scenario with { HeldSections = early }, searches, rolling, cancellation);

        SteadySpeedSearch NewSearch(int section)
        {
            Arrival wanted = advised.Arrivals[section];
            Arrival fastest = flatOut.Arrivals.ElementAtOrDefault(section) ?? wanted;
            return new SteadySpeedSearch(wanted.RunningS, fastest.LengthM, fastest.RunningS, fastest.TopSpeedMps);
        }
    }

    /// <summary>As fast as the advised driver's braking allows, waiting at each stop.</summary>
    internal static Verdict FlatOut(Scenario advised, CancellationToken cancellation) =>
        Drive(advised, [], cancellation);

    /// <param name="trial">The run that stands if every search is done already.</param>
    private static Verdict Search(
        Scenario scenario,
        SteadySpeedSearch[] searches,
        Verdict trial,
        CancellationToken cancellation
    )
    {
        for (int count = 0; count < MostTrials && !searches.All(search => search.IsDone); count++)
        {
            trial = Drive(scenario, [.. searches.Select(search => search.SpeedMps)], cancellation);

            // Sections beyond one on which the train was stranded tell nothing.
            for (int section = 0; section < searches.Length && section <= trial.Arrivals.Count; section++)
            {
                searches[section].Took(trial.Arrivals.ElementAtOrDefault(section)?.RunningS ?? double.PositiveInfinity);
            }
        }

        if (searches.All(search => search.IsDone))
        {
            return trial;
        }

        Array.ForEach(searches, search => search.Settle());
        return Drive(scenario, [.. searches.Select(search => search.SpeedMps)], cancellation);
    }

    private static Verdict Drive(Scenario advised, double[] speedsMps, CancellationToken cancellation)
    {
        Scenario steady = advised with
        {
            Driver = DriverKind.Ignores,
            SteadyMps = speedsMps,
            Sensors = SensorKind.Pato,
        };
        return new Simulation(steady, link: null) { Habit = Driver.AdvisedHabit(advised) }.Run(cancellation);
    }
}
