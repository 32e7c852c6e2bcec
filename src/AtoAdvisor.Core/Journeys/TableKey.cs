using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Planning.Tables;

// This part is here because planning knows nothing of journeys.
public readonly partial record struct TableKey
{
    /// <summary>The runs from each of a journey's stops to the next.</summary>
    public static IEnumerable<TableKey> AllOf(Journey journey)
    {
        double[] stopsM = [.. journey.Calls.Where(call => call.IsStop).Select(call => call.PositionM)];
        return stopsM.Zip(stopsM.Skip(1), (fromM, toM) => new TableKey(fromM, toM));
    }
}
