using System.Collections.Immutable;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>
/// The restrictions that a scenario has imposed and not lifted, each with the time in which it holds.
/// </summary>
internal sealed class TemporaryRestrictions(TimeZoneInfo zone)
{
    private readonly List<(RestrictCommand Command, TimeWindow Valid)> _imposed = [];

    public void Impose(RestrictCommand command, double nowS)
    {
        double untilS = command.ValidUntil?.Next(nowS, zone) ?? double.PositiveInfinity;

        // Two clock times mean the first such window that has not ended.
        bool isDaily = command.ValidUntil is { Date: null };
        double? fromS = isDaily
            ? command.ValidFrom?.Next(untilS - WrittenTime.DayS, zone)
            : command.ValidFrom?.Nearest(nowS, zone);
        _imposed.Add((command, new TimeWindow(fromS ?? double.NegativeInfinity, untilS)));
    }

    public void Lift(string id) => _imposed.RemoveAll(each => each.Command.Id == id);

    public ImmutableArray<Restriction> InForce(double timeS) =>
        [
            .. _imposed
                .Where(each => timeS >= each.Valid.EarliestS && timeS < each.Valid.LatestS)
                .Select(each => each.Command.Restriction),
        ];
}
