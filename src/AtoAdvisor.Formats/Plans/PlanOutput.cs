using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Output;
using static AtoAdvisor.Formats.Output.CsvOutput;

namespace AtoAdvisor.Formats.Plans;

/// <summary>A plan as CSV and as JSON.</summary>
public static class PlanOutput
{
    public static string Csv(Plan plan)
    {
        StringBuilder text = new("distance_m,position_m,time_s,speed_kmh,limit_kmh,force_kn,regime,energy_kwh\n");
        Route route = plan.Problem.Route;
        for (int row = 0; row < plan.DistancesM.Length; row++)
        {
            double distanceM = plan.DistancesM.Span[row],
                limitMps = route.LimitAt(distanceM + (row + 1 < plan.DistancesM.Length ? 1e-4 : -1e-4));
            text.AppendJoin(
                    ',',
                    Number(distanceM, 6),
                    Number(route.PositionAt(distanceM), 6),
                    Number(plan.TimesS.Span[row], 4),
                    Number(Units.ToKmh(plan.SpeedsMps.Span[row]), 6),
                    Number(Units.ToKmh(limitMps), 2),
                    Number(plan.ForcesN.Span[row] / 1e3, 3),
                    plan.Regimes.Span[row].Word(),
                    Number(Units.ToKwh(plan.EnergiesJ.Span[row]), 6)
                )
                .Append('\n');
        }

        return text.ToString();
    }

    /// <param name="origin">The name of the place where the plan starts.</param>
    public static string Json(Plan plan, string origin, double solveMs) =>
        JsonOutput.Text(json =>
        {
            json.WriteString("planner", plan.Planner);
            json.Number("time_s", plan.ArrivalS, 3);
            json.Number("energy_kwh", Units.ToKwh(plan.EnergyJ), 6);
            json.Number("traction_kwh", Units.ToKwh(plan.TractionJ), 6);
            json.Number("regenerated_kwh", Units.ToKwh(plan.RegeneratedJ), 6);
            json.Number("auxiliary_kwh", Units.ToKwh(plan.AuxiliaryJ), 6);
            json.Number("fastest_time_s", plan.FastestArrivalS, 3);
            json.Number("solve_ms", solveMs, 4);
            json.Objects("sections", plan.Sections(), section =>
            {
                json.WriteString("from", section.From?.Name ?? origin);
                json.WriteString("to", section.To.Name);
                json.Number("start_m", section.Start.DistanceM, 3);
                json.Number("end_m", section.To.DistanceM, 3);
                json.Number("departure_s", section.Start.TimeS, 3);
                json.Number("arrival_s", section.ArrivalS, 3);
                json.Number("time_s", section.DurationS, 3);
                json.Number("energy_kwh", Units.ToKwh(section.EnergyJ), 6);
            });
            json.Objects("timing_points", plan.Passages.Where(passage => !passage.Waypoint.IsStop), passage =>
            {
                json.Number("distance_m", passage.Waypoint.DistanceM, 3);
                json.Number("time_s", passage.TimeS, 3);
                json.Number("speed_kmh", Units.ToKmh(passage.SpeedMps), 2);
            });
            json.Objects("phases", plan.Phases, phase =>
            {
                json.Number("start_m", phase.Start.DistanceM, 3);
                json.Number("end_m", phase.End.DistanceM, 3);
                json.Number("start_s", phase.Start.TimeS, 3);
                json.Number("end_s", phase.End.TimeS, 3);
                WriteDriving(json, phase);
            });
        });

    internal static void WriteDriving(Utf8JsonWriter json, Phase phase)
    {
        json.Word("regime", phase.Regime);
        json.Number("start_speed_kmh", Units.ToKmh(phase.Start.SpeedMps), 2);
        json.Number("end_speed_kmh", Units.ToKmh(phase.End.SpeedMps), 2);
        json.Number("target_speed_kmh", Units.ToKmh(phase.TargetSpeedMps), 2);
        json.Number("energy_kwh", Units.ToKwh(phase.EnergyJ), 6);
    }
}
