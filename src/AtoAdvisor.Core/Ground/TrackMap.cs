using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Ground;

/// <summary>One passing of a track by a place.</summary>
/// <param name="Heading">That of the track's axis there.</param>
internal readonly record struct Pass(double PositionM, double AsideM, Offset Heading)
{
    /// <summary>The way along the track of something that heads so.</summary>
    public Direction DirectionOf(Offset heading) => Heading.Dot(heading) >= 0 ? Direction.Along : Direction.Against;
}

/// <summary>Where a track runs over a stretch of ground.</summary>
/// <param name="Sense">The way along the track from the stretch's first point to its last.</param>
/// <param name="AsideM">How near the two come.</param>
internal readonly record struct Overlap(double FromM, double ToM, Direction Sense, double AsideM);

/// <summary>
/// Leads from a track's positions to the ground and back. It runs straight on for a little beyond the track's ends.
/// Thread-safe.
/// </summary>
internal sealed class TrackMap
{
    // Nine cells hold every piece of the line within 150 m of a place.
    private const double CellM = 200;
    private static readonly ConditionalWeakTable<IReadOnlyList<TrackCoordinate>, TrackMap> Maps = [];
    private readonly Tuning _tuning = Tuning.Usual;
    private readonly double[] _positionsM;
    private readonly Location[] _places;
    private readonly Dictionary<(int East, int North), List<int>> _piecesByCell = [];
    private readonly ConditionalWeakTable<GroundStretch, Overlap[]> _overlaps = [];

    private TrackMap(IReadOnlyList<TrackCoordinate> coordinates)
    {
        _positionsM = [.. coordinates.Select(point => point.PositionM)];
        _places = [.. coordinates.Select(point => new Location(point.LatitudeDeg, point.LongitudeDeg))];
        double firstM = _positionsM[0] - _tuning.OverhangM;
        double lastM = _positionsM[^1] + _tuning.OverhangM;
        _places = [At(firstM), .. _places, At(lastM)];
        _positionsM = [firstM, .. _positionsM, lastM];
        for (int piece = 0; piece + 1 < _places.Length; piece++)
        {
            Index(piece);
        }
    }

    /// <returns>Null for a track without coordinates.</returns>
    public static TrackMap? Of(Track track) =>
        track.Coordinates.Count < 2 ? null : Maps.GetValue(track.Coordinates, points => new TrackMap(points));

    public bool Covers(double positionM) => positionM >= _positionsM[0] && positionM <= _positionsM[^1];

    public Location At(double positionM)
    {
        int piece = PieceAt(positionM);
        double share = (positionM - _positionsM[piece]) / (_positionsM[piece + 1] - _positionsM[piece]);
        return _places[piece].Towards(_places[piece + 1], share);
    }

    /// <summary>That of a train which runs one way at a position.</summary>
    public Offset HeadingAt(double positionM, Direction direction)
    {
        int piece = PieceAt(positionM);
        return _places[piece].To(_places[piece + 1]).Times(direction.Sign());
    }

    /// <summary>The ground from one position to another, as far as the map reaches.</summary>
    public GroundStretch Cut(double fromM, double toM, string? trackId = null)
    {
        double lowM = Math.Clamp(Math.Min(fromM, toM), _positionsM[0], _positionsM[^1]);
        double highM = Math.Clamp(Math.Max(fromM, toM), _positionsM[0], _positionsM[^1]);
        Location[] all = [At(lowM), .. _places[(PieceAt(lowM) + 1)..(PieceAt(highM) + 1)], At(highM)];
        List<Location> points = Thinned(all);
        if (toM < fromM)
        {
            points.Reverse();
        }

        return new GroundStretch(points, trackId);
    }

    /// <summary>Whether a stretch is what <see cref="Cut"/> gives for two rising positions, by its ends.</summary>
    public bool HasAt(GroundStretch stretch, double fromM, double toM) =>
        IsAt(stretch.Points[0], fromM) && IsAt(stretch.Points[^1], toM);

    /// <summary>Each time that the track comes near a place, in the order of their positions.</summary>
    public List<Pass> Passes(Location place, double withinM)
    {
        List<Pass> passes = [];
        Pass? last = null;
        foreach (int piece in PiecesNear(place))
        {
            Pass nearest = Nearest(piece, place);
            if (nearest.AsideM > withinM)
            {
                continue;
            }

            bool goesOn = nearest.PositionM - last?.PositionM <= 2 * withinM && last?.Heading.Dot(nearest.Heading) >= 0;
            if (!goesOn)
            {
                passes.Add(nearest);
            }
            else if (nearest.AsideM < passes[^1].AsideM)
            {
                passes[^1] = nearest;
            }

            last = nearest;
        }

        return passes;
    }

    /// <summary>Those passings that run beside something with this heading, either way, and do not cross it.</summary>
    public IEnumerable<Pass> PassesAlong(Location place, Offset heading, double withinM) =>
        Passes(place, withinM).Where(pass => Math.Abs(pass.Heading.CosineTo(heading)) >= _tuning.ParallelCosine);

    /// <summary>Every part of the track that runs over a stretch, or so near beside it that it may be meant.</summary>
    public Overlap[] Overlaps(GroundStretch stretch) => _overlaps.GetValue(stretch, FindOverlaps);

    /// <summary>The ground between two places, by the shortest way along this track. Null if it misses one.</summary>
    public (GroundStretch Stretch, double LengthM)? Between(Location first, Location last)
    {
        (double FromM, double ToM)[] ways =
        [
            .. from start in Passes(first, _tuning.MaybeSameGroundM)
            from end in Passes(last, _tuning.MaybeSameGroundM)
            where start.PositionM != end.PositionM
            orderby Math.Abs(end.PositionM - start.PositionM)
            select (start.PositionM, end.PositionM),
        ];
        return ways is [(double fromM, double toM), ..] ? (Cut(fromM, toM), Math.Abs(toM - fromM)) : null;
    }

    private bool IsAt(Location place, double positionM) =>
        At(Math.Clamp(positionM, _positionsM[0], _positionsM[^1])).To(place).LengthM < _tuning.SameStopM;

    private int PieceAt(double positionM) =>
        Math.Clamp(Sorted.IndexAtOrBefore(_positionsM, positionM), 0, _positionsM.Length - 2);

    private (int East, int North) CellOf(Location place)
    {
        Offset offset = _places[0].To(place);
        return ((int)Math.Floor(offset.EastM / CellM), (int)Math.Floor(offset.NorthM / CellM));
    }

    private void Index(int piece)
    {
        foreach ((Location place, _) in new GroundStretch([_places[piece], _places[piece + 1]]).Walk(CellM / 2))
        {
            (int, int) cell = CellOf(place);
            List<int> pieces = _piecesByCell.GetValueOrDefault(cell) ?? (_piecesByCell[cell] = []);
            if (pieces is not [.., int last] || last != piece)
            {
                pieces.Add(piece);
            }
        }
    }

    private SortedSet<int> PiecesNear(Location place)
    {
        SortedSet<int> pieces = [];
        (int east, int north) = CellOf(place);
        for (int cell = 0; cell < 9; cell++)
        {
            _piecesByCell
                .GetValueOrDefault((east + cell % 3 - 1, north + cell / 3 - 1))
                ?.ForEach(piece => pieces.Add(piece));
        }

        return pieces;
    }

    private Pass Nearest(int piece, Location place)
    {
        Offset along = _places[piece].To(_places[piece + 1]);
        Offset offset = _places[piece].To(place);
        double share = Math.Clamp(offset.Dot(along) / Math.Max(along.Dot(along), double.Epsilon), 0, 1);
        double asideM = double.Hypot(offset.EastM - share * along.EastM, offset.NorthM - share * along.NorthM);
        return new Pass(double.Lerp(_positionsM[piece], _positionsM[piece + 1], share), asideM, along);
    }

    private Overlap[] FindOverlaps(GroundStretch stretch)
    {
        IEnumerable<Overlap> touches =
            from step in stretch.Walk(_tuning.GroundStepM)
            from pass in PassesAlong(step.Place, step.Heading, _tuning.MaybeSameGroundM)
            select new Overlap(pass.PositionM, pass.PositionM, pass.DirectionOf(step.Heading), pass.AsideM);
        List<Overlap> overlaps = [];
        foreach (Overlap touch in touches.OrderBy(touch => (touch.Sense, touch.FromM)))
        {
            if (overlaps is [.., var open] && open.Sense == touch.Sense && touch.FromM - open.ToM < _tuning.GroundGapM)
            {
                overlaps[^1] = open with { ToM = touch.ToM, AsideM = Math.Min(open.AsideM, touch.AsideM) };
            }
            else
            {
                overlaps.Add(touch);
            }
        }

        return [.. overlaps];
    }

    /// <summary>Leaves out a point while the course has turned too little since the last to stray from it.</summary>
    private List<Location> Thinned(Location[] points)
    {
        List<Location> kept = [points[0]];
        double runM = 0;
        for (int point = 1; point + 1 < points.Length; point++)
        {
            runM += points[point - 1].To(points[point]).LengthM;
            double windingM = runM + points[point].To(points[point + 1]).LengthM;
            double straightM = kept[^1].To(points[point + 1]).LengthM;

            // No way of that length between the two ends strays further from the straight line.
            double strayM = Math.Sqrt(Math.Max(windingM * windingM - straightM * straightM, 0)) / 2;
            if (strayM > _tuning.GroundToleranceM)
            {
                kept.Add(points[point]);
                runM = 0;
            }
        }

        return [.. kept, points[^1]];
    }
}
