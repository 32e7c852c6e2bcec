namespace AtoAdvisor.Imports.Osm;

/// <summary>Names what is doubtful in the limits of the ways that a line runs on.</summary>
internal static class LimitRemarks
{
    private const int MostNamed = 10;

    public static void Tell(IReadOnlyList<WayStretch> stretches, Action<string> note)
    {
        IGrouping<string, WayStretch>[] remarks =
        [
            .. stretches
                .SelectMany(stretch => stretch.Way.Limits.Remarks, (stretch, remark) => (stretch, remark))
                .GroupBy(each => each.remark, each => each.stretch),
        ];
        foreach (IGrouping<string, WayStretch> remark in remarks.Take(MostNamed))
        {
            note($"{Where([.. remark])}, the map's {remark.Key}.");
        }

        if (remarks.Length > MostNamed)
        {
            note($"{remarks.Length - MostNamed} more of the map's maxspeed tags are doubtful too.");
        }

        WayStretch[] unclear = [.. stretches.Where(stretch => stretch.RivalMps is not null)];
        if (unclear.Length > 0)
        {
            note(
                $"{Where(unclear)}, the shape fits two tracks, and the lower limit holds. "
                    + "--relation says which is meant."
            );
        }
    }

    private static string Where(WayStretch[] stretches) =>
        $"On {stretches.Sum(stretch => stretch.ToM - stretch.FromM):F0} m, first at {stretches[0].FromM:F0} m";
}
