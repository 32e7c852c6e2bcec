using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

// A command's way through the advisor.
public sealed partial class Advisor
{
    /// <summary>Answers a command, and applies it once.</summary>
    /// <param name="store">Gets the new orders before they apply. If it throws, nothing has changed.</param>
    public Answer Order(Command command, Action<Orders>? store = null)
    {
        Decision decision = Consider(command);
        if (decision.Orders is { } orders)
        {
            store?.Invoke(orders);
        }

        Apply(decision);
        return decision.Answer;
    }

    /// <summary>
    /// Judges a command, so that it can be stored elsewhere while samples go on. Apply or drop each decision before the
    /// next command is considered.
    /// </summary>
    public Decision Consider(Command command)
    {
        if (_withheld is not null)
        {
            return new Decision(command, new Answer(command.Id, Accepted: false, _withheld));
        }

        ForgetJourneyThatIsOver();

        if (_commands.FindAnswer(command) is { } earlier)
        {
            return new Decision(command, earlier);
        }

        Situation now = Situation();
        Ruling ruling = _commands.Consider(command, now);
        if (ruling.Orders is not { } orders)
        {
            return new Decision(command, new Answer(command.Id, Accepted: false, ruling.Refusal));
        }

        bool isTooClose = command is RestrictCommand && IsTooClose(orders.Restrictions[^1]);
        Answer answer = new(
            command.Id,
            Accepted: true,
            isTooClose ? "The restriction is too close to brake for. Full braking is advised at once." : null
        );
        return new Decision(command, answer, _commands.Seal(orders, command, answer, now.NowS));
    }

    /// <summary>Puts a decision into force, once its orders are stored.</summary>
    public void Apply(Decision decision)
    {
        if (decision.Orders is not { } orders)
        {
            return;
        }

        if (decision.Command is AuthorityCommand)
        {
            _authority.Renew();
        }

        if (decision.Command is TimetableCommand given)
        {
            _commands.Apply(orders, _localisation.Motion?.TimeS);
            _journey.Replace(_commands.Today, isInFirstSection: given.Timetable != orders.Timetable);
            return;
        }

        _commands.Apply(orders, _commands.DayChosenS);
        _journey.Use(_commands.Today);
    }

    /// <summary>Before the first sample, a command is for the next journey if the remembered one is over.</summary>
    private void ForgetJourneyThatIsOver()
    {
        if (_localisation.Motion is not null || _journey.Progress is not { } remembered)
        {
            return;
        }

        bool areOrdersNewer = _commands.Stored.JourneyS > remembered.JourneyS;
        bool isCompleted = remembered.Call >= _commands.Timetable?.Rows.Count - 1;
        if (isCompleted && _commands.Stored.JourneyS <= remembered.JourneyS)
        {
            _commands.AwaitNextJourney();
        }

        if (isCompleted || areOrdersNewer)
        {
            _journey.Replace(null, isInFirstSection: false);
        }
    }

    private Situation Situation()
    {
        Motion? motion = _localisation.Motion;
        Progress? progress = motion is null ? _journey.Progress : _journey.Today;
        int call = Math.Min(progress?.Call ?? 0, _commands.Timetable?.Rows.Count - 1 ?? 0);
        bool standsAtCall = progress is not { ArrivedS: null } || (motion is { } now && _journey.RestsAtLastCall(now));
        return new Situation(call, standsAtCall)
        {
            NowS = motion?.TimeS,
            LeavesS = motion is { TimeS: var nowS } ? _journey.LeavesS(nowS) : null,
            ExpectedS = _journey.State is Dwelling or Running ? ExpectedS : null,
        };
    }

    /// <summary>When the train is expected at a call, if it has been planned that far.</summary>
    private double? ExpectedS(int call)
    {
        if (_sections.Section is not { } section || _sequences.Plan is not { } plan)
        {
            return null;
        }

        double? plannedS = Sequence.TimeAt(plan.Sequence.Passings, section.Journey.DistanceM(call));
        return section.Journey.DepartureS + (call == section.End ? plan.ArrivalS : plannedS);
    }

    /// <summary>Whether a new restriction leaves the driver less than their lead before its warning curve.</summary>
    private bool IsTooClose(RestrictCommand added)
    {
        if (
            _journey.State is not Running
            || _sections.Section is not { } section
            || _localisation.Motion is not { } motion
        )
        {
            return false;
        }

        TimeWindow valid = Validity.Of(added, _setup.Zone, motion.TimeS);
        TrainState now = new(section.Journey.DistanceAt(section.Call, motion.PositionM), motion.SpeedMps, 0);
        WorkingRoute restricted = _routes.Route.With(added.Restriction);
        DrivingModel after = _sections.Lay(restricted, section.Signal, section.Handling, now.DistanceM);
        bool beginsSoon = valid.EarliestS < motion.TimeS + _tuning.RestrictionLeadS;
        return beginsSoon && new Supervisor(after.Braking, _tuning).IsLaterThanIn(section.Braking, now);
    }
}
