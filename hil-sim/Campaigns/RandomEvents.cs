using System.Text.Json;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>
/// Draws what happens to a journey: delays, restrictions, new times, signals and the faults of its sensors.
/// </summary>
internal sealed class RandomEvents(Track track, Journey journey, SensorKind sensors, Dice dice)
{
    // For each kind of event, in each section.
    private const double Chance = 0.2;

    // No signal stands so near a neutral section that a train could not get away from it.
    private const double ClearOfNeutralM = 200;

    // A train is held once it is this near its stop, and not on the way there.
    private const double AtStopM = 0.5;

    private static readonly Dictionary<SensorKind, Happening[]> Faults = new()
    {
        [SensorKind.Pato] = [Happening.Silence, Happening.ClockGlitch, Happening.Slip, Happening.MeterDead],
        [SensorKind.Nmea] = [Happening.Silence, Happening.ClockGlitch, Happening.GnssLoss, Happening.GnssJump],
        [SensorKind.Fused] =
        [
            Happening.Silence,
            Happening.ClockGlitch,
            Happening.Slip,
            Happening.MeterDead,
            Happening.GnssLoss,
            Happening.GnssJump,
            Happening.WheelDead,
        ],
    };

    public List<ScenarioEvent> Draw()
    {
        List<ScenarioEvent> events = [];
        for (int call = 0; journey.StopAfter(call) >= 0; call = journey.StopAfter(call))
        {
            ScenarioEvent[] possible = [LateDeparture(call), Restriction(call), Retiming(call), SensorFault(call)];
            events.AddRange(possible.Where(_ => dice.Chance(Chance)));
            events.AddRange(dice.Chance(Chance) ? Signal(call) : []);
        }

        return events;
    }

    private ScenarioEvent LateDeparture(int call)
    {
        double departureS = journey.Calls[call].Departure.EarliestS - journey.DepartureS;
        return new ScenarioEvent(
            Happening.Hold,
            journey.DistanceM(call) - AtStopM,
            departureS - 1,
            ForS: dice.Between(5, 25)
        );
    }

    private ScenarioEvent Restriction(int call)
    {
        double nextM = journey.Calls[journey.StopAfter(call)].PositionM;
        double fromM = Math.Round(double.Lerp(journey.Calls[call].PositionM, nextM, dice.Between(0.35, 0.8)));
        var command = new
        {
            id = $"slow-{call}",
            type = "restrict",
            from_m = fromM,
            to_m = fromM + dice.Whole(30, 200),
            speed_kmh = dice.Whole(30, 65),
        };
        return new ScenarioEvent(
            Happening.Command,
            SomewhereM(call, 0, 0.15),
            Command: JsonSerializer.Serialize(command)
        );
    }

    private ScenarioEvent Retiming(int call)
    {
        var command = new
        {
            id = $"retime-{call}",
            type = "retime",
            stop = journey.Calls[journey.StopAfter(call)].Name,
            by_s = dice.Whole(-8, 30),
        };
        return new ScenarioEvent(
            Happening.Command,
            SomewhereM(call, 0.03, 0.4),
            Command: JsonSerializer.Serialize(command)
        );
    }

    /// <summary>
    /// It is at danger from before the departure until about when the train is due there. The time that is said for its
    /// clearing is right, or out by up to 20 s either way, or missing.
    /// </summary>
    private ScenarioEvent[] Signal(int call)
    {
        Call from = journey.Calls[call];
        Call to = journey.Calls[journey.StopAfter(call)];
        double share = dice.Between(0.35, 0.8);
        double signalM = Math.Round(double.Lerp(from.PositionM, to.PositionM, share));
        if (
            track.NeutralSections.Any(each =>
                signalM > each.FromM - ClearOfNeutralM && signalM < each.ToM + ClearOfNeutralM
            )
        )
        {
            return [];
        }

        double departureS = from.Departure.EarliestS;
        double dueS = double.IsFinite(to.Arrival.LatestS) ? to.Arrival.LatestS : departureS;
        double clearsS = Math.Round(double.Lerp(departureS, dueS, share) + dice.Between(-15, 20));
        double? saidS = dice.OneOf<double?>([clearsS, clearsS + dice.Whole(-20, 20), null]);
        var danger = new
        {
            id = $"danger-{call}",
            type = "authority",
            end_m = signalM,
            clears_at = saidS is { } timeS ? TimeText.Write(timeS) : null,
        };
        var clear = new
        {
            id = $"clear-{call}",
            type = "authority",
            end_m = (double?)null,
        };
        return [CommandAt(departureS - 1, danger), CommandAt(clearsS, clear)];
    }

    private ScenarioEvent CommandAt(double timeS, object command) =>
        new(Happening.Command, AtS: timeS - journey.DepartureS, Command: JsonSerializer.Serialize(command));

    private ScenarioEvent SensorFault(int call)
    {
        ScenarioEvent fault = new(dice.OneOf(Faults[sensors]), SomewhereM(call, 0, 1));
        double sign = dice.Chance(0.5) ? 1 : -1;
        return fault.What switch
        {
            Happening.Silence => fault with { ForS = dice.Between(1, 8) },
            Happening.ClockGlitch => fault with { By = sign * dice.Whole(20, 3600) },
            Happening.Slip => fault with { ForS = dice.Between(1, 5), By = sign * dice.Between(0.1, 0.3) },
            Happening.GnssJump => fault with { ForS = dice.Between(5, 40), By = sign * dice.Between(30, 500) },
            _ => fault with { ForS = dice.Between(5, 60) },
        };
    }

    /// <summary>A distance run, between two shares of the section that begins at a call.</summary>
    private double SomewhereM(int call, double fromShare, double toShare) =>
        double.Lerp(
            journey.DistanceM(call),
            journey.DistanceM(journey.StopAfter(call)),
            dice.Between(fromShare, toShare)
        );
}
