using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Odometry;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// Joins odometry and the journey. The journey tells the odometer what no sensor does: where a train without a fix
/// starts, which way it will leave, and that it changes ends.
/// </summary>
internal sealed class Localisation(AdvisorSetup setup, AdvisorMemory memory, JourneyTracker journey, Tuning tuning)
{
    private readonly Odometer _odometer = new(
        setup.Track,
        setup.Train,
        setup.MarkersM,
        memory.Progress?.WheelError is not 0 ? memory.Progress?.WheelError : null,
        tuning
    );
    private AdvisorMemory? _unread = memory;
    private int _placements;

    public Motion? Motion { get; private set; }

    public bool HasPosition => _odometer.HasPosition;

    public double WheelError => _odometer.WheelError;

    /// <summary>Where the train stands at a turn-back, its sensor may yet move while the advisor is off.</summary>
    public bool IsSensorSettledAtRear =>
        _odometer.IsSensorAtRear
        && journey.State switch
        {
            Dwelling dwell => dwell.Call > 0 && !journey.Journey!.TurnsBackAt(dwell.Call),
            Completed => false,
            _ => true,
        };

    public void Restart()
    {
        _odometer.Restart();
        journey.Restart();
    }

    public Motion Estimate(in Sample sample)
    {
        ReadMemory();
        _odometer.Update(sample);
        if (!_odometer.HasPosition && MayBeAtOrigin(sample))
        {
            _odometer.StandsAt(journey.Journey!.Calls[0].PositionM, tuning.StopSigmaM);
        }

        if (_odometer.Placements != _placements)
        {
            _placements = _odometer.Placements;
            journey.Lose();
        }

        if (journey.State is Unlocated && journey.ExpectedPositionM(sample.TimeS) is { } expectedM)
        {
            _odometer.ExpectNear(expectedM);
        }

        Motion = _odometer.Motion;
        return Motion.Value;
    }

    /// <returns>Why the motion cannot be advised on, or null.</returns>
    public string? FindDoubt(in Motion motion)
    {
        if (!_odometer.HasPosition)
        {
            return "The position is not known yet.";
        }

        if (motion.PositionSigmaM > setup.MostSigmaM)
        {
            return _odometer.Trust is PositionTrust.Conflicting
                ? "The sensors disagree about the position."
                : $"The position is uncertain by more than {setup.MostSigmaM:F0} m.";
        }

        return motion.SpeedSigmaMps > tuning.MostSpeedSigmaMps ? "The speed is not known." : null;
    }

    /// <summary>Places the train on its journey. Its <see cref="Motion"/> may change with that.</summary>
    public JourneyState Place(in Motion motion, bool? doorsOpen)
    {
        JourneyState before = journey.State;
        bool knewDirection = journey.KnowsDirection;
        JourneyState state = journey.Follow(motion, doorsOpen);
        if (state is Dwelling or Completed && (before as AtOrAfter)?.Call != ((AtOrAfter)state).Call && motion.IsAtRest)
        {
            Arrive(((AtOrAfter)state).Call, motion, hasBeenFollowed: before is Running, doorsOpen);
        }

        if (journey.Direction is { } direction && (motion.IsAtRest || !knewDirection))
        {
            _odometer.Expect(direction);
        }

        Motion = _odometer.Motion;
        return state;
    }

    private void Arrive(int call, in Motion motion, bool hasBeenFollowed, bool? doorsOpen)
    {
        Journey calls = journey.Journey!;
        double markM = calls.Calls[call].PositionM;
        if (hasBeenFollowed && doorsOpen != false)
        {
            _odometer.StandsAt(markM, tuning.StopSigmaM);
        }

        bool leadsWithOldEnd =
            Math.Abs(motion.PositionM - markM) < Math.Abs(motion.PositionM - calls.LeavingPositionM(call));
        if (calls.TurnsBackAt(call) && leadsWithOldEnd)
        {
            _odometer.Faces(calls.DirectionFrom(call - 1), _odometer.IsSensorAtRear);
        }
    }

    /// <summary>At the first sample, which tells whether what was stored is today's.</summary>
    private void ReadMemory()
    {
        if (_unread?.RestingM is { } resting)
        {
            _odometer.StandsAt(resting.Value, resting.Sigma);
        }

        if (_unread is not null && journey.Today is { IsSensorAtRear: true } today)
        {
            _odometer.Faces(journey.Journey!.DirectionFrom(today.Call), isSensorAtRear: true);
        }

        _unread = null;
    }

    /// <summary>With nothing that gives a position, a train that stands before its departure is taken to be at its first stop.</summary>
    private bool MayBeAtOrigin(in Sample sample)
    {
        bool hasNoPositions = sample is { PositionM: null, Gnss: null, GnssSpeedMps: null };
        bool hasNotBegun =
            journey.Journey is { Calls: [{ IsStop: true }, ..] } calls
            && sample.TimeS <= calls.DepartureS
            && journey.Today is not { Call: > 0 };
        return hasNoPositions && hasNotBegun && _odometer.Motion.IsAtRest;
    }
}
