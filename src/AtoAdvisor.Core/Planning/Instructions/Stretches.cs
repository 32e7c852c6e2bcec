using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A piece of a section with one terrain and one highest target.</summary>
/// <param name="EndFloor">The least kinetic energy with which to leave it.</param>
internal readonly record struct Stretch(double FromM, double ToM, Terrain Terrain, double StartFloor, double EndFloor)
{
    public double FloorAt(double distanceM) =>
        double.Lerp(StartFloor, EndFloor, Math.Clamp((distanceM - FromM) / (ToM - FromM), 0, 1));
}

/// <summary>Cuts a section into stretches, and finds the speed that a train needs in each not to stall.</summary>
internal static class Stretches
{
    public static Stretch[] Lay(
        PlanningProblem section,
        Route cautious,
        SpeedCeiling ceiling,
        double longestM,
        Tuning tuning
    )
    {
        double[] nodesM = Nodes(section, ceiling, longestM);
        Terrain[] terrains = Terrains(section.Route, nodesM);
        double[] floors = Floors(section, cautious, ceiling, nodesM, tuning);
        var stretches = new Stretch[terrains.Length];
        for (int i = 0; i < stretches.Length; i++)
        {
            stretches[i] = new Stretch(nodesM[i], nodesM[i + 1], terrains[i], floors[i], floors[i + 1]);
        }

        return stretches;
    }

    public static Terrain[] Terrains(Route route, ReadOnlySpan<double> nodesM)
    {
        Dynamics dynamics = new();
        dynamics.Reset(route.Train, brakeShare: 1);
        double[] forcesN = new double[nodesM.Length];
        double[] tunnelR2 = new double[nodesM.Length];
        route.MeanForces(nodesM, forcesN, tunnelR2);
        var terrains = new Terrain[nodesM.Length - 1];
        for (int i = 0; i < terrains.Length; i++)
        {
            bool isPowered = route.NeutralSectionAt((nodesM[i] + nodesM[i + 1]) / 2) is null;
            terrains[i] = dynamics.TerrainOf(forcesN[i], tunnelR2[i], isPowered);
        }

        return terrains;
    }

    private static double[] Nodes(PlanningProblem section, SpeedCeiling ceiling, double longestM)
    {
        double endM = section.Waypoints[^1].DistanceM;
        List<double> edgesM = [.. ceiling.FromM, .. section.Waypoints.Select(point => point.DistanceM)];
        foreach (Extent neutral in section.Route.NeutralSections)
        {
            edgesM.Add(neutral.FromM);
            edgesM.Add(neutral.ToM);
        }

        edgesM.Sort();
        List<double> nodesM = [section.Start.DistanceM];
        foreach (double edgeM in edgesM)
        {
            double fromM = nodesM[^1];
            if (edgeM <= fromM || edgeM > endM)
            {
                continue;
            }

            int parts = (int)Math.Ceiling((edgeM - fromM) / longestM);
            nodesM.AddRange(Enumerable.Range(1, parts - 1).Select(part => fromM + (edgeM - fromM) * part / parts));
            nodesM.Add(edgeM);
        }

        return [.. nodesM];
    }

    /// <summary>
    /// Full power, run backwards from the lowest speed with the heaviest train that this may be. So a climb or a
    /// neutral section that needs momentum is entered with a reserve.
    /// </summary>
    private static double[] Floors(
        PlanningProblem section,
        Route cautious,
        SpeedCeiling ceiling,
        double[] nodesM,
        Tuning tuning
    )
    {
        Dynamics heavy = new();
        heavy.Reset(cautious.Train.WithAdhesion(tuning.ClimbingShare), brakeShare: 1);
        Terrain[] terrains = Terrains(cautious, nodesM);
        Waypoint last = section.Waypoints[^1];
        double[] floors = new double[nodesM.Length];
        int waypoint = section.Waypoints.Count - 1;
        for (int i = nodesM.Length - 1; i >= 0; i--)
        {
            double rollingIn = last.IsStop ? tuning.RollingInMps2 * (last.DistanceM - nodesM[i]) : double.MaxValue;
            double floor = Math.Min(Dynamics.Kinetic(section.Rules.MinSpeedMps), rollingIn);
            if (i < terrains.Length)
            {
                double backM = nodesM[i] - nodesM[i + 1];
                floor = Math.Max(floor, heavy.Advance(Effort.Power, floors[i + 1], backM, terrains[i]));
            }

            if (waypoint >= 0 && section.Waypoints[waypoint].DistanceM >= nodesM[i])
            {
                Waypoint point = section.Waypoints[waypoint--];
                double leastMps = point.IsStop || point.MinSpeedMps == 0 ? 0 : point.MinSpeedMps + tuning.NearTargetMps;
                floor = Math.Max(floor, Dynamics.Kinetic(leastMps));
            }

            floors[i] = Math.Min(floor, Dynamics.Kinetic(ceiling.TopAt(nodesM[i])));
        }

        return floors;
    }
}
