namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>How far from its estimate the train may be. It moves in steps, so that noise brings no new plans.</summary>
internal sealed class PositionDoubt(Tuning tuning)
{
    // Even an exact position is a sample old.
    private const double LeastM = 1;
    private double _doubtM = LeastM;

    public double Update(double sigmaM)
    {
        double neededM = Math.Max(tuning.DoubtSigmas * sigmaM, LeastM);
        if (neededM > _doubtM || neededM * tuning.DoubtExcess < _doubtM)
        {
            _doubtM = tuning.DoubtReserve * neededM;
        }

        return _doubtM;
    }
}
