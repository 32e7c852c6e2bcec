using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>
/// Draws what happens to a journey: delays, restrictions, new times, signals, diversions, changes of load and the
/// faults of its sensors.
/// </summary>
internal sealed class RandomEvents(Scenario line, SensorKind sensors, Dice dice)
{
    // For each kind of event, in each section.
    private const double Chance = 0.2;
    private const double SignalChance = 0.3;
    private const double RareChance = 0.06;

    // A train is held once it is this near its stop, and not on the way there.
    private const double AtStopM = 0.5;

    // At a busy stop the load may leave the journey's range by these factors.
    private const double EmptiedShare = 0.85;
    private const double CrowdedShare = 1.05;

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

    public List<ScenarioEvent> Draw(double lightest, double heaviest)
    {
        List<ScenarioEvent> events = [];
        RandomSignals signals = new(line.Track, dice);
        foreach (CampaignSection section in CampaignSection.Of(line))
        {
            bool leavesStop = section.From.IsStop;
            events.AddRange(leavesStop && dice.Chance(Chance) ? [LateDeparture(section)] : []);
            events.AddRange(dice.Chance(Chance) ? [Restriction(section)] : []);
            events.AddRange(section.To.IsStop && dice.Chance(Chance) ? [Retiming(section)] : []);
            events.AddRange(dice.Chance(Chance) ? [SensorFault(section)] : []);
            events.AddRange(dice.Chance(SignalChance) ? signals.Draw(section) : []);
            events.AddRange(sensors != SensorKind.Pato && dice.Chance(RareChance) ? [Diversion(section)] : []);
            events.AddRange(
                section.Index > 0 && dice.Chance(RareChance) ? UnseenLoad(section, lightest, heaviest) : []
            );
        }

        return events;
    }

    private ScenarioEvent LateDeparture(CampaignSection section) =>
        new(Happening.Hold, section.StartM - AtStopM, section.DepartureS - 1, ForS: dice.Between(5, 25));

    private ScenarioEvent Restriction(CampaignSection section)
    {
        double fromM = section.PositionM(dice.Between(0.35, 0.8));
        var command = new
        {
            id = $"slow-{section.Index}",
            type = "restrict",
            from_m = fromM,
            to_m = fromM + dice.Whole(30, 200),
            speed_kmh = dice.Whole(30, 65),
        };
        return CampaignSection.Command(command) with { AtM = section.RunM(dice.Between(0, 0.15)) };
    }

    private ScenarioEvent Retiming(CampaignSection section)
    {
        var command = new
        {
            id = $"retime-{section.Index}",
            type = "retime",
            stop = section.To.Name,
            by_s = dice.Whole(-8, 30),
        };
        return CampaignSection.Command(command) with { AtM = section.RunM(dice.Between(0.03, 0.4)) };
    }

    private ScenarioEvent Diversion(CampaignSection section) =>
        new(
            Happening.Diversion,
            section.RunM(dice.Between(0.05, 0.6)),
            ForS: dice.Between(25, 60),
            By: dice.Between(150, 400)
        );

    /// <summary>The meter dies as the train arrives, and passengers come and go.</summary>
    private ScenarioEvent[] UnseenLoad(CampaignSection section, double lightest, double heaviest)
    {
        double atM = section.StartM - AtStopM;
        double load = dice.Between(EmptiedShare * lightest, CrowdedShare * heaviest);
        return [new(Happening.MeterDead, atM, ForS: dice.Between(120, 600)), new(Happening.Load, atM, By: load)];
    }

    private ScenarioEvent SensorFault(CampaignSection section)
    {
        ScenarioEvent fault = new(dice.OneOf(Faults[sensors]), section.RunM(dice.Between(0, 1)));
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
}
