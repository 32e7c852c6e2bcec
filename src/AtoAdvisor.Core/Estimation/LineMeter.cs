using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Decides whether line power can be believed, and measures the auxiliaries and the meter's noise at a standstill.
/// </summary>
internal sealed class LineMeter(Train train, Uncertain? knownAuxiliaryW)
{
    private const double SettlingS = 1;
    private const double StuckS = 3;
    private const double LeastLiveV = 50;
    private const int FewestReadings = 5;
    private const int RememberedReadings = 600;
    private readonly double _mostW = train.MostLinePowerW();
    private double _movedS = double.NegativeInfinity;
    private (double PowerW, double SinceS) _repeated;
    private double _meanW;
    private double _varianceW2;
    private int _count;
    private int _zeros;
    private double _nowS;
    private double? _soundS;

    /// <summary>
    /// They are 0 for a meter that has shown nothing but 0 at rest, since it measures traction alone.
    /// </summary>
    public Uncertain? AuxiliaryW =>
        _count >= FewestReadings ? new Uncertain(Math.Max(_meanW, 0), Math.Sqrt(_varianceW2 / _count))
        : _zeros >= FewestReadings ? new Uncertain(0, 0)
        : knownAuxiliaryW;

    /// <summary>
    /// Its last reading under traction fitted no possible train, so it teaches nothing until one does.
    /// </summary>
    public bool IsSuspect { get; set; }

    /// <summary>It has given readings, and now gives none that can be true.</summary>
    public bool HasFailed => IsSuspect || _nowS - _soundS > StuckS;

    /// <summary>Traction power within this of zero is none.</summary>
    public double NoiseW => 4 * Math.Sqrt(_varianceW2) + 0.1 * (AuxiliaryW?.Value ?? 0) + 0.02 * train.MassKg;

    /// <returns>The line power, or null where there is no reading or it cannot be true.</returns>
    public double? Read(in Sample sample, in Motion motion)
    {
        _nowS = sample.TimeS;
        _movedS = motion.IsAtRest ? _movedS : sample.TimeS;
        if (sample.LinePowerW is not { } powerW || sample.LineVoltageV < LeastLiveV)
        {
            return null;
        }

        if (Math.Abs(powerW) > _mostW)
        {
            IsSuspect = true;
            return null;
        }

        // A meter that has shown noise and then repeats itself to the last digit is stuck.
        _repeated = powerW == _repeated.PowerW ? _repeated : (powerW, sample.TimeS);
        if (_varianceW2 > 1e4 && sample.TimeS - _repeated.SinceS > StuckS)
        {
            return null;
        }

        _soundS = sample.TimeS;
        _zeros = motion.IsAtRest && powerW == 0 ? Math.Min(_zeros + 1, FewestReadings) : _zeros;
        bool isOutlier = _count >= FewestReadings && Math.Abs(powerW - _meanW) > NoiseW + 0.5 * _meanW && _meanW > 0;
        if (
            !(IsSuspect && isOutlier)
            && sample.TimeS - _movedS > SettlingS
            && powerW > 0
            && powerW < Train.MostAuxiliaryWPerKg * train.MassKg
        )
        {
            // One spike counts for little, but a lasting change still gets through.
            double surpriseW = isOutlier ? Math.Sign(powerW - _meanW) * NoiseW : powerW - _meanW;
            _count = Math.Min(_count + 1, RememberedReadings);
            _meanW += surpriseW / _count;
            _varianceW2 += isOutlier ? 0 : (surpriseW * (powerW - _meanW) - _varianceW2) / _count;
        }

        return powerW;
    }
}
