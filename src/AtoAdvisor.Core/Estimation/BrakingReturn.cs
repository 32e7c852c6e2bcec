using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Measures the receptivity: what the meter gets back in braking, as a share of what the train's file says it offers.
/// A brake that fades at low speed, or a drive that loses more than its file says, counts in it too.
/// </summary>
/// <param name="remembered">How many blocks of braking it rests on, at the most.</param>
internal sealed class BrakingReturn(Track track, Train train, int remembered = int.MaxValue)
{
    // Differenced speed is too noisy for a shorter block.
    private const double BlockS = 3;
    private const double SurelyBrakingMps2 = 0.1;
    private const int FewestBlocks = 8;

    // The share is known no better than this, since the mass and the resistance enter it.
    private const double LeastSigma = 0.02;
    private const double SignificantSigmas = 2;
    private readonly Route[] _routes = Route.BothWays(track, train);
    private Motion? _last;
    private (double FromS, double FromMps, double LengthM, double ResistedJ, double ElectricJ, double MeteredJ) _block;
    private (double Count, double Offered, double Returned, double Offered2, double Product, double Returned2) _sums;

    public Uncertain? Receptivity
    {
        get
        {
            if (_sums.Count < FewestBlocks)
            {
                return null;
            }

            double share = _sums.Returned / _sums.Offered;
            double scatter = _sums.Returned2 - 2 * share * _sums.Product + share * share * _sums.Offered2;
            double sigma = double.Hypot(Math.Sqrt(Math.Max(scatter, 0)) / _sums.Offered, LeastSigma * share);
            bool isAsFiled = Math.Abs(share - train.Receptivity) < SignificantSigmas * sigma;
            return new Uncertain(isAsFiled ? train.Receptivity : Math.Clamp(share, 0, 1), sigma);
        }
    }

    /// <param name="tractionJ">Since the last sample, without auxiliaries. Null without a sound meter.</param>
    /// <param name="extraN">The resistance here that the file lacks.</param>
    public void Add(in Motion motion, double? tractionJ, double massKg, double extraN)
    {
        Route route = _routes[(int)motion.Direction];
        double distanceM = route.Legs[0].DistanceAt(motion.PositionM);
        Motion? before = _last;
        _last = motion;
        bool isSound = motion.TimeS - before?.TimeS <= EnergyWindows.LongestStepS && motion.SetAside is null;
        if (!isSound || tractionJ is null || before!.Value.IsAtRest || route.NeutralSectionAt(distanceM) is not null)
        {
            BeginBlock(motion);
            return;
        }

        double meanMps = (motion.SpeedMps + before.Value.SpeedMps) / 2;
        double stepM = meanMps * (motion.TimeS - before.Value.TimeS);
        double runningN = train.Resistance.NewtonsAt(meanMps);
        double trackN = route.ResistanceN(distanceM - Math.Max(stepM, 0.1), distanceM, meanMps) - runningN;
        _block.LengthM += stepM;
        _block.ResistedJ += stepM * (runningN + extraN + trackN * massKg / train.MassKg);
        _block.ElectricJ += stepM * Math.Min(train.RegenerativeBrake.NewtonsAt(meanMps), massKg * Train.UnboundedMps2);
        _block.MeteredJ += tractionJ.Value;
        if (motion.TimeS - _block.FromS >= BlockS || motion.IsAtRest)
        {
            CloseBlock(motion.SpeedMps, massKg);
            BeginBlock(motion);
        }
    }

    private void BeginBlock(in Motion motion) => _block = (motion.TimeS, motion.SpeedMps, 0, 0, 0, 0);

    private void CloseBlock(double speedMps, double massKg)
    {
        double kineticJ =
            massKg * train.RotatingMassFactor * (_block.FromMps * _block.FromMps - speedMps * speedMps) / 2;
        double brakedJ = kineticJ - _block.ResistedJ;
        double offeredJ = train.RegenerationEfficiency * Math.Min(brakedJ, _block.ElectricJ);
        if (brakedJ <= SurelyBrakingMps2 * massKg * _block.LengthM || offeredJ <= 0)
        {
            return;
        }

        double returnedJ = -_block.MeteredJ;
        double kept = 1 - 1.0 / remembered;
        _sums = (
            kept * _sums.Count + 1,
            kept * _sums.Offered + offeredJ,
            kept * _sums.Returned + returnedJ,
            kept * _sums.Offered2 + offeredJ * offeredJ,
            kept * _sums.Product + offeredJ * returnedJ,
            kept * _sums.Returned2 + returnedJ * returnedJ
        );
    }
}
