using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Osm;

/// <summary>
/// The longest run that a train can make over a route's ways, in whatever order and direction they are listed. It
/// goes back over ways where that takes it to more of its stops, as out of a terminus.
/// </summary>
internal sealed class WayChain
{
    /// <summary>A sharper joint is a reversal. It is made only where the route lists the two ways in a row.</summary>
    private const double SharpestRadians = Math.PI / 2;

    /// <summary>From each start. Passing loops multiply the runs, but hardly change their length.</summary>
    private const int TriesOfPiece = 30;
    private readonly List<Leg> _legs;
    private readonly Piece[] _pieces;
    private readonly GeoPoint[] _stops;
    private readonly int _stopsInOrder;

    private WayChain(List<Leg> legs, Piece[] pieces, GeoPoint[] stops)
    {
        _legs = legs;
        _pieces = pieces;
        _stops = stops;
        Line = new Alignment(legs.SelectMany(leg => leg.Points));
        _stopsInOrder = StopPlacing.CountInOrder(Line, stops);
    }

    public Alignment Line { get; }

    /// <summary>The length of the route's ways that are in the extract, but not in the run.</summary>
    public double LeftOutM => Unused().DistinctBy(piece => piece.Id).Sum(piece => piece.LengthM);

    public IEnumerable<WayStretch> Stretches
    {
        get
        {
            double fromM = 0;
            foreach (Leg leg in _legs)
            {
                yield return new WayStretch(fromM, fromM + leg.Piece.LengthM, leg.Piece.Way, leg.IsForward);
                fromM += leg.Piece.LengthM;
            }
        }
    }

    /// <param name="stops">In their order, which the run then follows.</param>
    public static WayChain Of(OsmRailways map, OsmRoute route, GeoPoint[] stops)
    {
        Piece[] pieces = [.. route.WayIds.SelectMany((id, member) => PiecesOf(map, id, member))];
        ILookup<long, Leg> leaving = Leaving(pieces);
        IEnumerable<Leg> starts = leaving
            .SelectMany(legs => legs)
            .Where(leg => leg.Piece == pieces[0] || !Onward(leg.Reversed(), leaving).Any())
            .OrderBy(leg => leg.Piece.Member);

        // Of a run and its reverse, the one that follows the list is found first.
        List<Leg> best = [];
        foreach (List<Leg> run in starts.Select(start => Longest(start, leaving, TriesOfPiece * pieces.Length)))
        {
            best = LengthM(run) > LengthM(best) + 1 ? run : best;
        }

        WayChain chain = new WayChain(best, pieces, stops).Directed();
        while (chain.WithReversal() is { } further)
        {
            chain = further;
        }

        return chain;
    }

    private static ILookup<long, Leg> Leaving(IEnumerable<Piece> pieces) =>
        pieces
            .SelectMany(piece => new[] { new Leg(piece, IsForward: true), new Leg(piece, IsForward: false) })
            .ToLookup(leg => leg.FromNode);

    private static List<Leg> Reversed(IEnumerable<Leg> run) => [.. run.Select(leg => leg.Reversed()).Reverse()];

    private static double LengthM(List<Leg> run) => run.Sum(leg => leg.Piece.LengthM);

    /// <summary>A way that leaves the extract and comes back is in several.</summary>
    private static IEnumerable<Piece> PiecesOf(OsmRailways map, long id, int member)
    {
        if (!map.Ways.TryGetValue(id, out OsmWay? way))
        {
            yield break;
        }

        for (int first = 0, end; first < way.Nodes.Length; first = end + 1)
        {
            end = Array.FindIndex(way.Nodes, first, node => !map.Nodes.ContainsKey(node)) is >= 0 and int missing
                ? missing
                : way.Nodes.Length;
            if (end - first > 1)
            {
                yield return new Piece(
                    way,
                    member,
                    way.Nodes[first..end],
                    [.. way.Nodes[first..end].Select(node => map.Nodes[node].Point)]
                );
            }
        }
    }

    /// <summary>Those that are listed soonest after it come first.</summary>
    private static IEnumerable<Leg> Onward(Leg leg, ILookup<long, Leg> leaving) =>
        leaving[leg.ToNode]
            .Where(next => MayFollow(leg, next))
            .OrderBy(next => (uint)(next.Piece.Member - leg.Piece.Member));

    private static bool MayFollow(Leg leg, Leg next)
    {
        bool isListedNext =
            Math.Abs(next.Piece.Member - leg.Piece.Member) == 1 && !ReferenceEquals(next.Piece.Way, leg.Piece.Way);
        Offset arriving = leg.Reversed().Heading;
        bool isSmooth = Math.Abs(arriving.TurnTo(next.Heading)) > Math.PI - SharpestRadians;
        return next.Piece != leg.Piece && (isSmooth || isListedNext);
    }

    /// <summary>Depth first, without recursion, since a route may have thousands of ways.</summary>
    private static List<Leg> Longest(Leg start, ILookup<long, Leg> leaving, int tries)
    {
        Step best = new(start, start.Piece.LengthM, null);
        HashSet<Piece> used = [start.Piece];
        Stack<(Step Step, Queue<Leg> Untried)> path = new([(best, new Queue<Leg>(Onward(start, leaving)))]);
        while (tries-- > 0 && path.TryPeek(out (Step Step, Queue<Leg> Untried) top))
        {
            if (!top.Untried.TryDequeue(out Leg next))
            {
                used.Remove(path.Pop().Step.Leg.Piece);
            }
            else if (used.Add(next.Piece))
            {
                Step step = new(next, top.Step.RunM + next.Piece.LengthM, top.Step);
                best = step.RunM > best.RunM + 1e-6 ? step : best;
                path.Push((step, new Queue<Leg>(Onward(next, leaving))));
            }
        }

        List<Leg> run = [];
        for (Step? step = best; step is not null; step = step.Before)
        {
            run.Add(step.Leg);
        }

        run.Reverse();
        return run;
    }

    private WayChain Directed()
    {
        WayChain reversed = new(Reversed(_legs), _pieces, _stops);
        return reversed._stopsInOrder > _stopsInOrder ? reversed : this;
    }

    private IEnumerable<Piece> Unused()
    {
        HashSet<(long, long)> used = [.. _legs.Select(leg => leg.Piece.Id)];
        return _pieces.Where(piece => !used.Contains(piece.Id));
    }

    /// <summary>With one more reversal. Null if none takes it to more stops.</summary>
    private WayChain? WithReversal()
    {
        Piece[] unused = _stopsInOrder < _stops.Length ? [.. Unused()] : [];
        ILookup<long, Leg> leaving = Leaving(unused);
        return new[] { _legs, Reversed(_legs) }
            .SelectMany(run => BackFromItsEnd(run).Concat(IntoASpur(run)))
            .Select(run => new WayChain(run, _pieces, _stops).Directed())
            .Where(chain => chain._stopsInOrder > _stopsInOrder)
            .MaxBy(chain => chain._stopsInOrder);

        IEnumerable<List<Leg>> BackFromItsEnd(List<Leg> run)
        {
            List<Leg> back = Reversed(run);
            return from retraced in Enumerable.Range(1, back.Count)
                from branch in BranchesAfter(back[retraced - 1])
                select (List<Leg>)[.. run, .. back[..retraced], .. branch];
        }

        IEnumerable<List<Leg>> IntoASpur(List<Leg> run) =>
            from joint in Enumerable.Range(0, run.Count).Skip(1)
            from spur in BranchesAfter(run[joint - 1])
            where MayFollow(spur[0].Reversed(), run[joint])
            select (List<Leg>)[.. run[..joint], .. spur, .. Reversed(spur), .. run[joint..]];

        IEnumerable<List<Leg>> BranchesAfter(Leg leg) =>
            Onward(leg, leaving).Select(first => Longest(first, leaving, TriesOfPiece * unused.Length));
    }

    private sealed class Piece(OsmWay way, int member, long[] nodes, GeoPoint[] points)
    {
        public OsmWay Way => way;

        /// <summary>Its place in the route's list.</summary>
        public int Member => member;

        public long[] Nodes => nodes;

        /// <summary>The same for each time that its way is listed.</summary>
        public (long, long) Id => (nodes[0], nodes[1]);

        public GeoPoint[] Points { get; } = points;

        public double LengthM { get; } = new Alignment(points).LengthM;
    }

    private readonly record struct Leg(Piece Piece, bool IsForward)
    {
        public long FromNode => Piece.Nodes[IsForward ? 0 : ^1];

        public long ToNode => Piece.Nodes[IsForward ? ^1 : 0];

        /// <summary>As it sets out.</summary>
        public Offset Heading => Piece.Points[IsForward ? 0 : ^1].To(Piece.Points[IsForward ? 1 : ^2]);

        public IEnumerable<GeoPoint> Points => IsForward ? Piece.Points : Enumerable.Reverse(Piece.Points);

        public Leg Reversed() => this with { IsForward = !IsForward };
    }

    private sealed class Step(Leg leg, double runM, Step? before)
    {
        public Leg Leg => leg;

        public double RunM => runM;

        public Step? Before => before;
    }
}
