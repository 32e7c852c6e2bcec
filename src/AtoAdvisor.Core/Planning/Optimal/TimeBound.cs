namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// A latest or earliest running time at a node. It is elastic: it may be missed at a steep price, so the problem always
/// has an interior, and a time that cannot be kept gives the nearest run instead of a solver that fails.
/// </summary>
internal struct TimeBound
{
    private readonly double _timeS;
    private readonly double _steepestPrice;
    private readonly double _weightM;
    private double _slackS;
    private double _missS;
    private double _roomS;
    private double _slackAim;
    private double _missAim;
    private double _slackStep;
    private double _missStep;
    private double _priceStep;

    /// <param name="sign">1 for a latest time, -1 for an earliest.</param>
    /// <param name="weightM">Counts the bound's complementarity like that of so many metres of the run.</param>
    public TimeBound(int node, int sign, double timeS, double price, double weightM, double complementarity)
    {
        (Node, Sign, _timeS, Price, _weightM) = (node, sign, timeS, price, weightM);
        _steepestPrice = sign > 0 ? 2e4 : 2e3;
        (_slackS, _missS) = (complementarity * weightM / price, complementarity * weightM / _steepestPrice);
    }

    public int Node { get; }

    public int Sign { get; }

    /// <summary>What a second is worth, in J/kg.</summary>
    public double Price { get; private set; }

    public double Stiffness { get; private set; }

    /// <summary>The bound's term in the Newton gradient, by the running time at its node.</summary>
    public double Pull { get; private set; }

    public readonly double ResidualS => Math.Abs(_roomS - _slackS + _missS);

    /// <summary>The step's largest shrinking of a positive variable, as a share of it.</summary>
    public readonly double PrimalShrink => Math.Max(-_slackStep / _slackS, -_missStep / _missS);

    public readonly double DualShrink => Math.Max(-_priceStep / Price, _priceStep / Headroom);

    private readonly double Headroom => _steepestPrice - Price;

    public void Evaluate(double runningTimeS)
    {
        _roomS = Sign * (_timeS - runningTimeS);
        Stiffness = 1 / (_slackS / Price + _missS / Headroom);
    }

    /// <summary>Starts a bound that is far from binding at a price to match.</summary>
    public void Settle(double complementarity)
    {
        _slackS = Math.Max(_slackS, _roomS);
        Price = complementarity * _weightM / _slackS;
    }

    /// <summary>Aims at a complementarity, with Mehrotra's correction from the last step if asked.</summary>
    public void Aim(double complementarity, bool correct)
    {
        _slackAim = complementarity * _weightM - (correct ? _slackStep * _priceStep : 0);
        _missAim = complementarity * _weightM + (correct ? _missStep * _priceStep : 0);
        Pull = Sign * Price + Sign * Stiffness * (_slackAim / Price - _missAim / Headroom - _roomS);
    }

    public void TakeStep(double timeStepS)
    {
        _priceStep = Sign * (Pull + Stiffness * timeStepS) - Price;
        _slackStep = (_slackAim - _slackS * _priceStep) / Price - _slackS;
        _missStep = (_missAim + _missS * _priceStep) / Headroom - _missS;
    }

    public void Move(double primalShare, double dualShare)
    {
        _slackS += primalShare * _slackStep;
        _missS += primalShare * _missStep;
        Price += dualShare * _priceStep;
    }
}
