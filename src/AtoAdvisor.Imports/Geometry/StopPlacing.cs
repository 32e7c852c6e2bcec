namespace AtoAdvisor.Imports.Geometry;

/// <summary>Lays stops on an alignment in their order, with the least distance from it in all.</summary>
internal static class StopPlacing
{
    /// <summary>A large station's mark may be this far from the track. Leaving a stop out costs as much.</summary>
    public const double FurthestM = 300;
    private const int MostApproaches = 8;

    /// <returns>Null for a stop that is too far off, or does not fit the order.</returns>
    public static Projection?[] InOrder(Alignment line, IReadOnlyList<GeoPoint> stops)
    {
        // The best placings so far that end at each place. Their gains rise with their places.
        List<Placing> front = [];
        foreach ((int stop, GeoPoint point) in stops.Index())
        {
            Placing[] placings =
            [
                .. line.Approaches(point, FurthestM)
                    .OrderBy(at => at.AwayM)
                    .Take(MostApproaches)
                    .Select(at => After(front, stop, at)),
            ];
            Array.ForEach(placings, placing => Keep(front, placing));
        }

        var placed = new Projection?[stops.Count];
        for (Placing? link = front.LastOrDefault(); link is not null; link = link.Before)
        {
            placed[link.Stop] = link.At;
        }

        return placed;
    }

    public static int CountInOrder(Alignment line, IReadOnlyList<GeoPoint> stops) =>
        InOrder(line, stops).Count(at => at is not null);

    private static Placing After(List<Placing> front, int stop, Projection at)
    {
        Placing? before = front.ElementAtOrDefault(FirstFrom(front, at.AlongM) - 1);
        return new Placing(stop, at, (before?.Gain ?? 0) + FurthestM - at.AwayM, before);
    }

    private static void Keep(List<Placing> front, Placing placing)
    {
        int first = FirstFrom(front, placing.At.AlongM);
        if (first > 0 && front[first - 1].Gain >= placing.Gain)
        {
            return;
        }

        int outdone = front.Skip(first).TakeWhile(later => later.Gain < placing.Gain).Count();
        front.RemoveRange(first, outdone);
        front.Insert(first, placing);
    }

    /// <summary>A stop mostly lies beyond those before it, so the search begins at the end.</summary>
    private static int FirstFrom(List<Placing> front, double alongM) =>
        front.FindLastIndex(placing => placing.At.AlongM < alongM) + 1;

    /// <param name="Gain">Of this stop and those before it, against leaving them all out.</param>
    private sealed record Placing(int Stop, Projection At, double Gain, Placing? Before);
}
