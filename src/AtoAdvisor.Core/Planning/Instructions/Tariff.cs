using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>What time and instructions cost in energy on one section, in J for each kg of inertia.</summary>
internal sealed record Tariff
{
    // So that a train with no drag has a price for time too.
    private const double LeastDragSlopePerS = 1e-4;
    private const double LeastPaceMps = 0.5;
    private const double PaceStep = 1.1;
    private readonly Train _train;
    private readonly Tuning _tuning;

    // One start to the mean speed, and the running resistance at it over the whole length.
    private readonly double _scaleJPerKg;
    private readonly double _netJPerKg;
    private readonly double _meanPower;
    private readonly double _minHoldS;
    private readonly DriverTraits _driver;

    /// <summary>The tariff at the pace that is most often about right.</summary>
    /// <param name="sectionM">The whole section's length, though only the rest of it is left to drive.</param>
    public Tariff(DrivingModel model, in Drive start, double dueS, double sectionM, Tuning tuning)
    {
        _train = model.Section.Route.Train;
        _tuning = tuning;
        double neededMps = (model.Motion.EndM - start.DistanceM) / Math.Max(dueS - start.TimeS, tuning.OnTimeS);
        double meanMps = Math.Min(Math.Max(neededMps, LeastPaceMps), model.Ceiling.MeanMps);
        double topMps = Math.Max(meanMps, start.SpeedMps);
        double resistedJPerKg = sectionM * _train.Resistance.NewtonsAt(topMps) / _train.InertiaKg;
        _scaleJPerKg = (Dynamics.Kinetic(topMps) + resistedJPerKg) / _train.TractionEfficiency;
        _netJPerKg = _scaleJPerKg - Dynamics.Kinetic(topMps) * _train.ReturnedShare;
        _meanPower = _scaleJPerKg * meanMps / sectionM;
        _minHoldS = model.Section.Rules.MinHoldS;
        _driver = model.Handling.Traits;
        SlowestPaceMps = Math.Max(model.Section.Rules.MinSpeedMps / 2, LeastPaceMps);
        PaceMps = AtPowers(tuning.UsualPowers).PaceMps;
    }

    /// <summary>The cruising speed that is best at this price. It may be far above every limit.</summary>
    public double PaceMps
    {
        get;
        init
        {
            field = value;
            PerSecond = PriceAt(value);
            Toll = _tuning.TollShare * _minHoldS * _meanPower + _tuning.TollS * PerSecond;
        }
    }

    public double SlowestPaceMps { get; }

    public double PerSecond { get; private init; }

    public double Toll { get; private init; }

    /// <summary>How much after its due time the arrival is aimed.</summary>
    public double GraceS => _driver.GraceS * Math.Min(PerSecond / (_tuning.DearSecondShare * _scaleJPerKg), 1);

    private double DearestSecond => _driver.DearestSecondShare * _netJPerKg;

    /// <summary>What a second costs beyond its price when a time is missed by it.</summary>
    public double PerMissedSecond(bool isLate)
    {
        double penalty = _tuning.MissPrices * PerSecond + _tuning.MissTolls * Toll;
        return isLate ? Math.Min(penalty, Math.Max(DearestSecond - PerSecond, 0)) : penalty;
    }

    /// <summary>With time at so many times the section's mean power, or else at the most that it may cost.</summary>
    public Tariff AtPowers(double powers) => AtPrice(powers * _meanPower);

    /// <summary>With a second at about this price, or else at the most that it may cost.</summary>
    public Tariff AtPrice(double perSecond)
    {
        double paceMps = SlowestPaceMps * PaceStep;
        while (PriceAt(paceMps) < Math.Min(perSecond, DearestSecond))
        {
            paceMps *= PaceStep;
        }

        return this with
        {
            PaceMps = paceMps,
        };
    }

    /// <summary>The energy and the tolls so far.</summary>
    public double Of(in Drive drive) =>
        drive.EnergyJPerKg + Toll * (drive.Instructions + _tuning.BriefTolls * drive.Brief);

    /// <summary>At the best cruising speed V, a second is worth V² R'(V) at the wheel.</summary>
    private double PriceAt(double paceMps)
    {
        double slopePerS = (_train.Resistance.R1 + 2 * _train.Resistance.R2 * paceMps) / _train.InertiaKg;
        return paceMps * paceMps * Math.Max(slopePerS, LeastDragSlopePerS) / _train.TractionEfficiency;
    }
}
