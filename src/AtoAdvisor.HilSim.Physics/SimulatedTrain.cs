namespace AtoAdvisor.HilSim.Physics;

/// <summary>A train stepped in time, with lag, a jerk limit and line voltage sag.</summary>
internal sealed class SimulatedTrain(
    TrainPhysics physics,
    double positionM,
    double speedMps = 0,
    RealDrive? drive = null
)
{
    /// <summary>The wanted acceleration that applies all the brakes, and holds the train once it stands.</summary>
    public const double FullBrake = double.NegativeInfinity;
    public const double BrakeLagS = 0.25;

    /// <summary>Well under the lags.</summary>
    public const double StepS = 0.025;
    private const double TractionLagS = 0.15;
    private const double MostJerkMps3 = 2;
    private const double OpenCircuitV = 1600;
    private const double SupplyOhm = 0.03;
    private const double UsualAuxiliaryW = 60e3;
    private readonly DrivePower _power = new(physics.Data, drive ?? new RealDrive());
    private double _runS;
    private double _forceN;
    private double _tractionW;

    // A driver and the step itself ask for it several times at one place.
    private (TrainPhysics? Physics, double PositionM, double SpeedMps, double ForceN) _resistance;

    public TrainPhysics Physics { get; set; } = physics;

    /// <summary>The front's.</summary>
    public double PositionM { get; private set; } = positionM;

    public double RearM => PositionM - Physics.Sign * Physics.Data.LengthM;

    /// <summary>The end that led at first is now the rear.</summary>
    public bool IsReversed { get; set; }

    public double SpeedMps { get; private set; } = speedMps;

    public double AccelerationMps2 { get; private set; }

    public bool LineTakesRegeneration { get; set; } = true;

    /// <summary>Less what it has rolled back.</summary>
    public double TravelledM { get; private set; }

    public double RolledBackM { get; private set; }

    /// <summary>What its wheels have covered, either way.</summary>
    public double WheelsM => TravelledM + 2 * RolledBackM;

    /// <summary>Net, without auxiliaries.</summary>
    public double EnergyJ { get; private set; }

    public double LinePowerW =>
        Physics.Line.IsPowered(PositionM) ? _tractionW + AuxiliaryW + _power.CyclingW(_runS) : 0;

    public double LineVoltageV =>
        (OpenCircuitV + Math.Sqrt(Math.Max(OpenCircuitV * OpenCircuitV - 4 * SupplyOhm * LinePowerW, 0))) / 2;

    public double LimitMps => Physics.LimitMps(PositionM);

    public double CoastingMps2 => -ResistanceN / Physics.InertiaKg;

    private double ResistanceN
    {
        get
        {
            bool isKnown =
                ReferenceEquals(_resistance.Physics, Physics)
                && _resistance.PositionM == PositionM
                && _resistance.SpeedMps == SpeedMps;
            if (!isKnown)
            {
                _resistance = (Physics, PositionM, SpeedMps, Physics.ResistanceN(PositionM, SpeedMps));
            }

            return _resistance.ForceN;
        }
    }

    private double AuxiliaryW => Physics.Data.AuxiliaryPowerW > 0 ? Physics.Data.AuxiliaryPowerW : UsualAuxiliaryW;

    /// <summary>Negative once the front has passed it.</summary>
    public double DistanceToM(double otherM) => Physics.Sign * (otherM - PositionM);

    public double DecelerationMps2(double share) => Physics.DecelerationMps2(PositionM, SpeedMps, share);

    /// <summary>The rear becomes the front.</summary>
    public void ChangeEnds()
    {
        PositionM = RearM;
        IsReversed = !IsReversed;
    }

    /// <summary>A train in the same state, to try out what would happen.</summary>
    public SimulatedTrain Copy() => (SimulatedTrain)MemberwiseClone();

    /// <summary>Moves backwards, to a speed that the brakes set.</summary>
    public void RollBack(double toMps, double stepS)
    {
        double movedM = stepS * (SpeedMps + toMps) / 2;
        SpeedMps = toMps;
        PositionM -= Physics.Sign * movedM;
        TravelledM -= movedM;
        RolledBackM += movedM;
    }

    /// <param name="wantedMps2">Null coasts.</param>
    public void Step(double? wantedMps2, double stepS)
    {
        _runS += stepS;
        bool isHeld = SpeedMps == 0 && wantedMps2 is null or <= 0;
        if (isHeld)
        {
            _forceN = 0;
            _tractionW = 0;
            AccelerationMps2 = 0;
            return;
        }

        double resistanceN = ResistanceN;
        double mostN = Physics.TractionN(PositionM, SpeedMps);
        double wantedN = Math.Clamp(WantedN(wantedMps2, resistanceN), -Physics.BrakeN(SpeedMps), mostN);
        _forceN = Math.Min(_forceN + ChangeTowardsN(wantedN, stepS), mostN);
        AccelerationMps2 = (_forceN - resistanceN) / Physics.InertiaKg;

        double nextMps = Math.Max(SpeedMps + stepS * AccelerationMps2, 0);
        double meanMps = (SpeedMps + nextMps) / 2;
        _tractionW = _power.LineW(ElectricN(), meanMps);
        EnergyJ += _tractionW * stepS;
        SpeedMps = nextMps;
        PositionM += Physics.Sign * meanMps * stepS;
        TravelledM += meanMps * stepS;
    }

    private double WantedN(double? wantedMps2, double resistanceN) =>
        wantedMps2 is { } wanted
            ? Physics.InertiaKg * Math.Clamp(wanted, -Physics.MostDecelerationMps2, Physics.MostAccelerationMps2)
                + resistanceN
            : 0;

    private double ChangeTowardsN(double wantedN, double stepS)
    {
        double lagS = Math.Min(wantedN, _forceN) < 0 ? BrakeLagS : TractionLagS;
        double changeN = (wantedN - _forceN) * (1 - Math.Exp(-stepS / lagS));
        double mostN = MostJerkMps3 * Physics.InertiaKg * stepS;
        return Math.Clamp(changeN, -mostN, mostN);
    }

    /// <summary>The part of the force that the line sees.</summary>
    private double ElectricN()
    {
        if (_forceN > 0)
        {
            return _forceN;
        }

        bool regenerates = LineTakesRegeneration && Physics.Line.IsPowered(PositionM);
        return regenerates ? -Math.Min(-_forceN, Physics.ElectricBrakeN(SpeedMps)) : 0;
    }
}
