using System.Text.Json;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>One section of a journey, in the terms that its events are drawn in.</summary>
/// <param name="StartM">How far the simulated train has run when it begins.</param>
/// <param name="ZeroS">The journey's departure, from which events' times count.</param>
internal sealed record CampaignSection(int Index, Call From, Call To, double StartM, double EndM, double ZeroS)
{
    public int Sign => Math.Sign(To.PositionM - From.PositionM);

    public double DepartureS => From.Departure.EarliestS - ZeroS;

    public double DueS => double.IsFinite(To.Arrival.LatestS) ? To.Arrival.LatestS - ZeroS : DepartureS;

    public static IEnumerable<CampaignSection> Of(Scenario line)
    {
        Journey journey = line.Timetable.Near(Timetable.AnyDayS).For(line.Train);
        WorkingTimetable working = new(
            journey,
            new TrainPhysics(line.Train, new Line(line.Track)),
            line.Timetable.Zone
        );
        double runInM = working.EntryMps * Simulation.BeforeDepartureS;
        int last = journey.Calls.Count - 1;
        for (int call = 0, end; call < last; call = end)
        {
            end = journey.StopAfter(call) is >= 0 and int stop ? stop : last;
            yield return new CampaignSection(
                call,
                journey.Calls[call],
                journey.Calls[end],
                runInM + journey.DistanceM(call),
                runInM + journey.DistanceM(end),
                journey.DepartureS
            );
        }
    }

    public static ScenarioEvent Command(object command) =>
        new(Happening.Command, Command: JsonSerializer.Serialize(command));

    public double PositionM(double share) => Math.Round(double.Lerp(From.PositionM, To.PositionM, share));

    /// <summary>How far the train has run at a share of the section.</summary>
    public double RunM(double share) => double.Lerp(StartM, EndM, share);
}
