using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Odometry;

/// <summary>A position of the front, brought up to the time of its sample.</summary>
/// <param name="ClaimedSigmaM">What a receiver says of its error. Null for the train's own position.</param>
internal readonly record struct PositionReading(double TimeS, double PositionM, double AgeS, double? ClaimedSigmaM)
{
    public bool IsAuthoritative => ClaimedSigmaM is null;
}

internal enum Jump
{
    None,

    /// <summary>The train was where it was thought to be, and is now found elsewhere.</summary>
    Relocation,

    /// <summary>The earlier position was never proven, and may have been wrong all along.</summary>
    Retraction,
}

/// <summary>
/// Decides which positions the filter may believe, gives it those, and knows how uncertain the result is.
/// </summary>
internal sealed class PositionMonitor(MotionFilter filter, SpeedMonitor speeds, Tuning tuning)
{
    private readonly SensorNoise _positionNoise = new(
        tuning.PositionSigmaM,
        tuning.LeastPositionSigmaM,
        tuning.MostPositionSigmaM,
        tuning
    );
    private readonly SensorNoise _gnssJitter = new(
        tuning.GnssJitterM,
        tuning.LeastGnssJitterM,
        tuning.MostPositionSigmaM,
        tuning
    );
    private readonly RecentCorrections _corrections = new();
    private readonly PositionTrend _trend = new(tuning);
    private readonly FixTrail _trail = new(tuning);
    private (double TimeS, double TravelledM) _lastAgreed;
    private double _biasM;

    public PositionTrust Trust { get; private set; } = new PositionTrust.Unknown();

    public bool HasPosition => Trust is not (PositionTrust.Unknown or PositionTrust.OffLine);

    /// <summary>Whether the last sample replaced the estimate, and did not just correct it.</summary>
    public Jump Jump { get; private set; }

    public double SigmaM
    {
        get
        {
            // What the positions have pulled of late may have been their own error.
            double ownM = Math.Sqrt(filter.PositionVariance + _biasM * _biasM);
            var conflict = Trust as PositionTrust.Conflicting;
            double leapM = ((conflict?.Before ?? Trust) as PositionTrust.Held)?.DoubtM ?? 0;
            double reversedM = 2 * _trend.UndecidedM;
            double pulledM = Math.Max(Math.Max(Math.Abs(_corrections.SumM), leapM), reversedM) / tuning.HandleSigmas;
            return Math.Max(ownM, pulledM) + (conflict?.DoubtM(tuning) ?? 0);
        }
    }

    public void Assume(double positionM, double sigmaM, double nowS)
    {
        Trust = PositionTrust.Assumed.Unsupported;
        Place(positionM, sigmaM, nowS);
    }

    public void ConfirmAt(double timeS) =>
        Trust = new PositionTrust.Confirmed(
            new Support(timeS - tuning.ConfirmingS, timeS, filter.TravelledM, filter.TravelledM)
        );

    /// <summary>The same place has got another position: the train has changed ends, or begins a new lap.</summary>
    public void Rename(double byM)
    {
        filter.Shift(byM);
        _trend.Clear();
    }

    /// <summary>Begins a sample.</summary>
    public void Reckon(double nowS)
    {
        Jump = Jump.None;
        Trust = PositionTrust.Reckoned(Trust, nowS, Math.Sqrt(filter.PositionVariance), tuning);
    }

    /// <summary>How far from the estimate a reading may lie.</summary>
    public double GateM(in PositionReading reading)
    {
        double sigmaM = ReadingSigmaM(reading);
        return tuning.GateM
            + Math.Min(tuning.GateSigmas * Math.Sqrt(sigmaM * sigmaM + filter.PositionVariance), ReachM(reading.TimeS));
    }

    /// <summary>Takes every fix, before any position that it gives.</summary>
    public void Watch(in GnssFix fix, bool isAside, double nowS)
    {
        if (_trail.Add(fix, isAside, nowS, filter) is { } aside)
        {
            Trust = PositionTrust.SeenAside(Trust, aside, tuning);
        }
    }

    /// <returns>Whether the reading was believed.</returns>
    public bool Read(in PositionReading reading)
    {
        _trail.NoteOnLine();
        bool hasSpeed = speeds.HasSpeedWithin(tuning.SpeedlessS, reading.TimeS);
        if (HasPosition && hasSpeed && FollowDirection(reading))
        {
            return true;
        }

        var conflict = Trust as PositionTrust.Conflicting;
        (Trust, bool replaces) = PositionTrust.Next(Trust, Weigh(reading, hasSpeed), tuning);
        if (Trust is PositionTrust.Conflicting or PositionTrust.OffLine)
        {
            return false;
        }

        // With no speed read, the filter would take the way back from a conflict for a wild one.
        bool hasLostSpeed = !hasSpeed && reading.TimeS - conflict?.SinceS > tuning.SpeedlessS;
        if (hasLostSpeed)
        {
            filter.SetSpeed(filter.SpeedMps, tuning.UnknownSpeedSigmaMps);
        }

        if (replaces && conflict?.Before.IsProven(tuning) == true && !reading.IsAuthoritative)
        {
            // The fixes have won, so the wheel may have been at fault.
            ReopenScale();
        }

        if (replaces || hasLostSpeed)
        {
            Jump = conflict?.Before.IsProven(tuning) == false ? Jump.Retraction : Jump.Relocation;
            Place(reading);
        }
        else
        {
            Correct(reading, hasSpeed);
        }

        return true;
    }

    /// <summary>Turns the estimate round if the positions show that the train runs the other way.</summary>
    /// <returns>Whether the reading has then replaced it.</returns>
    private bool FollowDirection(in PositionReading reading)
    {
        bool hasTurned = _trend.ShowsReversal(
            reading.PositionM,
            ReadingSigmaM(reading),
            filter.Sign,
            filter.TravelledM
        );
        double wrongWayM = 2 * filter.Sign * _trend.UndecidedM;
        if (!hasTurned)
        {
            // A move that ends before its way is known leaves it to the next positions to say where the train is.
            if (filter.SpeedMps < tuning.WheelRestMps && _trend.UndecidedM > 0)
            {
                filter.LoosenPosition(_trend.LeansBack ? wrongWayM : 0);
                _trend.Clear();
            }

            return false;
        }

        // False fixes show the way as well as true ones do, but turning round does not explain where they are.
        var conflict = Trust as PositionTrust.Conflicting;
        bool hasJumped = conflict?.SinceS - _lastAgreed.TimeS <= tuning.RivalSilentS;
        bool isExplained = Math.Abs(reading.PositionM - (filter.PositionM - wrongWayM)) <= GateM(reading);
        filter.Sign = -filter.Sign;
        if (hasJumped && !isExplained && !reading.IsAuthoritative)
        {
            Rename(-wrongWayM);
            return false;
        }

        Trust = conflict?.Before ?? Trust;
        Place(reading);
        return true;
    }

    /// <summary>How far from the estimate any train could have got since a reading last fitted.</summary>
    /// <param name="hasSpeed">
    /// A train whose speed is known again has had to spend half the time undoing its gain.
    /// </param>
    private double ReachM(double nowS, bool hasSpeed = false)
    {
        double unseenS = nowS - _lastAgreed.TimeS;
        return tuning.WidestGateM + tuning.UnseenAccelerationMps2 * unseenS * unseenS / (hasSpeed ? 4 : 2);
    }

    private double ReadingSigmaM(in PositionReading reading) => reading.ClaimedSigmaM ?? _positionNoise.Sigma;

    private PositionEvidence Weigh(in PositionReading reading, bool hasSpeed)
    {
        bool driftsOff = HasPosition && SettleDrift(reading);
        double offsetM = reading.PositionM - filter.PositionM;
        double gateM = GateM(reading);

        // The wheel may have erred since the last fix that fitted, and fixes may have drifted unseen before that.
        double wheelErrorM = tuning.WorstReckoningShare * (filter.TravelledM - _lastAgreed.TravelledM);
        double worstM = gateM + wheelErrorM + tuning.UnseenDriftM;
        bool hasWheelFailed = speeds.DoubtedS > _lastAgreed.TimeS;

        // Readings that were out of reach when they began do not come within it by lasting, while a speed is read.
        double unseenUntilS = hasSpeed && Trust is PositionTrust.Conflicting conflict ? conflict.SinceS : reading.TimeS;
        bool isWheelSound = speeds.IsOdometerProven(reading.TimeS) && !hasWheelFailed;
        double toleranceM = tuning.GateM + tuning.GateSigmas * ReadingSigmaM(reading);
        return new PositionEvidence(reading.TimeS, offsetM, toleranceM, filter.TravelledM)
        {
            Fits = !driftsOff && Math.Abs(offsetM) <= gateM,
            OutweighsEstimate =
                filter.PositionVariance > tuning.GnssRepeatFactor * reading.ClaimedSigmaM * reading.ClaimedSigmaM,
            IsAuthoritative = reading.IsAuthoritative,
            IsUnreckoned = !hasSpeed,
            IsWithinUnseenRun = hasWheelFailed && Math.Abs(offsetM) <= ReachM(unseenUntilS, hasSpeed),
            FollowsJump = reading.TimeS - _trail.JumpedS < tuning.PatienceS,
            IsImpossible = !driftsOff && isWheelSound && Math.Abs(offsetM) > worstM,
        };
    }

    /// <summary>Where positions and speeds drift apart, blames the one that nothing else vouches for.</summary>
    /// <returns>Whether that is the positions.</returns>
    private bool SettleDrift(in PositionReading reading)
    {
        _corrections.Forget(reading.TimeS - (reading.IsAuthoritative ? tuning.PositionDriftS : tuning.GnssDriftS));
        double offsetM = reading.PositionM - filter.PositionM;
        double driftM = _corrections.SumM + offsetM;
        double sigmaM = ReadingSigmaM(reading);
        double noiseM =
            tuning.GateSigmas * Math.Sqrt(sigmaM * sigmaM + (_corrections.EarlierVariance ?? filter.PositionVariance));
        double toleranceM = noiseM + tuning.DriftShare * _corrections.TravelledSinceM(filter.TravelledM);
        bool isJump = Math.Abs(offsetM) > GateM(reading);
        if (isJump || Math.Abs(driftM) <= toleranceM || Trust is PositionTrust.Conflicting)
        {
            return false;
        }

        bool blamesPositions = !reading.IsAuthoritative && speeds.IsOdometerProven(reading.TimeS);
        if (blamesPositions)
        {
            filter.Shift(-_corrections.SumM);
        }
        else
        {
            filter.LoosenPosition(driftM);
            ReopenScale();
        }

        _corrections.Clear();
        return blamesPositions;
    }

    private void ReopenScale()
    {
        if (filter.IsLedByOdometer)
        {
            filter.SetScale(filter.ScaleError, Math.Max(filter.ScaleSigma, tuning.FaultyScaleSigma));
        }
    }

    private void Correct(in PositionReading reading, bool hasSpeed)
    {
        SensorNoise noise = reading.IsAuthoritative ? _positionNoise : _gnssJitter;
        double surpriseM = reading.PositionM - filter.PositionM;
        double earlierVariance = filter.PositionVariance;
        double earlierM = filter.PositionM;
        if (filter.SpeedMps > 0 || !reading.IsAuthoritative)
        {
            noise.Note(surpriseM, earlierVariance);
        }

        // A speed is found from the change of position, and there only the jitter from fix to fix counts.
        double variance =
            hasSpeed && reading.ClaimedSigmaM is { } claimedM
                ? tuning.GnssRepeatFactor * claimedM * claimedM
                : noise.Variance;
        if (!hasSpeed && Math.Abs(surpriseM) > tuning.HandleSigmas * Math.Sqrt(variance + earlierVariance))
        {
            filter.AllowAccelerationStep(tuning.UnseenAccelerationMps2 * tuning.UnseenAccelerationMps2);
        }

        filter.CorrectPosition(surpriseM, variance, reading.AgeS);
        if (hasSpeed && earlierVariance > tuning.GnssRepeatFactor * variance && !reading.IsAuthoritative)
        {
            // The estimate knew less than the fix, so what it moved by is no drift.
            _corrections.Clear();
        }
        else if (hasSpeed)
        {
            _corrections.Add(reading.TimeS, filter.PositionM - earlierM, filter.TravelledM, earlierVariance);
        }
        else if (_trend.ShowsStandstill(reading.TimeS, reading.PositionM, noise.Sigma))
        {
            filter.SetSpeed(0, tuning.WheelRestMps);
        }

        Agree(reading);
    }

    private void Place(in PositionReading reading)
    {
        Place(reading.PositionM, ReadingSigmaM(reading), reading.TimeS);
        Agree(reading);
    }

    private void Place(double positionM, double sigmaM, double nowS)
    {
        filter.SetPosition(positionM, sigmaM);
        _corrections.Clear();
        _trend.Clear();
        _lastAgreed = (nowS, filter.TravelledM);
    }

    private void Agree(in PositionReading reading)
    {
        _lastAgreed = (reading.TimeS, filter.TravelledM);
        _biasM = Math.Min(tuning.GnssBiasShare * (reading.ClaimedSigmaM ?? 0), tuning.MostGnssBiasM);
    }
}
