using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Imports.Geometry;

/// <summary>Where a place lies along an alignment, and how far beside it.</summary>
internal readonly record struct Projection(double AlongM, double AwayM);

/// <summary>The course of a line on the map, as straight pieces.</summary>
internal sealed class Alignment
{
    private const double SamePointM = 0.05;

    /// <summary>A long distance comes out a little too long in the plane.</summary>
    private const double SureShare = 0.99;

    /// <summary>So many points are thinned at a time, since a zigzag takes the square of their number.</summary>
    private const int ThinnedAtOnce = 1024;
    private readonly List<GeoPoint> _points = [];
    private readonly List<double> _alongM = [];

    public Alignment(IEnumerable<GeoPoint> points)
    {
        foreach (GeoPoint point in points)
        {
            Add(point, _points.Count == 0 ? 0 : _alongM[^1] + _points[^1].To(point).LengthM);
        }
    }

    /// <summary>For points whose distances are known to be more than the straight lines between them.</summary>
    public Alignment(IEnumerable<GeoPoint> points, IEnumerable<double> alongM)
    {
        foreach ((GeoPoint point, double atM) in points.Zip(alongM))
        {
            Add(point, atM);
        }
    }

    public double LengthM => _alongM.LastOrDefault();

    public IReadOnlyList<GeoPoint> Points => _points;

    /// <summary>Of each point.</summary>
    public IReadOnlyList<double> AlongM => _alongM;

    public Alignment Reversed() => new(Points.Reverse());

    public GeoPoint At(double alongM)
    {
        int next = EndOfPieceAt(alongM);
        double share = (alongM - _alongM[next - 1]) / (_alongM[next] - _alongM[next - 1]);
        return _points[next - 1].Towards(_points[next], Math.Clamp(share, 0, 1));
    }

    public IEnumerable<GeoPoint> Between(double fromM, double toM) =>
        [At(fromM), .. _points[EndOfPieceAt(fromM)..EndOfPieceAt(toM)], At(toM)];

    /// <summary>The angle between the chord that leads to a place and the one that leaves it.</summary>
    public double TurnAt(double alongM, double chordM)
    {
        GeoPoint middle = At(alongM);
        return At(alongM - chordM).To(middle).TurnTo(middle.To(At(alongM + chordM)));
    }

    /// <summary>Each place at which the line comes nearest to a point, since a loop passes it more than once.</summary>
    public List<Projection> Approaches(GeoPoint point, double withinM)
    {
        List<Projection> approaches = [];
        int recedingAt = -1;
        Visit(
            point,
            0,
            _points.Count - 1,
            () => withinM,
            isInOrder: true,
            start =>
            {
                (double share, Projection at) = Project(point, start);
                bool hasPassed = share < 1 || start + 2 == _points.Count;
                if (hasPassed && (share > 0 || start != recedingAt) && at.AwayM < withinM)
                {
                    approaches.Add(at);
                }

                recedingAt = hasPassed ? start + 1 : -1;
            }
        );
        return approaches;
    }

    /// <summary>Where the line, or the pieces between two places on it, come nearest to a point.</summary>
    public Projection Nearest(GeoPoint point, double fromM = 0, double toM = double.MaxValue)
    {
        Projection best = new(fromM, double.PositiveInfinity);
        Visit(
            point,
            EndOfPieceAt(fromM) - 1,
            EndOfPieceAt(toM),
            () => best.AwayM,
            isInOrder: false,
            start =>
            {
                Projection at = Project(point, start).At;
                best = (at.AwayM, at.AlongM).CompareTo((best.AwayM, best.AlongM)) < 0 ? at : best;
            }
        );
        return best;
    }

    /// <summary>As few points as stay within a tolerance of it, by the method of Douglas and Peucker.</summary>
    public IEnumerable<TrackCoordinate> Thinned(double toleranceM)
    {
        int last = _points.Count - 1;
        SortedSet<int> kept = [.. Enumerable.Sequence(0, last, ThinnedAtOnce), last];
        Stack<(int First, int Last)> open = new(kept.Zip(kept.Skip(1)));
        while (open.TryPop(out (int First, int Last) part))
        {
            if (part.Last - part.First < 2)
            {
                continue;
            }

            int furthest = Enumerable
                .Range(part.First + 1, part.Last - part.First - 1)
                .MaxBy(i => ErrorM(i, part.First, part.Last));
            if (ErrorM(furthest, part.First, part.Last) > toleranceM)
            {
                kept.Add(furthest);
                open.Push((part.First, furthest));
                open.Push((furthest, part.Last));
            }
        }

        return kept.Select(i => new TrackCoordinate(_alongM[i], _points[i].LatitudeDeg, _points[i].LongitudeDeg));
    }

    private int EndOfPieceAt(double alongM)
    {
        int found = _alongM.BinarySearch(alongM);
        return Math.Clamp(found >= 0 ? found : ~found, 1, _points.Count - 1);
    }

    private (double Share, Projection At) Project(GeoPoint point, int start)
    {
        (double share, double awayM) = point.Onto(_points[start], _points[start + 1]);
        return (share, new Projection(double.Lerp(_alongM[start], _alongM[start + 1], share), awayM));
    }

    /// <summary>Halves a run of points down to single pieces, and passes over each half that is out of reach.</summary>
    /// <param name="isInOrder">
    /// Otherwise the nearer half comes first, so that a reach that shrinks does so soon.
    /// </param>
    private void Visit(GeoPoint point, int first, int last, Func<double> reachM, bool isInOrder, Action<int> onPiece)
    {
        if (last <= first || LeastAwayM(point, first, last) > reachM())
        {
            return;
        }

        if (last == first + 1)
        {
            onPiece(first);
            return;
        }

        int middle = (first + last) / 2;
        bool goesForwards = isInOrder || LeastAwayM(point, first, middle) <= LeastAwayM(point, middle, last);
        Visit(point, goesForwards ? first : middle, goesForwards ? middle : last, reachM, isInOrder, onPiece);
        Visit(point, goesForwards ? middle : first, goesForwards ? last : middle, reachM, isInOrder, onPiece);
    }

    /// <summary>No part of a run of points is further from its middle one than it is along the line.</summary>
    private double LeastAwayM(GeoPoint point, int first, int last)
    {
        int middle = (first + last) / 2;
        double radiusM = Math.Max(_alongM[middle] - _alongM[first], _alongM[last] - _alongM[middle]);
        return SureShare * point.To(_points[middle]).LengthM - radiusM;
    }

    /// <summary>From where a point would be put by its distance along the chord.</summary>
    private double ErrorM(int point, int first, int last)
    {
        double share = (_alongM[point] - _alongM[first]) / (_alongM[last] - _alongM[first]);
        return _points[first].Towards(_points[last], share).To(_points[point]).LengthM;
    }

    private void Add(GeoPoint point, double alongM)
    {
        if (_points.Count == 0 || alongM - _alongM[^1] > SamePointM)
        {
            _points.Add(point);
            _alongM.Add(alongM);
        }
    }
}
