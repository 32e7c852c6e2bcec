using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Commands;

/// <summary>
/// The restrictions that the train will meet while they hold. One counts by when the train will really be there, not by
/// its timetable, and once counted it stays until it ends.
/// </summary>
internal sealed class RestrictionsAhead(OrdersOnGround ground, Train train, TimeZoneInfo zone, Tuning tuning)
{
    private readonly HashSet<Zone> _counted = [];
    private (IReadOnlyList<RestrictCommand> Own, IReadOnlyList<RestrictCommand>? Listed) _given = ([], null);
    private Dictionary<RestrictCommand, TimeWindow> _dated = [];
    private Zone[] _zones = [];
    private double _lastS;
    private double _nextRepeatS = double.PositiveInfinity;

    /// <summary>They hold beside those of the orders.</summary>
    public IReadOnlyList<RestrictCommand> OfJourney { get; init; } = [];

    public IReadOnlyList<Restriction> Counted { get; private set; } = [];

    /// <param name="reachesS">When the train will have run so many metres further, as far as that is known.</param>
    /// <returns>Whether <see cref="Counted"/> has changed.</returns>
    public bool Update(Orders orders, in Motion motion, Func<double, double> reachesS)
    {
        bool hasChanged = false;

        // Clock times that came before the first sample have no date. They keep the first window found, until the clock
        // is set.
        bool isNewClock = Math.Abs(motion.TimeS - _lastS) > tuning.LongestGapS;
        _lastS = motion.TimeS;
        if ((orders.Restrictions, orders.Fleet?.Entries) != _given || isNewClock || _lastS > _nextRepeatS)
        {
            _given = (orders.Restrictions, orders.Fleet?.Entries);
            Lay([.. _given.Own.Union(_given.Listed ?? []).Union(OfJourney)], known: isNewClock ? [] : _dated);
            hasChanged =
                _counted.RemoveWhere(counted => !_dated.ContainsKey(counted.Command) || counted.Valid.LatestS < _lastS)
                > 0;
        }

        foreach (Zone each in _zones)
        {
            bool counts =
                each.Valid.LatestS > motion.TimeS
                && (_counted.Contains(each) || WillMeet(each.Restriction, each.Valid, motion, reachesS));
            hasChanged |= counts ? _counted.Add(each) : _counted.Remove(each);
        }

        if (hasChanged)
        {
            Counted = [.. _zones.Where(_counted.Contains).Select(each => each.Restriction)];
        }

        return hasChanged;
    }

    /// <summary>Vehicles get a list on different days, so its clock times hold on each.</summary>
    private static bool RepeatsDaily(RestrictCommand command) => command is { IsListed: true, ValidUntil.Date: null };

    private void Lay(RestrictCommand[] commands, Dictionary<RestrictCommand, TimeWindow> known)
    {
        _dated = commands.ToDictionary(each => each, WindowOf);
        _zones = [.. commands.SelectMany(ZonesOf)];
        _nextRepeatS = commands.Where(RepeatsDaily).Min(each => (double?)_dated[each].LatestS)
            ?? double.PositiveInfinity;

        TimeWindow WindowOf(RestrictCommand command) =>
            !RepeatsDaily(command) && known.TryGetValue(command, out TimeWindow first)
                ? first
                : Validity.Of(command, zone, _lastS);
    }

    private IEnumerable<Zone> ZonesOf(RestrictCommand command) =>
        ground.Lay(command).Zones.Select(laid => new Zone(command, laid, _dated[command]));

    private bool WillMeet(Restriction restriction, TimeWindow valid, in Motion motion, Func<double, double> reachesS)
    {
        double toLowEndM = restriction.FromM - motion.PositionM;
        double toHighEndM = restriction.ToM - motion.PositionM;
        double awayM = Math.Max(Math.Max(toLowEndM, -toHighEndM), 0);
        bool endsBeforeReached = valid.LatestS <= motion.TimeS + awayM / train.MaxSpeedMps;

        double toClearM = (motion.Direction == Direction.Along ? toHighEndM : -toLowEndM) + train.LengthM;
        double clearedInS = toClearM > 0 ? Math.Max(reachesS(toClearM) - motion.TimeS, 0) : 0;
        double safelyClearedS = motion.TimeS + (1 + tuning.RestrictionLeadShare) * clearedInS + tuning.RestrictionLeadS;
        return !endsBeforeReached && valid.EarliestS < safelyClearedS;
    }

    /// <summary>One part of the track that a restriction binds. It stays the same one when the clock is set.</summary>
    private sealed record Zone(RestrictCommand Command, Restriction Restriction, TimeWindow Valid)
    {
        public bool Equals(Zone? other) => Restriction == other?.Restriction && Command == other.Command;

        public override int GetHashCode() => Restriction.GetHashCode();
    }
}
