using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Output;
using ScottPlot;

namespace AtoAdvisor.Cli.Reports;

internal static class PlanReport
{
    public const string Distance = "Distance (km)";
    public const string Speed = "Speed (km/h)";

    public static string Title(Plan plan, string origin) => $"{origin} to {plan.Passages[^1].Waypoint.Name}";

    public static string Subtitle(Route route) =>
        $"{route.LengthM / 1000:F2} km on {route.Track.Name} with {route.Train.Name}";

    public static TextTable Phases(Plan plan) =>
        new(
            ["Regime", "From m", "To m", "From s", "For s", "From km/h", "To km/h", "kWh"],
            plan.Phases.Select(phase =>
                new[]
                {
                    phase.Regime.Word(),
                    $"{phase.Start.DistanceM:F0}",
                    $"{phase.End.DistanceM:F0}",
                    $"{phase.Start.TimeS:F1}",
                    $"{phase.DurationS:F1}",
                    $"{Units.ToKmh(phase.Start.SpeedMps):F1}",
                    $"{Units.ToKmh(phase.End.SpeedMps):F1}",
                    CsvOutput.Number(Units.ToKwh(phase.EnergyJ), 2),
                }
            )
        );

    public static TextTable Calls(Plan plan) =>
        new(
            ["Call", "At m", "Arrival s", "Dwell s", "km/h", "kWh so far"],
            plan.Passages.Select(passage =>
                new[]
                {
                    passage.Waypoint.Name,
                    $"{passage.Waypoint.DistanceM:F0}",
                    $"{passage.TimeS:F1}",
                    passage.Waypoint.IsStop && passage != plan.Passages[^1] ? $"{passage.Waypoint.DwellS:F0}" : "",
                    $"{Units.ToKmh(passage.SpeedMps):F1}",
                    $"{Units.ToKwh(passage.EnergyJ):F2}",
                }
            )
        );

    public static Color ColourOf(Regime regime) =>
        regime switch
        {
            Regime.Power => Chart.Green,
            Regime.Cruise => Chart.Blue,
            Regime.Coast => Chart.Grey,
            _ => Chart.Amber,
        };

    public static IEnumerable<(double X, double Y)> Speeds(Plan plan) =>
        Along(plan, row => Units.ToKmh(plan.SpeedsMps.Span[row]));

    /// <summary>A chart of speed against distance that has the limits and the lie of the land.</summary>
    public static Chart SpeedChart(Plan plan)
    {
        (Route route, double fromM) = (plan.Problem.Route, plan.Problem.Start.DistanceM);
        double[] changesM =
        [
            fromM,
            .. route.LimitFromM.ToArray().Where(atM => atM > fromM && atM < route.LengthM),
            route.LengthM,
        ];
        (double X, double Y)[] limits =
        [
            .. changesM
                .Zip(changesM.Skip(1))
                .SelectMany(zone =>
                    new[] { zone.First, zone.Second }.Select(atM =>
                        (atM / 1000, Units.ToKmh(route.LimitAt((zone.First + zone.Second) / 2)))
                    )
                ),
        ];
        return new Chart(Distance, Speed, 420)
            .Ground(
                "Altitude (m)",
                Along(plan, row =>
                    route.Track.AltitudeM + route.Track.Slopes.IntegralTo(route.PositionAt(plan.DistancesM.Span[row]))
                )
            )
            .Line("Limit", limits, Chart.Red, 1.5f)
            .FromZeroTo(1.08 * limits.Max(point => point.Y));
    }

    public static Report Of(Plan plan, string origin)
    {
        (Route route, int rows) = (plan.Problem.Route, plan.DistancesM.Length);
        Waypoint[] untimed =
        [
            .. plan.Problem.Waypoints.Select(point =>
                point with
                {
                    EarliestS = double.NegativeInfinity,
                    LatestS = double.PositiveInfinity,
                }
            ),
        ];
        Plan fastest = Planners.CreateOptimal().Plan(new PlanningProblem(route, plan.Problem.Start, untimed)).Plan
            ?? plan;
        Chart speed = SpeedChart(plan);
        foreach (Phase phase in plan.Phases.Take(600))
        {
            speed.Span(
                phase.Regime.ToString(),
                phase.Start.DistanceM / 1000,
                phase.End.DistanceM / 1000,
                phase.Regime == Regime.Coast ? Chart.Grey.Lighten(0.6) : ColourOf(phase.Regime)
            );
        }

        return new Report(Title(plan, origin), $"{Subtitle(route)}, by the {plan.Planner} planner")
            .Figures(
                ("Time", $"{plan.ArrivalS:F1} s"),
                ("Fastest time", $"{plan.FastestArrivalS:F1} s"),
                ("Net energy", $"{Units.ToKwh(plan.EnergyJ):F2} kWh"),
                ("Regenerated", $"{Units.ToKwh(plan.RegeneratedJ):F2} kWh"),
                ("Saved against the fastest", $"{Units.ToKwh(fastest.EnergyJ - plan.EnergyJ):F2} kWh")
            )
            .Plot(
                "Speed",
                speed
                    .Line("Fastest", Speeds(fastest), Chart.Grey, 1.5f, dashed: true)
                    .Line("Plan", Speeds(plan), Color.FromHex("#12263a"), 2.5f)
            )
            .Plot(
                "Force at the wheel",
                new Chart(Distance, "Force (kN)").Line(
                    null,
                    Along(plan, row => plan.ForcesN.Span[Math.Min(row, rows - 2)] / 1e3),
                    Chart.Blue
                )
            )
            .Plot(
                "Acceleration",
                new Chart(Distance, "m/s²").Line(
                    null,
                    Along(plan, row => AccelerationMps2(plan, Math.Min(row, rows - 2))),
                    Chart.Blue
                )
            )
            .Plot(
                "Time",
                new Chart(Distance, "Time (s)")
                    .Line("Fastest", Along(fastest, row => fastest.TimesS.Span[row]), Chart.Grey, 1.5f, dashed: true)
                    .Line("Plan", Along(plan, row => plan.TimesS.Span[row]), Chart.Blue)
            )
            .Plot(
                "Net energy so far",
                new Chart(Distance, "Energy (kWh)")
                    .Line("Fastest", Energies(fastest), Chart.Grey, 1.5f, dashed: true)
                    .Line("Plan", Energies(plan), Chart.Blue)
            )
            .Plot("The train", TrainChart(route.Train))
            .Table("Calls", Calls(plan))
            .Table("Phases", Phases(plan));
    }

    private static IEnumerable<(double X, double Y)> Energies(Plan plan) =>
        Along(plan, row => Units.ToKwh(plan.EnergiesJ.Span[row]));

    private static IEnumerable<(double X, double Y)> Along(Plan plan, Func<int, double> value) =>
        Enumerable.Range(0, plan.DistancesM.Length).Select(row => (plan.DistancesM.Span[row] / 1000, value(row)));

    private static double AccelerationMps2(Plan plan, int row) =>
        (Math.Pow(plan.SpeedsMps.Span[row + 1], 2) - Math.Pow(plan.SpeedsMps.Span[row], 2))
        / (2 * (plan.DistancesM.Span[row + 1] - plan.DistancesM.Span[row]));

    private static Chart TrainChart(Train train)
    {
        // Where only a deceleration bounds the brakes, they are drawn as the force that it takes.
        double mostN =
            train.InertiaKg * Math.Max(Math.Min(train.MaxDecelerationMps2, 2), Math.Min(train.MaxAccelerationMps2, 2));
        return new Chart(Speed, "Force (kN)", 320)
            .Line("Traction", Curve(train.Traction.NewtonsAt), Chart.Green)
            .Line(
                "All brakes",
                Curve(speedMps => train.RegenerativeBrake.NewtonsAt(speedMps) + train.FrictionBrakeN),
                Chart.Amber
            )
            .Line("Regenerative brake", Curve(train.RegenerativeBrake.NewtonsAt), Chart.Blue, dashed: true)
            .Line("Running resistance", Curve(train.Resistance.NewtonsAt), Chart.Grey);

        IEnumerable<(double, double)> Curve(Func<double, double> forceN) =>
            Enumerable
                .Range(0, 201)
                .Select(i => train.MaxSpeedMps * i / 200)
                .Select(speedMps => (Units.ToKmh(speedMps), Math.Min(forceN(speedMps), mostN) / 1e3));
    }
}
