using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// The highest speeds from which a train can slow to a target while braking evenly, as a driver does. The rate is the
/// lowest mean of the true braking curve, so that easy going at the start leaves nothing for a descent at the end.
/// </summary>
internal sealed class EvenBrakingCurve
{
    private const double StepM = 10;
    private const double LongestM = 20_000;
    private readonly double _endM;
    private readonly double _endKinetic;

    // For each step back from the end.
    private readonly double[] _ratesMps2;

    /// <param name="topMps">The curve is drawn back until it has this speed.</param>
    public EvenBrakingCurve(Brakes brakes, double endM, double endMps, double topMps)
    {
        _endM = endM;
        _endKinetic = Dynamics.Kinetic(endMps);
        List<double> rates = [];
        double kinetic = _endKinetic;
        double rateMps2 = double.PositiveInfinity;
        double backM = 0;
        do
        {
            Terrain terrain = brakes.TerrainOver(endM - backM - StepM, endM - backM);
            kinetic = Math.Max(brakes.Dynamics.Advance(Effort.FullBrake, kinetic, -StepM, terrain), 0);
            backM += StepM;
            rateMps2 = Math.Max(Math.Min(rateMps2, (kinetic - _endKinetic) / backM), brakes.LeastMps2);
            rates.Add(rateMps2);
        } while (_endKinetic + rateMps2 * backM < Dynamics.Kinetic(topMps) && backM < LongestM);

        _ratesMps2 = [.. rates];
        StartM = endM - backM;
    }

    private EvenBrakingCurve(double endM, double endKinetic, double[] ratesMps2, double startM)
    {
        _endM = endM;
        _endKinetic = endKinetic;
        _ratesMps2 = ratesMps2;
        StartM = startM;
    }

    public double StartM { get; }

    /// <summary>Gentler, so that a braking that begins before a place is down to a speed there.</summary>
    public EvenBrakingCurve Through(double atM, double speedMps, double topMps)
    {
        double mostMps2 = (Dynamics.Kinetic(speedMps) - _endKinetic) / (_endM - atM);
        int first = (int)((_endM - atM) / StepM);
        double[] ratesMps2 = [.. _ratesMps2.Select((rate, step) => step < first ? rate : Math.Min(rate, mostMps2))];
        double startM = _endM - (Dynamics.Kinetic(topMps) - _endKinetic) / ratesMps2[^1];
        return new EvenBrakingCurve(_endM, _endKinetic, ratesMps2, Math.Min(startM, StartM));
    }

    public double KineticAt(double distanceM)
    {
        double backM = Math.Max(_endM - distanceM, 0);
        int step = Math.Min((int)(backM / StepM), _ratesMps2.Length - 1);
        return _endKinetic + _ratesMps2[step] * backM;
    }
}
