using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Output;
using ScottPlot;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The tables and the page of a plan.</summary>
internal sealed class PlanReport(Scale scale)
{
    private const int MostShadedPhases = 600;

    public static string Title(Plan plan, string origin) => $"{origin} to {plan.Passages[^1].Waypoint.Name}";

    public string Subtitle(Route route) =>
        $"{scale.Far(route.LengthM):F2} {scale.FarUnit} on {route.Track.Name} with {route.Train.Name}";

    public TextTable Phases(Plan plan)
    {
        double[] durationsS = Rounding.Parts(plan.Phases.Select(phase => phase.DurationS), 1);
        double[] energiesKwh = Rounding.Parts(plan.Phases.Select(phase => Units.ToKwh(phase.EnergyJ)), 2);
        return new(
            [
                "Regime",
                $"From {scale.PlaceUnit}",
                $"To {scale.PlaceUnit}",
                "From s",
                "For s",
                $"From {scale.SpeedUnit}",
                $"To {scale.SpeedUnit}",
                "kWh",
            ],
            plan.Phases.Select(
                (phase, index) =>
                    new[]
                    {
                        phase.Regime.Word(),
                        scale.Place(plan.Problem.Route, phase.Start.DistanceM),
                        scale.Place(plan.Problem.Route, phase.End.DistanceM),
                        $"{phase.Start.TimeS:F1}",
                        CsvOutput.Number(durationsS[index], 1),
                        $"{scale.Speed(phase.Start.SpeedMps):F1}",
                        $"{scale.Speed(phase.End.SpeedMps):F1}",
                        CsvOutput.Number(energiesKwh[index], 2),
                    }
            )
        );
    }

    public TextTable Calls(Plan plan) =>
        new(
            ["Call", $"At {scale.PlaceUnit}", "Arrival s", "Dwell s", scale.SpeedUnit, "kWh so far"],
            plan.Passages.Select(passage =>
                new[]
                {
                    passage.Waypoint.Name,
                    scale.Place(plan.Problem.Route, passage.Waypoint.DistanceM),
                    $"{passage.TimeS:F1}",
                    passage.Waypoint.IsStop && passage != plan.Passages[^1] ? $"{passage.Waypoint.DwellS:F0}" : "",
                    $"{scale.Speed(passage.SpeedMps):F1}",
                    $"{Units.ToKwh(passage.EnergyJ):F2}",
                }
            )
        );

    public static Color ShadeOf(Regime regime) =>
        regime switch
        {
            Regime.Power => Chart.Green,
            Regime.Cruise => Chart.Blue,
            Regime.Coast => Chart.Grey.Lighten(0.6),
            _ => Chart.Amber,
        };

    public IEnumerable<(double X, double Y)> Speeds(Plan plan) =>
        Along(plan, row => scale.Speed(plan.SpeedsMps.Span[row]));

    /// <summary>The origin is left out of a plan that begins on the way.</summary>
    public ChartStop[] Stops(Plan plan, string origin)
    {
        IEnumerable<Waypoint> stops = plan.Problem.Waypoints.Where(point => point.IsStop);
        ChartStop[] all = scale.Marks([(origin, 0), .. stops.Select(stop => (stop.Name, stop.DistanceM))]);
        return plan.Problem.Start.DistanceM > 0 ? all[1..] : all;
    }

    /// <summary>A chart of speed against distance that has the limits and the lie of the land.</summary>
    public Chart SpeedChart(Plan plan)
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
                        (scale.Far(atM), scale.Speed(route.LimitAt((zone.First + zone.Second) / 2)))
                    )
                ),
        ];
        return scale
            .Along(route.Legs, scale.SpeedAxis, 420)
            .Ground(
                $"Altitude ({scale.NearUnit})",
                Along(plan, row =>
                    scale.Near(
                        route.Track.AltitudeM
                            + route.Track.Slopes.IntegralTo(route.PositionAt(plan.DistancesM.Span[row]))
                    )
                )
            )
            .Line("Limit", limits, Chart.Red, 1.5f)
            .FromZeroTo(1.08 * limits.Max(point => point.Y));
    }

    public Report Of(Plan plan, string origin)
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
        ChartStop[] stops = Stops(plan, origin);
        Chart speed = SpeedChart(plan).At(stops);
        foreach (Phase phase in plan.Phases.Take(MostShadedPhases))
        {
            speed.Span(
                phase.Regime.ToString(),
                scale.Far(phase.Start.DistanceM),
                scale.Far(phase.End.DistanceM),
                ShadeOf(phase.Regime)
            );
        }

        return new Report(Title(plan, origin), $"{Subtitle(route)}, by the {plan.Planner} planner", [route.Track])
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
                    .Line("Plan", Speeds(plan), Color.FromHex("#12263a"), 2.5f),
                plan.Phases.Count > MostShadedPhases ? $"Only the first {MostShadedPhases} phases are shaded." : ""
            )
            .Plot(
                "Force at the wheel",
                Axes($"Force ({scale.ForceUnit})")
                    .Line(null, Along(plan, row => scale.Force(plan.ForcesN.Span[Math.Min(row, rows - 2)])), Chart.Blue)
            )
            .Plot(
                "Acceleration",
                Axes(scale.AccelerationUnit)
                    .Line(
                        null,
                        Along(plan, row => scale.Acceleration(AccelerationMps2(plan, Math.Min(row, rows - 2)))),
                        Chart.Blue
                    )
            )
            .Plot(
                "Time",
                Axes("Time (s)")
                    .Line("Fastest", Along(fastest, row => fastest.TimesS.Span[row]), Chart.Grey, 1.5f, dashed: true)
                    .Line("Plan", Along(plan, row => plan.TimesS.Span[row]), Chart.Blue)
            )
            .Plot(
                "Net energy so far",
                Axes("Energy (kWh)")
                    .Line("Fastest", Energies(fastest), Chart.Grey, 1.5f, dashed: true)
                    .Line("Plan", Energies(plan), Chart.Blue)
            )
            .Plot("The train", TrainChart(route.Train))
            .Table("Calls", Calls(plan))
            .Table("Phases", Phases(plan))
            .List("What was assumed about the line", route.Track.Provenance.Assumptions);

        Chart Axes(string yLabel) => scale.Along(route.Legs, yLabel).At(stops);
    }

    private IEnumerable<(double X, double Y)> Energies(Plan plan) =>
        Along(plan, row => Units.ToKwh(plan.EnergiesJ.Span[row]));

    private IEnumerable<(double X, double Y)> Along(Plan plan, Func<int, double> value) =>
        Enumerable.Range(0, plan.DistancesM.Length).Select(row => (scale.Far(plan.DistancesM.Span[row]), value(row)));

    private static double AccelerationMps2(Plan plan, int row) =>
        (Math.Pow(plan.SpeedsMps.Span[row + 1], 2) - Math.Pow(plan.SpeedsMps.Span[row], 2))
        / (2 * (plan.DistancesM.Span[row + 1] - plan.DistancesM.Span[row]));

    private Chart TrainChart(Train train)
    {
        // Where only a deceleration bounds the brakes, they are drawn as the force that it takes.
        double mostN =
            train.InertiaKg * Math.Max(Math.Min(train.MaxDecelerationMps2, 2), Math.Min(train.MaxAccelerationMps2, 2));
        return new Chart(scale.SpeedAxis, $"Force ({scale.ForceUnit})", 320)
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
                .Select(speedMps => (scale.Speed(speedMps), scale.Force(Math.Min(forceN(speedMps), mostN))));
    }
}
