using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;

namespace AtoAdvisor.Formats.Messages;

/// <summary>A plan up to its first stop, by position on the track's axis.</summary>
public static class PlanMessage
{
    private const int MostRows = 400;

    /// <param name="zeroS">The Unix time from which the plan's times count.</param>
    public static byte[] Write(Plan plan, int planId, double zeroS) => Write(plan, planId, zeroS, halt: null);

    /// <param name="halt">The phases end there, and beyond it the speed is 0.</param>
    public static byte[] Write(Plan plan, int planId, double zeroS, PlannedHalt? halt) =>
        JsonOutput.Bytes(json =>
        {
            Route route = plan.Problem.Route;
            Passage stop = plan.Passages.FirstOrDefault(passage => passage.Waypoint.IsStop) ?? plan.Passages[^1];
            Plan? driven = halt is null ? plan : halt.Approach;
            TrainState start = (driven ?? plan).Problem.Start;
            (double fromM, double toM) = (start.DistanceM, stop.Waypoint.DistanceM);
            RouteLeg leg = route.LegAt(toM - PlanningProblem.SamePlaceM / 2);
            Phase[] phases = [.. driven?.Phases.TakeWhile(phase => phase.Start.DistanceM < toM) ?? []];
            json.WriteNumber("schema", AdviceMessage.Schema);
            json.WriteNumber("plan_id", planId);
            json.WriteString("planner", plan.Planner);
            json.Time("time", zeroS + start.TimeS);
            json.WriteNumber("direction", leg.Direction.Sign());
            json.Number("energy_kwh", Units.ToKwh(halt is null ? stop.EnergyJ : driven?.Passages[^1].EnergyJ ?? 0), 3);
            if (halt is not null)
            {
                json.Number("halt_m", leg.PositionAt(halt.DistanceM), 1);
            }

            json.Objects("phases", phases, phase =>
            {
                json.Number("from_m", leg.PositionAt(phase.Start.DistanceM), 1);
                json.Number("to_m", leg.PositionAt(phase.End.DistanceM), 1);
                json.Time("until", zeroS + phase.End.TimeS);
                PlanOutput.WriteDriving(json, phase);
            });

            // Even steps, with a row at every switch and on both sides of every change of the limit.
            int steps = (int)Math.Clamp((toM - fromM) / 20, 8, MostRows);
            IEnumerable<double> changesM = route
                .LimitFromM.ToArray()
                .Where(atM => atM > fromM && atM < toM)
                .Take(MostRows)
                .SelectMany(atM => new[] { atM - 0.1, atM + 0.1 });
            double[] rowsM =
            [
                .. Enumerable
                    .Range(0, steps + 1)
                    .Select(i => double.Lerp(fromM, toM, (double)i / steps))
                    .Concat(phases.Select(phase => phase.End.DistanceM))
                    .Concat(changesM)
                    .Distinct()
                    .Order(),
            ];
            json.Nested("profile", () =>
            {
                json.Numbers("position_m", rowsM.Select(leg.PositionAt), 1);
                json.Numbers(
                    "speed_kmh",
                    rowsM.Select(atM => atM > halt?.DistanceM ? 0 : Units.ToKmh(driven?.SpeedAt(atM) ?? 0)),
                    1
                );
                json.Numbers(
                    "limit_kmh",
                    rowsM.Select(atM => Units.ToKmh(route.LimitAt(Math.Min(atM, toM - 0.01)))),
                    1
                );
                json.Numbers(
                    "slope_permil",
                    rowsM.Select(atM => 1000 * leg.Direction.Sign() * route.Track.Slopes.At(leg.PositionAt(atM))),
                    1
                );
            });

            (double lowM, double highM) = (
                Math.Min(leg.PositionAt(fromM), leg.PositionAt(toM)) - route.Train.LengthM,
                Math.Max(leg.PositionAt(fromM), leg.PositionAt(toM)) + route.Train.LengthM
            );
            json.Objects(
                "restrictions",
                route.Restrictions.Where(slow => slow.Binds(leg.Direction) && slow.ToM > lowM && slow.FromM < highM),
                slow =>
                {
                    json.Number("from_m", slow.FromM, 1);
                    json.Number("to_m", slow.ToM, 1);
                    json.Number("speed_kmh", Units.ToKmh(slow.SpeedMps), 1);
                }
            );
            json.Objects(
                "neutral_sections",
                route.Track.NeutralSections.Where(section => section.ToM > lowM && section.FromM < highM),
                section =>
                {
                    json.Number("from_m", section.FromM, 1);
                    json.Number("to_m", section.ToM, 1);
                }
            );
            json.Objects("calls", plan.Passages.TakeWhile(passage => passage.Waypoint.DistanceM <= toM), passage =>
            {
                json.WriteString("name", passage.Waypoint.Name);
                json.Number("position_m", leg.PositionAt(passage.Waypoint.DistanceM), 1);
                json.WriteBoolean("stops", passage.Waypoint.IsStop);
                json.Time("expected", zeroS + passage.TimeS);
            });
        });
}
