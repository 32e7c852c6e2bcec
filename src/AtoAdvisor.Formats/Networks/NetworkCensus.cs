using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Networks;

/// <summary>One pattern of stops and times on one route, and how often it is run.</summary>
/// <param name="First">One of its trips.</param>
/// <param name="Trips">On whichever days.</param>
public sealed record PatternCount(NetworkTrip First, int Trips, double TripsAYear)
{
    public TripPattern Pattern => First.Pattern;

    public double MetresAYear => TripsAYear * Pattern.LengthM;
}

/// <summary>Routes that share a short name are one here, as where a feed has a route for each direction.</summary>
public sealed record RouteCount(string Name, string LongName, IReadOnlyList<PatternCount> Patterns)
{
    public double TripsAYear => Patterns.Sum(pattern => pattern.TripsAYear);

    public double MetresAYear => Patterns.Sum(pattern => pattern.MetresAYear);
}

/// <summary>What a whole network holds. It reads every file, and so also checks them.</summary>
public sealed class NetworkCensus
{
    public const int YearDays = 365;
    private const int NamedFaults = 10;
    private readonly Dictionary<string, double> _daysAYear = [];
    private readonly DateOnly _firstDay;

    /// <param name="progress">Hears the share that has been read.</param>
    /// <exception cref="InputException">It names the files that are wrong.</exception>
    public NetworkCensus(NetworkFolder network, Action<double> progress)
    {
        Network = network;
        _firstDay = network.Validity?.From ?? DayText.Earliest;
        CountedDays = Math.Min(network.Validity?.Until.DayNumber - _firstDay.DayNumber + 1 ?? YearDays, YearDays);
        List<string> faults = [];
        NetworkFolder forgiving = network with { Fault = faults.Add };
        List<PatternCount> patterns = [];
        HashSet<string> blocks = [];
        foreach ((int index, LineEntry line) in network.Index.Lines.Index())
        {
            IReadOnlyList<NetworkTrip> trips = forgiving.TripsOn(line.Id);
            patterns.AddRange(Count(trips));
            blocks.UnionWith(trips.Select(trip => trip.Block).OfType<string>());
            progress((index + 1.0) / network.Index.Lines.Count);
        }

        if (faults.Count > 0)
        {
            string more =
                faults.Count > NamedFaults ? $"\n  {faults.Count - NamedFaults} more lines are wrong too." : "";
            throw new InputException(string.Join("\n  ", faults.Take(NamedFaults)) + more);
        }

        Blocks = [.. blocks.Order(StringComparer.Ordinal)];
        Lines = [.. patterns.Select(each => each.Pattern.Line).DistinctBy(line => line.Name)];
        Routes = ByRoute(patterns);
    }

    public NetworkFolder Network { get; }

    public IReadOnlyList<Track> Lines { get; }

    public IReadOnlyList<RouteCount> Routes { get; }

    public IReadOnlyList<string> Blocks { get; }

    /// <summary>A year is the calendar's first 365 days. A shorter calendar is scaled up to that.</summary>
    public int CountedDays { get; }

    public int Trips => Routes.SelectMany(route => route.Patterns).Sum(pattern => pattern.Trips);

    private RouteCount[] ByRoute(List<PatternCount> patterns)
    {
        ILookup<string, NetworkRoute> routes = Network.Index.Routes.ToLookup(route => route.Id);
        return
        [
            .. from pattern in patterns
            group pattern by RouteOf(pattern).ShortName into alike
            select new RouteCount(alike.Key, RouteOf(alike.First()).LongName, [.. alike]),
        ];

        NetworkRoute RouteOf(PatternCount pattern) =>
            routes[pattern.First.Route].FirstOrDefault() ?? new NetworkRoute("", pattern.First.Route, "");
    }

    private IEnumerable<PatternCount> Count(IReadOnlyList<NetworkTrip> trips)
    {
        // Each line's file has its own copy of a service, which may have been edited.
        _daysAYear.Clear();
        return
        [
            .. trips.GroupBy(
                trip => (trip.Route, trip.Pattern),
                (_, runs) => new PatternCount(runs.First(), runs.Count(), runs.Sum(DaysAYear))
            ),
        ];
    }

    private double DaysAYear(NetworkTrip trip)
    {
        if (!_daysAYear.TryGetValue(trip.Service.Id, out double days))
        {
            int running = Enumerable.Range(0, CountedDays).Select(_firstDay.AddDays).Count(trip.Service.RunsOn);
            days = _daysAYear[trip.Service.Id] = (double)running * YearDays / CountedDays;
        }

        return days;
    }
}
