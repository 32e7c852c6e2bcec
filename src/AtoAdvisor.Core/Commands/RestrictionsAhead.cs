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
    private (RestrictCommand Command, TimeWindow Valid)[] _dated = [];
    private double _datedS;

    public IReadOnlyList<Restriction> Counted { get; private set; } = [];

    /// <param name="reachesS">When the train will have run so many metres further, as far as that is known.</param>
    /// <returns>Whether <see cref="Counted"/> has changed.</returns>
    public bool Update(IReadOnlyList<RestrictCommand> commands, in Motion motion, Func<double, double> reachesS)
    {
        bool hasChanged = false;

        // Clock times that have no date yet mean another window as the days pass, or when the clock is set.
        if (commands != _commands || Math.Abs(motion.TimeS - _datedS) > tuning.DayChoiceS)
        {
            double nowS = motion.TimeS;
            _commands = commands;
            _datedS = nowS;
            _dated = [.. commands.Select(command => (command, Validity.Of(command, zone, nowS)))];
            hasChanged = _counted.RemoveWhere(command => !commands.Contains(command)) > 0;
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
