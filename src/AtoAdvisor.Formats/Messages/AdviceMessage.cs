using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Messages;

public static class AdviceMessage
{
    public const int Schema = 1;
    public const double ValidForS = 2;

    public static byte[] Write(Advice advice) =>
        JsonOutput.Bytes(json =>
        {
            json.WriteNumber("schema", Schema);
            json.Time("time", advice.TimeS);
            json.WriteNumber("valid_for_s", ValidForS);
            json.Word("state", advice.State);
            json.TextIfAny("reason", advice.Reason);
            json.TrueIf("shadow", advice.IsInShadow);
            json.TextIfAny("trip", advice.Trip);
            if (advice.Motion is { } motion)
            {
                json.Number("position_m", motion.PositionM, 2);
                // Rounded up, so that the message never claims more than is known.
                json.Number("position_sigma_m", Math.Ceiling(10 * motion.PositionSigmaM) / 10, 1);
                json.WriteNumber("direction", motion.Direction.Sign());
                json.Number("speed_kmh", Units.ToKmh(motion.SpeedMps), 2);
            }

            if (advice.LimitMps is { } limitMps)
            {
                json.Number("limit_kmh", Units.ToKmh(limitMps), 2);
            }

            json.TextIfAny("at", advice.At);
            if (advice.DepartInS is { } departInS)
            {
                json.Number("depart_in_s", departInS, 1);
            }

            if (advice.Guidance is { } guidance)
            {
                json.Word("regime", guidance.Regime);
                json.Number("target_speed_kmh", Units.ToKmh(guidance.TargetSpeedMps), 2);
                json.Number("reference_speed_kmh", Units.ToKmh(guidance.ReferenceSpeedMps), 2);
                json.Number("reference_acceleration_ms2", guidance.ReferenceAccelerationMps2, 3);
                json.WriteBoolean("warning", guidance.IsWarning);
                json.Nested("next", () =>
                {
                    json.WriteString("regime", guidance.Next.Regime?.Word() ?? "stop");
                    json.Number("in_m", guidance.Next.InM, 2);
                    json.Number("in_s", guidance.Next.InS, 1);
                    json.Number("target_speed_kmh", Units.ToKmh(guidance.Next.TargetSpeedMps), 2);
                });
                json.Nested("stop", () =>
                {
                    json.WriteString("name", guidance.Stop.Name);
                    json.Number("in_m", guidance.Stop.InM, 2);
                    json.Time("due", guidance.Stop.DueS);
                    json.Time("expected", guidance.Stop.ExpectedS);
                    json.Number("delay_s", guidance.Stop.DelayS, 1);
                });
                if (guidance.Signal is { } signal)
                {
                    json.Nested("signal", () => Write(json, signal));
                }

                WriteBearings(json, guidance);
                json.TextIfAny("held_by", guidance.IsHeldBySignal ? "signal" : null);
                json.WriteNumber("plan_id", guidance.PlanId);
                json.WriteString("planner", guidance.Planner);
            }

            if (advice.Energy is { } energy)
            {
                json.Nested("energy", () =>
                {
                    json.Number("used_kwh", energy.UsedJ / Units.JoulesPerKwh, 2);
                    json.Number("planned_kwh", Units.ToKwh(energy.PlannedJ), 2);
                    json.Number("section_kwh", Units.ToKwh(energy.SectionJ), 2);
                });
            }
        });

    /// <summary>What helps a driver to understand the advice, and is not needed to follow it.</summary>
    private static void WriteBearings(Utf8JsonWriter json, in Guidance guidance)
    {
        if (guidance.Braking is { } braking)
        {
            json.Nested("braking", () =>
            {
                json.Word("for", braking.Cause);
                json.Number("in_m", braking.InM, 2);
                json.Number("speed_kmh", Units.ToKmh(braking.SpeedMps), 2);
            });
        }

        if (guidance.Departure is { } departure)
        {
            json.Nested("departure", () =>
            {
                json.WriteString("stop", departure.Stop);
                json.Time("due", departure.DueS);
                json.Number("late_s", departure.LateS, 1);
                json.WriteBoolean("has_left", departure.HasLeft);
            });
        }

        if (guidance.Recovery is { } recovery)
        {
            json.WriteString("on_time_at", recovery.Stop);
        }
    }

    private static void Write(Utf8JsonWriter json, SignalAhead signal)
    {
        json.Number("in_m", signal.InM, 2);
        if (signal.ClearsInS is { } clearsInS)
        {
            json.Number("clears_in_s", clearsInS, 1);
        }
    }
}
