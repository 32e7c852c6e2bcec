using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Commands;

/// <summary>Holds the orders, and knows which of them are in force today and what journey they make.</summary>
/// <param name="usual">The timetable of the settings.</param>
/// <param name="zone">For times without an offset.</param>
internal sealed class CommandBook(
    Track track,
    Train train,
    Timetable? usual,
    TimeZoneInfo zone,
    DrivingRules rules,
    Orders stored,
    Tuning tuning
)
{
    private readonly CommandRules _rules = new(track, train, usual, zone, tuning);
    private readonly ServiceDays _days = new(usual, zone, tuning);
    private readonly RetimedJourney _retiming = new(track, train, rules);
    private readonly ClockDates _dates = new(stored, zone);

    /// <summary>
    /// What should be on disk. A command changes it, the first sample or a step of the clock by giving earlier ones
    /// their day, and the train by meeting its authority.
    /// </summary>
    public Orders Stored { get; private set; } = stored;

    public Orders InForce { get; private set; } = stored;

    public Timetable? Timetable => InForce.Timetable ?? usual;

    /// <summary>Null until a sample has told the day, and while there is no timetable.</summary>
    public DatedJourney? Today { get; private set; }

    /// <summary>The time by which the day was chosen.</summary>
    public double? DayChosenS { get; private set; }

    public void ChooseDay(double nowS)
    {
        // An end that came before the first sample gets its day now.
        if (Stored.AdhesionUntil is { Date: null } until)
        {
            _dates.NoteAdhesion(until, nowS);
            Amend(_dates.Redate);
        }

        Use(InForce, nowS);
    }

    /// <summary>What was dated by the wrong clock is dated again by the right one.</summary>
    public void FollowClockStep(double nowS, double stepS)
    {
        _dates.Step(stepS);
        bool areTodays = Stored.JourneyS == InForce.JourneyS;
        Stored = _dates.Redate(Stored);
        InForce = _dates.Redate(InForce);
        if (areTodays && _dates.GaveDayTo(Stored) && !_days.HasDayAside(Stored, nowS))
        {
            Stored = Stored with { JourneyS = null };
            InForce = Stored;
        }
    }

    /// <summary>Keeps what the train's movement has made of the authority.</summary>
    public void Follow(MovementAuthority authority)
    {
        bool areSame = ReferenceEquals(Stored, InForce);
        Stored = authority.Amend(Stored);
        InForce = areSame ? Stored : authority.Amend(InForce);
    }

    /// <summary>Changes what belongs to no journey, without a command.</summary>
    public void Amend(Func<Orders, Orders> change)
    {
        bool areSame = ReferenceEquals(Stored, InForce);
        Stored = change(Stored);
        InForce = areSame ? Stored : change(InForce);
    }

    /// <summary>The remembered journey is over and no sample has come, so commands are for the next one.</summary>
    public void AwaitNextJourney() => InForce = _days.ForNextJourney(Stored);

    /// <summary>The answer to a command whose id has been used, or null.</summary>
    public Answer? FindAnswer(Command command) => Receipts.Find(command, InForce);

    public Ruling Consider(Command command, in Situation now) => _rules.Consider(command, InForce, now);

    /// <summary>
    /// Makes the orders of a ruling ready to be stored: with their answer, and the day of their journey.
    /// </summary>
    public Orders Seal(Orders ruled, Command command, Answer answer, double? nowS)
    {
        double? journeyS =
            command is TimetableCommand
                ? (nowS is { } timeS ? ruled.Timetable!.Near(timeS).DepartureS : null)
                : Today?.ScheduledS ?? ruled.JourneyS;
        _dates.Note(command, ruled, nowS);
        return Receipts.Add(ruled with { JourneyS = journeyS, TrackId = track.Name }, command, answer, tuning);
    }

    /// <param name="dayS">The time to choose the day by, once one is known.</param>
    /// <param name="sampleS">The time of the last sample.</param>
    public void Apply(Command command, Orders sealedOrders, double? dayS, double? sampleS)
    {
        if (command is AdhesionCommand adhesion)
        {
            _dates.NoteAdhesion(adhesion.ValidUntil, sampleS);
        }

        // The clock may have been set while they were being stored.
        Stored = _dates.Redate(sealedOrders);
        if (dayS is { } nowS)
        {
            Use(Stored, nowS);
        }
        else
        {
            InForce = Stored;
        }
    }

    private void Use(Orders orders, double nowS)
    {
        Orders before = InForce;
        DayChosenS = nowS;
        InForce = _days.At(orders, nowS);
        if (Stored.JourneyS is null)
        {
            Stored = InForce;
        }

        if (Timetable is not { } timetable)
        {
            Today = null;
            return;
        }

        Journey scheduled = timetable.Near(nowS).For(train);
        bool hasSameTimes = InForce.Timetable == before.Timetable && InForce.Retimings == before.Retimings;
        if (!hasSameTimes || Today?.ScheduledS != scheduled.DepartureS)
        {
            Today = new DatedJourney(
                _retiming.Apply(scheduled, InForce.Retimings, timetable.Zone),
                timetable,
                scheduled.DepartureS
            );
        }
    }
}
