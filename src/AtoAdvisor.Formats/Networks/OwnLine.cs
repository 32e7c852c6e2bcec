using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Networks;

/// <summary>
/// Puts the railway's own track in the place of an imported one. It has the true limits and gradients, but no
/// coordinates, so those are carried over from stop to stop.
/// </summary>
internal static class OwnLine
{
    // A section whose two lengths differ by more than this is not the same piece of railway.
    private const double MostStretch = 0.2;
    private const double SlackM = 100;

    /// <param name="path">That of the railway's file, for messages.</param>
    public static Track InPlaceOf(Track imported, Track own, string path)
    {
        double[] importedM = [.. imported.Stops.Select(stop => stop.PositionM)];
        double[] ownM = [.. imported.Stops.Select(stop => own.Stops[own.Find(stop.Name, path)].PositionM)];
        int way = Math.Sign(ownM[^1] - ownM[0]);
        for (int stop = 1; stop < ownM.Length; stop++)
        {
            double thereM = importedM[stop] - importedM[stop - 1];
            double hereM = way * (ownM[stop] - ownM[stop - 1]);
            bool differs = imported.Coordinates.Count > 0 && Math.Abs(hereM - thereM) > MostStretch * thereM + SlackM;
            if (hereM <= 0 || differs)
            {
                throw new InputException(
                    path,
                    $"from {imported.Stops[stop - 1].Name} to {imported.Stops[stop].Name} it has {hereM:F0} m, "
                        + $"where the imported line has {thereM:F0} m. Check that it is the same line."
                );
            }
        }

        IEnumerable<TrackCoordinate> moved = imported.Coordinates.Select(point =>
            point with
            {
                PositionM = Moved(point.PositionM, importedM, ownM),
            }
        );
        IEnumerable<TrackCoordinate> atStops = importedM
            .Zip(ownM, (fromM, toM) => At(imported, fromM, toM))
            .OfType<TrackCoordinate>();
        return own with
        {
            Coordinates =
            [
                .. atStops
                    .Concat(moved)
                    .DistinctBy(point => Math.Round(point.PositionM))
                    .OrderBy(point => point.PositionM),
            ],
        };
    }

    private static double Moved(double positionM, double[] importedM, double[] ownM)
    {
        int stop = Math.Clamp(Array.FindLastIndex(importedM, atM => atM <= positionM), 0, importedM.Length - 2);
        double share = (positionM - importedM[stop]) / (importedM[stop + 1] - importedM[stop]);
        return double.Lerp(ownM[stop], ownM[stop + 1], share);
    }

    /// <summary>A stop's own point. Without it, a straight piece through the stop would be stretched as one.</summary>
    private static TrackCoordinate? At(Track imported, double positionM, double movedM) =>
        imported
            .Coordinates.Zip(imported.Coordinates.Skip(1))
            .Where(piece => piece.First.PositionM <= positionM && positionM <= piece.Second.PositionM)
            .Select(
                TrackCoordinate? (piece) =>
                {
                    (TrackCoordinate from, TrackCoordinate to) = piece;
                    double share = (positionM - from.PositionM) / (to.PositionM - from.PositionM);
                    return new TrackCoordinate(
                        movedM,
                        double.Lerp(from.LatitudeDeg, to.LatitudeDeg, share),
                        double.Lerp(from.LongitudeDeg, to.LongitudeDeg, share)
                    );
                }
            )
            .FirstOrDefault();
}
