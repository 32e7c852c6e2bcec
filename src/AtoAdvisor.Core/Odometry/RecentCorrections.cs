namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// How far positions have pulled the estimate of late. Each of many small pulls passes the gate, so only their sum
/// shows that the positions and the speeds are drifting apart.
/// </summary>
internal sealed class RecentCorrections
{
    private readonly Queue<Correction> _corrections = [];

    public double SumM { get; private set; }

    /// <summary>How uncertain the estimate was before them.</summary>
    public double? EarlierVariance => _corrections.TryPeek(out Correction oldest) ? oldest.EarlierVariance : null;

    public double TravelledSinceM(double travelledM) =>
        _corrections.TryPeek(out Correction oldest) ? travelledM - oldest.TravelledM : 0;

    public void Add(double timeS, double byM, double travelledM, double earlierVariance)
    {
        _corrections.Enqueue(new Correction(timeS, byM, travelledM, earlierVariance));
        SumM += byM;
    }

    public void Forget(double beforeS)
    {
        while (_corrections.TryPeek(out Correction oldest) && oldest.TimeS < beforeS)
        {
            SumM -= _corrections.Dequeue().ByM;
        }
    }

    public void Clear()
    {
        _corrections.Clear();
        SumM = 0;
    }

    private readonly record struct Correction(double TimeS, double ByM, double TravelledM, double EarlierVariance);
}
