using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Ground;

namespace AtoAdvisor.Onboard.Duties;

/// <summary>
/// A line's files are read whole, and little of them is kept. The collector would let tens of MB of that pile up, and
/// keep the memory afterwards, so it is asked for.
/// </summary>
internal sealed class FrugalNetwork(INetwork network) : INetwork
{
    private int _unreleasedReads;

    public string Version => network.Version;

    public TimeZoneInfo Zone => network.Zone;

    public (DateOnly From, DateOnly Until)? Validity => network.Validity;

    public IEnumerable<string> LinesNear(Location place) => network.LinesNear(place);

    public IEnumerable<string> LinesNaming(string id) => network.LinesNaming(id);

    public IReadOnlyList<NetworkTrip> TripsOn(string line)
    {
        if (Interlocked.Increment(ref _unreleasedReads) > 1)
        {
            GC.Collect();
        }

        return network.TripsOn(line);
    }

    /// <summary>Gives the memory back to the system, if anything has been read. That takes some milliseconds.</summary>
    public void Release()
    {
        if (Interlocked.Exchange(ref _unreleasedReads, 0) > 0)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    public string NameOfRoute(string id) => network.NameOfRoute(id);
}
