namespace AtoAdvisor.Core.Planning.Coasting;

/// <summary>
/// The traction before a braking, from there backwards. A coasting point is sought by the work that it withdraws, and
/// not by distance: a metre of full power matters more than a hundred of cruise, and one of coasting not at all.
/// A reused buffer.
/// </summary>
internal sealed class Pushes
{
    // Less work than this, in J/kg, is rounding.
    private const double LeastWork = 1e-2;
    private readonly List<Push> _pushes = [];

    /// <summary>Of all the pushes, in J/kg.</summary>
    public double Work { get; private set; }

    public double MeanWork => Work / Math.Max(_pushes.Count, 1);

    public void Clear()
    {
        _pushes.Clear();
        Work = 0;
    }

    /// <summary>Adds the push before those that are there.</summary>
    public void Add(double from, double to, double work)
    {
        if (work > LeastWork)
        {
            _pushes.Add(new Push(from, to, work));
            Work += work;
        }
    }

    /// <summary>The place after which so much work is done.</summary>
    public double PlaceWithout(double work)
    {
        foreach (Push push in _pushes)
        {
            if (work <= push.Work)
            {
                return double.Lerp(push.To, push.From, work / push.Work);
            }

            work -= push.Work;
        }

        return _pushes[^1].From;
    }

    private readonly record struct Push(double From, double To, double Work);
}
