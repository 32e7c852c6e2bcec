using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>Draws where a journey calls: at every stop, there and back, or beginning or ending at speed.</summary>
internal static class RandomCalls
{
    // For each of the three.
    private const double Chance = 0.15;
    private const int MostStopsBeforeTurn = 3;

    // Under every limit of the campaign's lines.
    private const double EntryMps = 30 / 3.6;

    /// <param name="stops">In the direction in which the train sets out.</param>
    public static TimetableRow[] Draw(TimetableRow[] stops, Dice dice)
    {
        TimetableRow[] calls = [.. stops];
        if (dice.Chance(Chance))
        {
            TimetableRow[] there = [.. stops.Take(MostStopsBeforeTurn)];
            calls = [.. there, .. Enumerable.Reverse(there).Skip(1)];
        }

        if (dice.Chance(Chance))
        {
            calls[0] = PointBetween(calls[0], calls[1], dice.Between(0.2, 0.4)) with { MinSpeedMps = EntryMps };
        }

        if (dice.Chance(Chance))
        {
            calls[^1] = PointBetween(calls[^2], calls[^1], dice.Between(0.6, 0.8));
        }

        return calls;
    }

    private static TimetableRow PointBetween(TimetableRow from, TimetableRow to, double share)
    {
        double positionM = Math.Round(double.Lerp(from.PositionM, to.PositionM, share));
        return new TimetableRow($"{positionM} m", positionM, IsStop: false);
    }
}
