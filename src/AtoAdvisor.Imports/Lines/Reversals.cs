using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Lines;

/// <summary>
/// Finds where a course turns back over its own rails. It is often drawn on to the buffers, while the train reverses at
/// its stop.
/// </summary>
internal static class Reversals
{
    private const double ChordM = 20;

    /// <summary>The way out may be drawn on the track beside the way in.</summary>
    private const double SameRailsM = 20;

    /// <summary>Where the train reverses without a call, it crawls over so far to either side.</summary>
    private const double CrawlM = 10;
    private const double CrawlKmh = 5;

    /// <returns>The line without what lies beyond the stops at which it reverses.</returns>
    public static MappedLine AtStops(MappedLine line, Action<string> note)
    {
        // From the end, so that a cut does not move the cusps that are still to come.
        double[] cuspsM = [.. Cusps(line).Reverse()];
        foreach (double cuspM in cuspsM)
        {
            Stop stop = line.Known.Stops.MinBy(each => Math.Abs(each.PositionM - cuspM))!;
            double stubM = Math.Abs(stop.PositionM - cuspM);
            if (stubM > StopPlacing.FurthestM)
            {
                note(
                    $"The line reverses {stubM / 1000:0.0} km from {Spelling.Shorten(stop.Name)}, at no stop. "
                        + $"It gets a limit of {CrawlKmh} km/h there."
                );
                line.Known.RestrictionsMps.Add(new Stretch(cuspM - CrawlM, cuspM + CrawlM, Units.FromKmh(CrawlKmh)));
                continue;
            }

            note($"The line turns back at {Spelling.Shorten(stop.Name)}, so the train is taken to reverse there.");
            Extent stub = new(cuspM - stubM, cuspM + stubM);
            bool isRetraced = line.Course.At(stub.FromM).To(line.Course.At(stub.ToM)).LengthM < SameRailsM;
            bool hasOtherCall = line.Known.Stops.Any(other =>
                other != stop && Math.Abs(other.PositionM - cuspM) < stubM + SameRailsM
            );
            line = isRetraced && !hasOtherCall ? Without(line, stub) : line;
        }

        return line;
    }

    private static IEnumerable<double> Cusps(MappedLine line)
    {
        Alignment course = line.Course;
        List<double> nearM = [];
        foreach (double atM in course.AlongM.Where(IsCusp).Append(double.PositiveInfinity))
        {
            if (nearM.Count > 0 && atM - nearM[0] > 2 * ChordM)
            {
                yield return (nearM[0] + nearM[^1]) / 2;
                nearM.Clear();
            }

            nearM.Add(atM);
        }

        bool IsCusp(double atM) =>
            atM > ChordM
            && atM < course.LengthM - ChordM
            && !line.Guessed.Any(part => part.FromM - ChordM < atM && atM < part.ToM + ChordM)
            && Math.Abs(course.TurnAt(atM, ChordM)) > CurveFinder.CuspRadians;
    }

    private static MappedLine Without(MappedLine line, Extent stub)
    {
        Alignment course = line.Course;
        (GeoPoint Point, double AtM)[] points =
        [
            .. course.Points.Zip(course.AlongM).Where(point => point.Second < stub.FromM),
            (course.At(stub.FromM), stub.FromM),
            .. course.Points.Zip(course.AlongM).Where(point => point.Second > stub.ToM),
        ];
        LineDraft known = line.Known with
        {
            Stops = [.. line.Known.Stops.Select(stop => stop with { PositionM = MovedStopM(stop.PositionM) })],
            Calls = [.. line.Known.Calls.Select(call => call with { PositionM = MovedStopM(call.PositionM) })],
            DoubtfulStopsM = [.. line.Known.DoubtfulStopsM.Select(MovedStopM)],
            RestrictionsMps =
            [
                .. line.Known.RestrictionsMps.Select(part => new Stretch(
                    MovedM(part.FromM),
                    MovedM(part.ToM),
                    part.Value
                )),
            ],
        };
        return new MappedLine(
            known,
            new Alignment(points.Select(each => each.Point), points.Select(each => MovedM(each.AtM)))
        )
        {
            Ways = line.Ways?.Select(way => way with { FromM = MovedM(way.FromM), ToM = MovedM(way.ToM) }).ToArray(),
            Guessed = [.. line.Guessed.Select(part => new Extent(MovedM(part.FromM), MovedM(part.ToM)))],
        };

        double MovedM(double atM) => atM - Math.Clamp(atM - stub.FromM, 0, stub.ToM - stub.FromM);

        double MovedStopM(double atM) => atM <= stub.FromM ? atM : MappedLine.RoundedM(MovedM(atM));
    }
}
