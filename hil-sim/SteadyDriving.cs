using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

/// <summary>
/// The fair baseline for a saving: the same train in the same running times, at one speed for each section. Downhill
/// it rolls up to the limit before it brakes, and it brakes as hard as the advised driver does.
/// </summary>
public static class SteadyDriving
{
    // Enough to match a running time to about a tenth of a second.
    private const int Halvings = 12;

    public static double EnergyJ(Verdict advised) => Run(advised).EnergyJ;

    internal static Verdict Run(Verdict advised)
    {
        int sections = advised.Arrivals.Count;
        double[] slowMps = new double[sections];
        double[] fastMps = [.. Enumerable.Repeat(advised.Scenario.Train.MaxSpeedMps, sections)];
        for (int halving = 0; halving < Halvings; halving++)
        {
            double[] speedsMps = Middles(slowMps, fastMps);
            List<Arrival> arrivals = Drive(advised.Scenario, speedsMps).Arrivals;

            // Sections beyond one on which the train was stranded tell nothing.
            for (int section = 0; section < sections && section <= arrivals.Count; section++)
            {
                bool isTooSlow =
                    section == arrivals.Count || arrivals[section].RunningS > advised.Arrivals[section].RunningS;
                double[] boundsMps = isTooSlow ? slowMps : fastMps;
                boundsMps[section] = speedsMps[section];
            }
        }

        return Drive(advised.Scenario, Middles(slowMps, fastMps));
    }

    private static double[] Middles(double[] slowMps, double[] fastMps) =>
        [.. slowMps.Zip(fastMps, (slow, fast) => (slow + fast) / 2)];

    private static Verdict Drive(Scenario advised, double[] speedsMps)
    {
        Scenario steady = advised with
        {
            Driver = DriverKind.Ignores,
            SteadyMps = speedsMps,
            Sensors = SensorKind.Pato,
        };
        return new Simulation(steady, link: null) { Habit = Driver.AdvisedHabit(advised) }.Run();
    }
}
