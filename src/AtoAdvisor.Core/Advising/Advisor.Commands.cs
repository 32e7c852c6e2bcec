using AtoAdvisor.Core.Advising.Cab;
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

        if (FindMisfit(command) is { } misfit)
        {
            return new Decision(command, new Answer(command.Id, Accepted: false, misfit));
        }

        command = _ground.Placed(command);
        Situation now = Situation();
        Ruling ruling = _commands.Consider(command, now);
        if (ruling.Orders is not { } orders)
        {
            return new Decision(command, new Answer(command.Id, Accepted: false, ruling.Refusal));
        }

        string? caveat = FindCaveat(command, orders);
        string? reason =
            caveat is null || command.Remark is null ? caveat ?? command.Remark : $"{caveat} {command.Remark}";
        Answer answer = new(command.Id, Accepted: true, reason);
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
            _authority = new MovementAuthority(orders, passed: null, _tuning);
        }

        if (decision.Command is TimetableCommand given)
        {
            _commands.Apply(given, orders, Motion?.TimeS, Motion?.TimeS);
            _journey.Replace(_commands.Today, isInFirstSection: given.Timetable != orders.Timetable);
            return;
        }

        _commands.Apply(decision.Command, orders, _commands.DayChosenS, Motion?.TimeS);
        _journey.Use(_commands.Today);
    }

    private string? FindMisfit(Command command)
    {
        bool awaitsJourney = _setup is { IsInSferaSession: true, Timetable: null };
        if (awaitsJourney && (command.NeedsLine || command is AuthorityCommand))
        {
            return "The ground has sent no valid journey, so positions and stops name no place.";
        }

        return command is DutyCommand duty ? FindMisfit(duty) : null;
    }

    private string? FindMisfit(DutyCommand duty) =>
        (_setup.IsInSferaSession, duty) switch
        {
            (true, { Block: null, Trip: null }) => null,
            (true, _) => "This service has its journeys by SFERA, so a duty gives 'train'.",
            (false, { Train: not null }) => "A duty with 'train' needs a SFERA session, and this service has none.",
            _ => _setup.NetworkVersion is null
                ? "A duty needs a network, and this service has one track and one timetable."
                : null,
        };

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

    /// <summary>What the sender of an accepted command should know, if anything.</summary>
    private string? FindCaveat(Command command, Orders orders)
    {
        if (_journey.State is not AtOrAfter place || _localisation.Motion is not { } motion)
        {
            return null;
        }

        if (command is AuthorityCommand && FindEnd(orders, motion) is { } end && end.Direction != _journey.Direction)
        {
            return "The end lies behind the train, so it holds only for a train that runs the other way.";
        }

        double urgency = motion.IsAtRest ? 0 : Urgency(orders, place.Call, motion);
        if (urgency == 0 || urgency <= Urgency(_commands.InForce, place.Call, motion))
        {
            return null;
        }

        string target = command switch
        {
            RestrictCommand or ListCommand => "restriction",
            AuthorityCommand => "end of the authority",
            _ => "next stop or limit",
        };
        return $"The {target} is too close to brake for. Full braking is advised at once.";
    }

    /// <summary>
    /// Runs the stages that lay a section out on some orders, and asks supervision. It changes nothing.
    /// </summary>
    private double Urgency(Orders orders, int call, in Motion motion)
    {
        Journey journey = Journey!;
        if (orders.Timetable is { } given && given != _commands.Timetable)
        {
            journey = given.Near(motion.TimeS).For(_setup.Train);
            JourneyState found = new JourneyLocator(journey, motion, knowsDirection: true, _tuning).Locate(
                before: null
            );
            call = (found as Running)?.Call ?? journey.Calls.Count - 1;
        }

        if (journey.IsLast(call) || _sections.Section is not { } present)
        {
            return 0;
        }

        RouteKeeper routes = new(_setup, _learner, _tuning);
        Change change = routes.Update(journey, call, timesFound: 0, orders, motion, plan: null);
        Signal? signal = FindEnd(orders, motion)?.SignalOn(journey, call, motion.TimeS, _setup.Zone);
        TrainState now = new(journey.DistanceAt(call, motion.PositionM), motion.SpeedMps, 0);
        SectionAhead section = new SectionKeeper(_setup.Rules, _tuning).Update(
            routes.Route,
            change,
            signal,
            present.Handling,
            now
        );
        Instruction obeyed = _cue?.Instruction ?? Instruction.Speed(now.SpeedMps);
        return new Supervisor(section.Braking, _tuning).Urgency(obeyed.ProspectOf(now, motion.AccelerationMps2));
    }

    private AuthorityEnd? FindEnd(Orders orders, in Motion motion)
    {
        MovementAuthority authority = new(orders, passed: null, _tuning);
        authority.Follow(motion, _journey.Direction);
        return authority.End;
    }
}
