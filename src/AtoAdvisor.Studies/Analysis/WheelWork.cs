using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>
/// The line energy that the model needs to drive a logged run. Noise in the speed would count as endless small pushes
/// and brakings, so only swings of the work that stand clear of the noise are counted.
/// </summary>
/// <param name="routes">The track with the train, by direction.</param>
internal sealed class WheelWork(Route[] routes, DriveLosses losses)
{
    private const double BlockS = 1;
    private const double SurelyBrakingMps2 = 0.15;

    // Whether the drive pulls lightly or not at all takes longer to tell.
    private const double LossBlockS = 3;
    private readonly Train _train = routes[0].Train;
    private readonly Func<double, double, double>? _extraW = losses == default ? null : losses.ExtraW(routes[0].Train);
    private (double FromS, double FromJ, double LengthM) _lossBlock;
    private double _lostJ;
    private Motion? _last;
    private double _resistanceJ;
    private (double SumJ, double Count, double LengthM, double RegenerativeJ, double FromS) _block;
    private double _workJ;
    private double _firstJ;
    private double _meanJ;
    private double _turnJ;
    private double _extremeJ;
    private bool _isRising = true;
    private double _risenJ;
    private double _frictionJ;

    /// <summary>At the wheel.</summary>
    public double TractionJ => _risenJ + (_isRising ? _extremeJ - _turnJ : 0);

    public double LineJ =>
        TractionJ / _train.TractionEfficiency
        + _lostJ
        - _train.ReturnedShare * Math.Max(TractionJ - (_meanJ - _firstJ) - _frictionJ, 0);

    /// <summary>With the work since the last block, so that a plot of it has no steps.</summary>
    public double LineSoFarJ =>
        LineJ + (_workJ - _meanJ) * (_workJ > _meanJ ? 1 / _train.TractionEfficiency : _train.ReturnedShare);

    public void Add(in Motion motion, bool isLast = false)
    {
        Route route = routes[(int)motion.Direction];
        double distanceM = route.Legs[0].DistanceAt(motion.PositionM),
            stepM = (motion.TimeS - _last?.TimeS) * (motion.SpeedMps + _last?.SpeedMps) / 2 ?? 0;
        double meanMps = (motion.SpeedMps + (_last ?? motion).SpeedMps) / 2;
        _resistanceJ +=
            stepM > 0 ? stepM * route.ResistanceN(distanceM - Math.Max(stepM, 0.01), distanceM, meanMps) : 0;
        double workJ = _workJ = _resistanceJ + _train.InertiaKg * motion.SpeedMps * motion.SpeedMps / 2;
        if (_last is null)
        {
            (_firstJ, _meanJ, _turnJ, _extremeJ, _block.FromS) = (workJ, workJ, workJ, workJ, motion.TimeS);
            _lossBlock = (motion.TimeS, workJ, 0);
        }

        AddLosses(motion.TimeS, stepM, isLast);

        double regenerativeJ = route.NeutralSectionAt(distanceM) is null
            ? stepM * _train.RegenerativeBrake.NewtonsAt(meanMps)
            : 0;
        (_last, _block) = (
            motion,
            (
                _block.SumJ + workJ,
                _block.Count + 1,
                _block.LengthM + stepM,
                _block.RegenerativeJ + regenerativeJ,
                _block.FromS
            )
        );
        if (motion.TimeS - _block.FromS >= BlockS || isLast)
        {
            CloseBlock(
                isLast ? workJ : _block.SumJ / _block.Count,
                5 * _train.InertiaKg * motion.SpeedMps * Math.Max(motion.SpeedSigmaMps, 0.02)
            );
            _block = (0, 0, 0, 0, motion.TimeS);
        }
    }

    private void AddLosses(double nowS, double stepM, bool isLast)
    {
        _lossBlock.LengthM += stepM;
        double lastedS = nowS - _lossBlock.FromS;
        if (_extraW is not null && _lossBlock.LengthM > 0 && (lastedS >= LossBlockS || isLast))
        {
            _lostJ += lastedS * _extraW((_workJ - _lossBlock.FromJ) / _lossBlock.LengthM, _lossBlock.LengthM / lastedS);
            _lossBlock = (nowS, _workJ, 0);
        }
    }

    private void CloseBlock(double meanJ, double noiseJ)
    {
        double brakedJ = _meanJ - meanJ;
        bool exceedsRegeneration =
            brakedJ > SurelyBrakingMps2 * _train.InertiaKg * _block.LengthM
            && (_train.FrictionBrakeN > 0 || _block.RegenerativeJ == 0);
        (_frictionJ, _meanJ) = (
            _frictionJ + (exceedsRegeneration ? Math.Max(brakedJ - _block.RegenerativeJ, 0) : 0),
            meanJ
        );
        if (_isRising ? meanJ > _extremeJ : meanJ < _extremeJ)
        {
            _extremeJ = meanJ;
        }
        else if (Math.Abs(meanJ - _extremeJ) > noiseJ)
        {
            (_risenJ, _turnJ, _extremeJ, _isRising) = (TractionJ, _extremeJ, meanJ, !_isRising);
        }
    }
}
