using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using static System.FormattableString;
using static AtoAdvisor.Core.Commands.AuthorityState;

namespace AtoAdvisor.Core.Commands;

/// <summary>Follows the train against the end of one authority. The next command brings a new one.</summary>
internal sealed class MovementAuthority
{
    private readonly AuthorityCommand? _command;
    private readonly Tuning _tuning;
    private Motion? _last;

    /// <param name="passed">See <see cref="Progress.PassedAuthority"/>.</param>
    public MovementAuthority(Orders orders, string? passed, Tuning tuning)
    {
        _command = orders.IsAuthorityElsewhere ? null : orders.Authority;
        _tuning = tuning;
        if (_command is not { Authority: { } end } || passed == Invariant($"{_command.Id} at {end.EndM}"))
        {
            State = new None();
        }
        else if (orders.AuthorityDirection is { } direction)
        {
            State = new Ahead(direction);
        }
    }

    /// <summary>Null until the train's position has told the direction.</summary>
    public AuthorityState? State { get; private set; }

    /// <summary>Null unless it holds a train that comes to it.</summary>
    public AuthorityEnd? End =>
        State is Ahead ahead ? new AuthorityEnd(EndM, ahead.Direction, _command!.Authority!.ClearsAt) : null;

    /// <summary>Where it ends, if the train has run past that.</summary>
    public double? PassedM => State is Passed or None { Left: not null } ? EndM : null;

    private double EndM => _command!.Authority!.EndM;

    private Direction? Direction =>
        State switch
        {
            Ahead ahead => ahead.Direction,
            Passed passed => passed.Direction,
            None none => none.Left,
            _ => null,
        };

    /// <param name="heading">The way that the train runs or will leave, if its journey has told that.</param>
    public void Follow(in Motion motion, Direction? heading)
    {
        double doubtM = _tuning.PassedSigmas * motion.PositionSigmaM;
        State ??= FindDirection(motion.PositionM, doubtM, heading) is { } direction ? new Ahead(direction) : null;
        if (State is not null && Direction?.Sign() is { } sign)
        {
            double beyondM = sign * (motion.PositionM - EndM);
            double movedM = _last is { } last ? sign * (motion.PositionM - last.PositionM) : beyondM;
            bool isJump = Math.Abs(movedM) > ReachM(motion);
            State = State.Next(new AuthorityEvidence(beyondM, doubtM, movedM, isJump), _tuning);
        }

        _last = motion;
    }

    /// <summary>With its direction, or without it once it has been left behind.</summary>
    /// <returns>The same object if nothing changes.</returns>
    public Orders Amend(Orders orders)
    {
        AuthorityCommand? command = State is None ? null : _command;
        Direction? direction = State is None ? null : Direction;
        bool isAmended = command == orders.Authority && direction == orders.AuthorityDirection;
        return isAmended || orders.IsAuthorityElsewhere
            ? orders
            : orders with
            {
                Authority = command,
                AuthorityDirection = direction,
            };
    }

    /// <summary>
    /// It faces the train as that stands when it is given. So an end behind the train is one for the way back.
    /// </summary>
    private Direction? FindDirection(double positionM, double doubtM, Direction? heading)
    {
        bool isAbreast = Math.Abs(positionM - EndM) <= _tuning.SignalMarginM + doubtM;
        return isAbreast ? heading : Directions.Between(positionM, EndM);
    }

    /// <summary>How far the train can have run since the last sample.</summary>
    private double ReachM(in Motion motion)
    {
        if (_last is not { } last || motion.TimeS < last.TimeS)
        {
            return double.PositiveInfinity;
        }

        double stepS = motion.TimeS - last.TimeS;
        double fastestMps = Math.Max(last.SpeedMps, motion.SpeedMps) + _tuning.UnseenAccelerationMps2 * stepS / 2;
        return _tuning.LongStepToleranceM + fastestMps * stepS;
    }
}
