using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The units in which tables and plots speak, and whether they give places by chainage.</summary>
internal sealed record Scale(bool IsImperial = false, bool ShowsChainage = false)
{
    private const int MostTicks = 12;
    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    public static Scale Metric { get; } = new();

    public string SpeedUnit => Speeds.Symbol;

    /// <summary>That of <see cref="Far"/>.</summary>
    public string FarUnit => Distances.Symbol;

    /// <summary>That of <see cref="Near"/>.</summary>
    public string NearUnit => Heights.Symbol;

    /// <summary>That of the places in a table.</summary>
    public string PlaceUnit => HasPlacesInMetres ? UnitTable.Metre.Symbol : FarUnit;

    public string ForceUnit => IsImperial ? "1000 lbf" : "kN";

    public string AccelerationUnit => IsImperial ? "mph/s" : "m/s²";

    public string SpeedAxis => $"Speed ({SpeedUnit})";

    private Unit Speeds => IsImperial ? UnitTable.Mph : UnitTable.Kmh;

    private Unit Distances => IsImperial ? UnitTable.Mile : UnitTable.Kilometre;

    private Unit Heights => IsImperial ? UnitTable.Foot : UnitTable.Metre;

    private bool HasPlacesInMetres => !IsImperial && !ShowsChainage;

    public double Speed(double speedMps) => Speeds.FromSi(speedMps);

    /// <summary>A length along the line.</summary>
    public double Far(double lengthM) => Distances.FromSi(lengthM);

    /// <summary>A height, or a short length.</summary>
    public double Near(double lengthM) => Heights.FromSi(lengthM);

    public double Force(double forceN) => (IsImperial ? UnitTable.PoundForce.FromSi(forceN) : forceN) / 1e3;

    public double Acceleration(double accelerationMps2) => IsImperial ? Speed(accelerationMps2) : accelerationMps2;

    public string Place(double positionM) =>
        HasPlacesInMetres ? CsvOutput.Number(positionM, 0) : CsvOutput.Number(Far(positionM), 3);

    /// <summary>The place that a run has reached: its distance, or its chainage.</summary>
    public string Place(Route route, double distanceM) =>
        Place(ShowsChainage ? route.PositionAt(distanceM) : distanceM);

    /// <summary>
    /// A chart whose x is the <see cref="Far"/> distance run. Chainage only labels it, so that the run always reads
    /// from left to right, also where it turns back.
    /// </summary>
    /// <param name="shownM">The length that is plotted, if not all of the run.</param>
    public Chart Along(
        IReadOnlyList<RouteLeg> legs,
        string yLabel,
        int height = Chart.UsualHeight,
        double? shownM = null
    ) =>
        ShowsChainage
            ? new Chart($"Chainage ({FarUnit})", yLabel, height).Ticks(ChainageTicks(legs, shownM ?? legs[^1].EndM))
            : new Chart($"Distance ({FarUnit})", yLabel, height);

    /// <summary>Numbers some stops from 1, in their order.</summary>
    public ChartStop[] Marks(IEnumerable<(string Name, double DistanceM)> stops) =>
        [.. stops.Select((stop, index) => new ChartStop(index + 1, stop.Name, Far(stop.DistanceM)))];

    public ChartStop[] Marks(Journey journey) =>
        Marks(
            journey
                .Calls.Index()
                .Where(call => call.Item.IsStop)
                .Select(call => (call.Item.Name, journey.DistanceM(call.Index)))
        );

    private IEnumerable<(double X, string Label)> ChainageTicks(IReadOnlyList<RouteLeg> legs, double shownM)
    {
        double least = Math.Max(Far(shownM), 0.01) / MostTicks;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = decade * RoundSteps.First(multiple => multiple * decade >= least);
        double lastX = double.NegativeInfinity;
        foreach (RouteLeg leg in legs)
        {
            int sign = leg.Direction.Sign();
            for (double count = Math.Ceiling(sign * Far(leg.StartPositionM) / step - 1e-9); ; count++)
            {
                double chainage = sign * count * step + 0.0;
                double distanceM = leg.DistanceAt(Distances.ToSi(chainage));
                if (distanceM > leg.EndM + 1e-6)
                {
                    break;
                }

                // At a turn, two ticks may nearly meet.
                if (Far(distanceM) - lastX > step / 2)
                {
                    lastX = Far(distanceM);
                    yield return (lastX, $"{chainage:0.###}");
                }
            }
        }
    }
}
