using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising;

/// <summary>An order from the control centre. Its id makes it apply once, however often it is delivered.</summary>
public abstract record Command(string Id);

/// <summary>Moves the next call at a stop: by some seconds, or to a time.</summary>
public sealed record RetimeCommand(string Id, double StopPositionM, double? ByS, WrittenTime? Arrival = null)
    : Command(Id);

public sealed record RestrictCommand(
    string Id,
    Restriction Restriction,
    WrittenTime? ValidFrom = null,
    WrittenTime? ValidUntil = null
) : Command(Id);

public sealed record LiftCommand(string Id, string RestrictionId) : Command(Id);

/// <summary>A new journey, or the rest of this one.</summary>
public sealed record TimetableCommand(string Id, Timetable Timetable) : Command(Id);

public sealed record AdhesionCommand(string Id, double Factor) : Command(Id);

/// <summary>Replaces the movement authority. Null lets the train run on without an end.</summary>
public sealed record AuthorityCommand(string Id, Authority? Authority) : Command(Id);

/// <summary>A position that the advice never leads past, such as a signal at danger.</summary>
/// <param name="ClearsAt">When it is expected to be extended. Only the next authority extends it.</param>
public sealed record Authority(double EndM, WrittenTime? ClearsAt = null);

public enum DriverType
{
    Person,
    Ato,
}

/// <summary>Says who drives from now on. What was learned of the driver before is forgotten.</summary>
/// <param name="Name">A pseudonym for the journal.</param>
public sealed record DriverCommand(string Id, DriverType Driver, string? Name = null) : Command(Id);

/// <summary>An accepted command has a reason only where something about it needs saying.</summary>
public sealed record Answer(string Id, bool Accepted, string? Reason = null);
