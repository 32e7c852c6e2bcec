using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis;

internal static class NearStop
{
    private const double NearM = 50;

    /// <summary>The name of the stop at which a train stands, by its position alone.</summary>
    public static string? Of(Track track, double positionM)
    {
        Stop nearest = track.Stops.MinBy(stop => Math.Abs(stop.PositionM - positionM))!;
        return Math.Abs(nearest.PositionM - positionM) < NearM ? nearest.Name : null;
    }
}
