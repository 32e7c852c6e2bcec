using System.Collections.Immutable;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising;

/// <summary>A call's new time: the one given, or else the scheduled one, and then so many seconds more.</summary>
public readonly record struct Retiming(WrittenTime? Arrival, double ByS)
{
    /// <summary>The train passes the stop, at no set time.</summary>
    public bool IsSkipped { get; init; }

    /// <summary>The train does not leave before this.</summary>
    public WrittenTime? HeldUntil { get; init; }
}

/// <summary>
/// All that the accepted commands have left in force. Times belong to one day's journey, and adhesion to the line.
/// Restrictions and the authority belong to their place, or to the line where that is not known. Immutable, so that it
/// can be stored before it is used.
/// </summary>
public sealed record Orders
{
    public static Orders None { get; } = new();

    /// <summary>The scheduled departure of the journey that they were given for, once its day is known.</summary>
    public double? JourneyS { get; init; }

    /// <summary>Replaces the timetable that the advisor was set up with.</summary>
    public Timetable? Timetable { get; init; }

    /// <summary>By the index of the call.</summary>
    public ImmutableSortedDictionary<int, Retiming> Retimings { get; init; } =
        ImmutableSortedDictionary<int, Retiming>.Empty;

    /// <summary>Those that have ended stay until their room is needed, since the clock may be wrong.</summary>
    public ImmutableList<RestrictCommand> Restrictions { get; init; } = [];

    /// <summary>The newest good list of its fleet that the vehicle has had.</summary>
    public RestrictionList? Fleet { get; init; }

    public double Adhesion { get; init; } = 1;

    /// <summary>When that ends, if it does. It stays stored, since the clock may be wrong.</summary>
    public WrittenTime? AdhesionUntil { get; init; }

    /// <summary>The latest command that gave the authority an end, until that is taken away or left behind.</summary>
    public AuthorityCommand? Authority { get; init; }

    /// <summary>The way that a train runs to meet that end, once a position has told it.</summary>
    public Direction? AuthorityDirection { get; init; }

    /// <summary>That end lies on ground over which this track does not run, so it holds no train here.</summary>
    public bool IsAuthorityElsewhere { get; init; }

    /// <summary>On a network, until it has been worked.</summary>
    public DutyCommand? Duty { get; init; }

    /// <summary>On a network, the trip whose times these are.</summary>
    public WorkedTrip? Trip { get; init; }

    /// <summary>The latest command that said who drives. Without one, it is the driver of the settings.</summary>
    public DriverCommand? Driver { get; init; }

    /// <summary>The latest command about shadow mode. Without one, the settings decide.</summary>
    public ShadowCommand? Shadow { get; init; }

    /// <summary>The latest answers to accepted commands, for those that come again.</summary>
    public ImmutableList<Answer> Answers { get; init; } = [];

    /// <summary>
    /// What each of those commands said, by its id. It tells a repeat from another command under the same id.
    /// </summary>
    public ImmutableDictionary<string, string> Digests { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>
    /// The times and answers of other days' journeys, oldest first, in case the clock returns to one.
    /// </summary>
    public ImmutableList<Orders> OtherDays { get; init; } = [];

    /// <summary>
    /// The id of the track that they were given on. Without one, they belong to the next that is used.
    /// </summary>
    public string? TrackId { get; init; }

    /// <summary>What holds on other lines, for when the train is back on one.</summary>
    public ImmutableList<Orders> OtherTracks { get; init; } = [];

    /// <summary>What is left when the timetable is another one.</summary>
    public Orders ForLineAlone() => None.WithLasting(this).WithAnswersTo(Restrictions, from: this);

    internal double AdhesionAt(double timeS, TimeZoneInfo zone) =>
        AdhesionUntil is { Date: not null } until && until.Nearest(timeS, zone) <= timeS ? 1 : Adhesion;

    /// <summary>Those that hold on a track. The driver comes along from another, and whatever has a place.</summary>
    internal Orders OnTrack(Track track, Tuning tuning)
    {
        if (TrackId == track.Name || this == None)
        {
            return this;
        }

        if (TrackId is null)
        {
            return this with { TrackId = track.Name };
        }

        Orders earlier = OtherTracks.Find(other => other.TrackId == track.Name) ?? None;
        ImmutableList<RestrictCommand> placed = Restrictions.FindAll(restriction => restriction.Place is not null);
        Orders moved = earlier.WithAnswersTo(placed, from: this) with
        {
            TrackId = track.Name,
            Restrictions = earlier.Restrictions.AddRange(placed),
            Fleet = Fleet,
            Driver = Driver,
            Shadow = Shadow,
            Duty = Duty,
            OtherTracks = OtherTracks.RemoveAll(other => other.TrackId == track.Name).AddRange(LeftBehind()),
        };
        return Authority?.Place is null
            ? moved
            : new OrdersOnGround(track, tuning).WithAuthorityLaid(
                moved with
                {
                    Authority = Authority,
                    AuthorityDirection = AuthorityDirection,
                }
            );
    }

    /// <summary>As on another track, but wet rails on one line of a railway are wet on the next.</summary>
    internal Orders OnNextLine(Track line, Tuning tuning) =>
        TrackId == line.Name
            ? this
            : (this with { Adhesion = 1 }).OnTrack(line, tuning) with
            {
                Adhesion = Adhesion,
                AdhesionUntil = AdhesionUntil,
            };

    /// <summary>With those of other orders that belong to no journey.</summary>
    internal Orders WithLasting(Orders of) =>
        this with
        {
            Restrictions = of.Restrictions,
            Fleet = of.Fleet,
            Adhesion = of.Adhesion,
            AdhesionUntil = of.AdhesionUntil,
            Authority = of.Authority,
            AuthorityDirection = of.AuthorityDirection,
            IsAuthorityElsewhere = of.IsAuthorityElsewhere,
            Driver = of.Driver,
            Shadow = of.Shadow,
            Duty = of.Duty,
            Trip = of.Trip,
            TrackId = of.TrackId,
            OtherTracks = of.OtherTracks,
        };

    /// <summary>Adds the answers to some restrictions, where they are missing.</summary>
    internal Orders WithAnswersTo(IEnumerable<RestrictCommand> restrictions, Orders from)
    {
        HashSet<string> ids =
        [
            .. restrictions.Select(restriction => restriction.Id).Except(Answers.Select(answer => answer.Id)),
        ];
        return this with
        {
            Answers = Answers.AddRange(from.Answers.Where(answer => ids.Contains(answer.Id))),
            Digests = Digests.SetItems(from.Digests.Where(digest => ids.Contains(digest.Key))),
        };
    }

    /// <summary>What belongs to this track alone, if anything does.</summary>
    private Orders[] LeftBehind()
    {
        bool hasOwnAuthority = Authority is { Place: null };
        Orders own = new()
        {
            TrackId = TrackId,
            Restrictions = Restrictions.FindAll(restriction => restriction.Place is null),
            Adhesion = Adhesion,
            AdhesionUntil = AdhesionUntil,
            Authority = hasOwnAuthority ? Authority : null,
            AuthorityDirection = hasOwnAuthority ? AuthorityDirection : null,
        };
        bool holdsAnything = !own.Restrictions.IsEmpty || Adhesion < 1 || hasOwnAuthority;
        return holdsAnything ? [own.WithAnswersTo(own.Restrictions, from: this)] : [];
    }
}
