using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

public static class SteadyDriving
{
    /// <summary>The energy of the same train driven at one steady speed on each section, in the same running times as a run that had no restrictions.</summary>
    public static double EnergyJ(Verdict advised)
    {
        double[] slowMps = new double[advised.Arrivals.Count],
            fastMps = [.. slowMps.Select(_ => advised.Scenario.Train.MaxSpeedMps)];
        Verdict steady = advised;
        for (int halving = 0; halving < 10; halving++)
        {
            double[] speedsMps = [.. slowMps.Zip(fastMps, (slow, fast) => (slow + fast) / 2)];
            steady = new Simulation(
                advised.Scenario with
                {
                    Driver = DriverKind.Ignores,
                    SteadyMps = speedsMps,
                    Events = [],
                    Sensors = SensorKind.Pato,
                },
                link: null
            ).Run();
            for (int i = 0; i < speedsMps.Length; i++)
            {
                (
                    i >= steady.Arrivals.Count || steady.Arrivals[i].RunningS > advised.Arrivals[i].RunningS
                        ? slowMps
                        : fastMps
                )[i] = speedsMps[i];
            }
        }

        return steady.EnergyJ;
    }
}
