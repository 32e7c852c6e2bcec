using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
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

    public Motion? Motion { get; private set; }

    public bool HasPosition => _odometer.HasPosition;

    public double WheelError => _odometer.WheelError;

    public bool IsSensorAtRear => _odometer.IsSensorAtRear;

    /// <summary>The train has left its line or its journey, or runs against it.</summary>
    public bool IsAstray =>
        _odometer.Trust is PositionTrust.OffLine || (HasPosition && Motion is { } motion && journey.IsAstray(motion));

    /// <summary>Null while the position is not known.</summary>
    public HandedTrain? Train =>
        HasPosition && Motion is { } now
            ? new HandedTrain(now.TimeS, now.PositionM, now.PositionSigmaM, now.Direction)
            {
                SpeedMps = now.SpeedMps,
                SpeedSigmaMps = now.SpeedSigmaMps,
                IsConfirmed = _odometer.Trust is PositionTrust.Confirmed,
                Facing = _odometer.Facing,
                IsSensorAtRear = IsSensorAtRear,
            }
            : null;

    /// <summary>How well a call tells the place. Where a stop has several berths, it tells little.</summary>
    private double BerthSigmaM => tuning.StopSigmaM + Math.Max(tuning.StopZoneM - tuning.AtStopM, 0);

    public void Restart()
    {
        _odometer.Restart();
        journey.Restart();
    }

    /// <summary>The journey is found anew by the right time, but the train is where it was.</summary>
    public void FollowClockStep(double nowS, double stepS)
    {
        Motion? before = HasPosition ? Motion : null;
        Restart();
        if (before is { } last && nowS - stepS - last.TimeS is var passedS && passedS < tuning.WatchedStepS)
        {
            _odometer.Resume(last, Math.Max(passedS, 0));
        }
    }

    public Motion Estimate(in Sample sample)
    {
        ReadMemory(sample.TimeS);
        bool hadPosition = _odometer.HasPosition;
        Motion motion = _odometer.Update(sample);
        if (!hadPosition)
        {
            FindFirstPosition(sample, motion);
        }

        if (sample.DoorsOpen == true && motion.IsAtRest)
        {
            FindStopByDoors(motion);
        }

        PassOnJump();
        ChooseLap(motion);
        Motion = _odometer.Motion;
        return Motion.Value;
    }

    /// <returns>Why the motion cannot be advised on, or null.</returns>
    public string? FindDoubt(in Motion motion)
    {
        if (!_odometer.HasPosition)
        {
            return _odometer.Trust is PositionTrust.OffLine
                ? "The train is off its line."
                : "The position is not known yet.";
        }

        if (motion.PositionSigmaM > setup.MostSigmaM)
        {
            return _odometer.Trust is PositionTrust.Conflicting
                ? "The sensors disagree about the position."
                : $"The position is uncertain by more than {setup.MostSigmaM:F0} m.";
        }

        return motion.SpeedSigmaMps > tuning.MostSpeedSigmaMps ? "The speed is not known." : null;
    }

    /// <returns>Why a train that has been placed gets no advice all the same, or null.</returns>
    public string? FindObstacle(in Motion motion)
    {
        // A first fix that has the train under way before its journey has begun is more likely wrong than right.
        bool isUnconfirmed = _odometer.Trust is PositionTrust.Assumed { Support: not null, IsWornOut: false };
        bool isUnlikely = journey.State is Running && motion.TimeS < journey.Journey!.DepartureS;
        return isUnconfirmed && isUnlikely ? "The position is not confirmed yet." : journey.FindObstacle(motion);
    }

    /// <summary>Places the train on its journey. Its <see cref="Motion"/> may change with that.</summary>
    public JourneyState Place(in Motion motion, bool? doorsOpen, AuthorityEnd? authority)
    {
        JourneyState before = journey.State;
        int timesFound = journey.TimesFound;
        JourneyState state = journey.Follow(motion, doorsOpen, authority);
        bool hasArrived = state is Dwelling or Completed && (before as AtOrAfter)?.Call != ((AtOrAfter)state).Call;
        if (hasArrived && motion.IsAtRest)
        {
            // Where there is a door sensor, it is the doors that show the train to be at the mark.
            bool isAtMark = before is Running && doorsOpen is null && !IsKeptShort(motion, authority);
            Arrive(((AtOrAfter)state).Call, motion, isAtMark);
        }

        if (journey.Direction is { } direction && (motion.IsAtRest || journey.TimesFound > timesFound))
        {
            _odometer.Expect(direction);
        }

        Motion = _odometer.Motion;
        return state;
    }

    private bool IsKeptShort(in Motion motion, AuthorityEnd? authority) =>
        Math.Abs(authority?.PositionM - motion.PositionM ?? double.MaxValue) < tuning.ShortOfStopM;

    private void Arrive(int call, in Motion motion, bool isAtMark)
    {
        Journey calls = journey.Journey!;
        double markM = calls.Calls[call].PositionM;
        if (isAtMark)
        {
            _odometer.StandsAt(markM, BerthSigmaM);
        }

        bool leadsWithOldEnd =
            Math.Abs(motion.PositionM - markM) < Math.Abs(motion.PositionM - calls.LeavingPositionM(call));
        if (calls.TurnsBackAt(call) && leadsWithOldEnd)
        {
            _odometer.Faces(calls.DirectionFrom(call - 1), _odometer.IsSensorAtRear);
        }
    }

    /// <summary>At the first sample, which tells whether what was stored is today's.</summary>
    private void ReadMemory(double nowS)
    {
        if (_unread?.RestingM is { } resting)
        {
            _odometer.StandsAt(resting.Value, resting.Sigma);
        }

        if (_unread is not null && journey.Today is { IsSensorAtRear: true } today)
        {
            _odometer.Faces(journey.Journey!.DirectionFrom(today.Call), isSensorAtRear: true);
        }

        if (_unread?.Handed is { } handed)
        {
            TakeOver(handed, passedS: nowS - handed.TimeS);
        }

        _unread = null;
    }

    /// <summary>After a gap the train may be anywhere, but it still has the same ends.</summary>
    private void TakeOver(HandedTrain train, double passedS)
    {
        if (train.Facing is { } facing)
        {
            _odometer.Faces(facing, train.IsSensorAtRear);
        }

        if (passedS is >= 0 && passedS < tuning.HandoverS)
        {
            Motion last = new()
            {
                PositionM = train.PositionM,
                PositionSigmaM = train.PositionSigmaM,
                SpeedMps = train.SpeedMps,
                SpeedSigmaMps = train.SpeedSigmaMps,
                Direction = train.Direction,
            };
            _odometer.Resume(last, passedS);
            _odometer.Expect(train.Direction);
            if (train.IsConfirmed)
            {
                _odometer.ConfirmAt(train.TimeS);
            }
        }
    }

    /// <summary>
    /// A sensor may go over to the new front while the advisor is off. Taken for the rear, it would put the front two
    /// lengths beyond the mark.
    /// </summary>
    private void CheckSensorsEnd(in Motion motion)
    {
        if (!_odometer.IsSensorAtRear || motion.SpeedMps > tuning.UnderWayMps || journey.Today is not { } today)
        {
            return;
        }

        Journey calls = journey.Journey!;
        double beyondMarkM =
            calls.DirectionFrom(today.Call).Sign() * (motion.PositionM - calls.Calls[today.Call].PositionM);
        bool changesEndsHere = today.Call == 0 || calls.TurnsBackAt(today.Call);
        if (
            changesEndsHere
            && Math.Abs(beyondMarkM - 2 * calls.TrainLengthM) < Math.Min(tuning.ShortOfStopM, calls.TrainLengthM / 2)
        )
        {
            _odometer.MoveSensorToFront();
        }
    }

    /// <summary>A train that has only counted its wheel's turns finds itself again where it opens its doors.</summary>
    private void FindStopByDoors(in Motion motion)
    {
        double? markM = journey.State switch
        {
            Dwelling { Call: 0 } => null,
            Running when journey.RestsAtLastCall(motion) => null,
            Running run => journey.Journey!.Calls[journey.Journey.SectionEnd(run.Call)] is { IsStop: true } next
                ? next.PositionM
                : null,
            AtOrAfter at => journey.Journey!.LeavingPositionM(at.Call),
            _ => null,
        };
        bool isOnlyStopNear =
            motion.PositionSigmaM < tuning.NearStopM && _odometer.Trust is not PositionTrust.Conflicting;
        if (
            markM is { } atM
            && isOnlyStopNear
            && Math.Abs(atM - motion.PositionM) < tuning.GateSigmas * motion.PositionSigmaM
        )
        {
            _odometer.StandsAt(atM, BerthSigmaM);
        }
    }

    private void FindFirstPosition(in Sample sample, in Motion motion)
    {
        if (_odometer.HasPosition)
        {
            CheckSensorsEnd(motion);
        }
        else if (MayBeAtOrigin(sample))
        {
            _odometer.StandsAt(journey.Journey!.Calls[0].PositionM, tuning.StopSigmaM);
        }
    }

    private void PassOnJump()
    {
        if (_odometer.Jump == Jump.Retraction)
        {
            journey.Retract();
        }
        else if (_odometer.Jump == Jump.Relocation)
        {
            journey.Lose();
        }
    }

    /// <summary>
    /// On a ring. A train that comes to the end of one before its journey begins is drawing in for that.
    /// </summary>
    private void ChooseLap(in Motion motion)
    {
        double? expectedM = journey.State switch
        {
            Unlocated => journey.ExpectedPositionM(motion),
            Completed when motion.TimeS < journey.Journey!.DepartureS => journey.Journey.Calls[0].PositionM,
            _ => null,
        };
        if (expectedM is { } nearM)
        {
            _odometer.ExpectNear(nearM);
        }
    }

    /// <summary>
    /// With nothing that gives a position, a train that stands before its departure is taken to be at its first stop.
    /// </summary>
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
