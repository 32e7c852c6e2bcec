using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising;

/// <summary>An order from the control centre. Its id makes it apply once, however often it is delivered.</summary>
public abstract record Command(string Id)
{
    /// <summary>On a network, the stop that it is about. That name, unlike a position, is the same on each line.</summary>
    public string? NetworkStop { get; init; }

    /// <summary>What its sender should know of how it was read. It goes into the answer.</summary>
    public string? Remark { get; init; }

    /// <summary>It names a stop or a position.</summary>
    internal bool NeedsLine =>
        this
            is RetimeCommand
                or SkipCommand
                or HoldCommand
                or TimetableCommand
                or RestrictCommand { Ends: null }
                or AuthorityCommand { Authority: not null };
}

/// <summary>Moves the next call at a stop: by some seconds, or to a time.</summary>
public sealed record RetimeCommand(string Id, double StopPositionM, double? ByS, WrittenTime? Arrival = null)
    : Command(Id);

public sealed record RestrictCommand(
    string Id,
    Restriction Restriction,
    WrittenTime? ValidFrom = null,
    WrittenTime? ValidUntil = null
) : Command(Id)
{
    /// <summary>Its ends, where they are given in place of positions.</summary>
    public (Location From, Location To)? Ends { get; init; }

    /// <summary>The ground that it belongs to. Without one, it belongs to the track of its orders.</summary>
    public GroundStretch? Place { get; init; }

    /// <summary>It is an entry of a <see cref="RestrictionList"/>, and only a newer list lifts it.</summary>
    public bool IsListed { get; init; }

    /// <summary>The track that an entry's positions are on. A command's are on the vehicle's own.</summary>
    public string? ListedTrack { get; init; }
}

/// <summary>Replaces the list of restrictions that a vehicle shares with its fleet.</summary>
public sealed record ListCommand(RestrictionList List) : Command($"{List.Name} {List.Version}");

/// <summary>The next call at a stop is passed.</summary>
public sealed record SkipCommand(string Id, double StopPositionM) : Command(Id);

/// <summary>The train does not leave a stop before a time.</summary>
/// <param name="StopPositionM">Null is the stop at which it stands.</param>
public sealed record HoldCommand(string Id, WrittenTime Until, double? StopPositionM = null) : Command(Id);

/// <summary>Says what a vehicle on a network works: a block, a trip, or with neither whatever is recognised.</summary>
public sealed record DutyCommand(string Id) : Command(Id)
{
    public string? Block { get; init; }

    public string? Trip { get; init; }

    /// <summary>In place of either, for SFERA: the number of the train that starts on <see cref="Date"/>.</summary>
    public string? Train { get; init; }

    /// <summary>The service day. The default is the nearest.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>Picks one run of a trip that runs by frequency.</summary>
    public WrittenTime? Departure { get; init; }
}

public sealed record LiftCommand(string Id, string RestrictionId) : Command(Id);

/// <summary>A new journey, or the rest of this one.</summary>
public sealed record TimetableCommand(string Id, Timetable Timetable) : Command(Id);

public sealed record AdhesionCommand(string Id, double Factor) : Command(Id)
{
    /// <summary>From then on the rails are dry again.</summary>
    public WrittenTime? ValidUntil { get; init; }
}

/// <summary>Replaces the movement authority. Null lets the train run on without an end.</summary>
public sealed record AuthorityCommand(string Id, Authority? Authority) : Command(Id)
{
    /// <summary>Where it ends on the ground, and a point further along the axis of the track.</summary>
    public GroundStretch? Place { get; init; }
}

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

/// <summary>Darkens the display for a trial, or lights it. The advice is worked out all the same.</summary>
/// <param name="IsOn">Null leaves it to the settings again.</param>
public sealed record ShadowCommand(string Id, bool? IsOn) : Command(Id);

/// <summary>An accepted command has a reason only where something about it needs saying.</summary>
public sealed record Answer(string Id, bool Accepted, string? Reason = null);
