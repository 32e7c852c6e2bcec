namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// The force that nothing has explained of late. It is believed slowly and given up quickly, since power that is spent
/// against a force that has gone must be braked away.
/// </summary>
internal sealed class RecentSurprise
{
    private const double NewestWeight = 0.5;

    // A window that is so many sigmas nearer to nothing shows that the force has ended.
    private const double EndedSigmas = 2.5;

    // Nothing is measured while the train brakes, and what was measured this far back no longer counts.
    private const double StaleM = 400;
    private double _forceN;
    private double _measuredAtM;

    public double ForceN(double positionM) => Math.Abs(positionM - _measuredAtM) < StaleM ? _forceN : 0;

    public void Add(double surpriseN, double sigmaN, double positionM)
    {
        double beforeN = ForceN(positionM);
        bool hasEnded = Math.Abs(beforeN) - Math.Abs(surpriseN) > EndedSigmas * sigmaN;
        _forceN = hasEnded ? surpriseN : double.Lerp(beforeN, surpriseN, NewestWeight);
        _measuredAtM = positionM;
    }

    public void Clear() => _forceN = 0;
}
