using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Commands;

/// <summary>
/// The restrictions that the train will meet while they hold. One counts by when the train will really be there, not by
/// its timetable, and once counted it stays until it ends.
/// </summary>
internal sealed class RestrictionsAhead(Train train, TimeZoneInfo zone, Tuning tuning)
{
    private readonly HashSet<RestrictCommand> _counted = [];
    private IReadOnlyList<RestrictCommand> _commands = [];
    private Dictionary<RestrictCommand, TimeWindow> _dated = [];
    private double _lastS;

    public IReadOnlyList<Restriction> Counted { get; private set; } = [];

    /// <param name="reachesS">When the train will have run so many metres further, as far as that is known.</param>
    /// <returns>Whether <see cref="Counted"/> has changed.</returns>
    public bool Update(IReadOnlyList<RestrictCommand> commands, in Motion motion, Func<double, double> reachesS)
    {
        bool hasChanged = false;

        // Clock times that came before the first sample have no date. They keep the first window found, until the clock
        // is set.
        bool isNewClock = Math.Abs(motion.TimeS - _lastS) > tuning.LongestGapS;
        _lastS = motion.TimeS;
        if (commands != _commands || isNewClock)
        {
            Dictionary<RestrictCommand, TimeWindow> known = isNewClock ? [] : _dated;
            _commands = commands;
            _dated = commands
                .Distinct()
                .ToDictionary(each => each, each => known.GetValueOrDefault(each, Validity.Of(each, zone, _lastS)));
            hasChanged = _counted.RemoveWhere(command => !_dated.ContainsKey(command)) > 0;
        }

        foreach ((RestrictCommand command, TimeWindow valid) in _dated)
        {
            bool counts =
                valid.LatestS > motion.TimeS
                && (_counted.Contains(command) || WillMeet(command.Restriction, valid, motion, reachesS));
            hasChanged |= counts ? _counted.Add(command) : _counted.Remove(command);
        }

        if (hasChanged)
        {
            Counted = [.. commands.Where(_counted.Contains).Select(command => command.Restriction)];
        }

        return hasChanged;
    }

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
}
