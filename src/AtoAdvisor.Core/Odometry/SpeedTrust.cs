namespace AtoAdvisor.Core.Odometry;

/// <param name="AgeS">How long before the sample the speed held.</param>
/// <param name="RestMps">Under this, the sensor cannot tell the train from one that stands.</param>
internal readonly record struct SpeedReading(
    double TimeS,
    double SpeedMps,
    double Variance,
    double AgeS,
    double RestMps
);

/// <summary>What another sensor says of a speed reading.</summary>
internal enum Testimony
{
    None,
    Agrees,
    Contradicts,
}

/// <summary>All that bears on one reading.</summary>
/// <param name="Previous">The same sensor's last reading.</param>
/// <param name="ExpectedMps">By the filter, before the reading.</param>
internal readonly record struct SpeedEvidence(
    SpeedReading Reading,
    SpeedReading? Previous,
    double ExpectedMps,
    double ExpectedSigmaMps,
    Testimony Testimony
);

/// <summary>
/// Whether one speed sensor is believed. It is set aside for what no train can do: slip, slide and death.
/// </summary>
internal abstract record SpeedTrust
{
    private SpeedTrust() { }

    public static SpeedTrust Next(SpeedTrust trust, in SpeedEvidence seen, Tuning tuning) =>
        trust switch
        {
            Believed when seen.Testimony == Testimony.Contradicts || JumpsAway(seen, tuning) => new SetAside(
                seen.Reading.TimeS
            ),
            SetAside when seen.Testimony == Testimony.Contradicts => trust,
            SetAside when seen.Testimony == Testimony.Agrees || Grips(seen, tuning) => Believed.Again,
            SetAside aside when HasOutlastedAnySlip(aside, seen, tuning) => Believed.Again,
            _ => trust,
        };

    private static bool Jumps(in SpeedEvidence seen, Tuning tuning)
    {
        if (seen.Previous is not { } previous)
        {
            return false;
        }

        double possibleMps = tuning.HardestMps2 * (seen.Reading.TimeS - previous.TimeS);
        double noiseMps = tuning.GateSigmas * Math.Sqrt(seen.Reading.Variance + previous.Variance);
        return Math.Abs(seen.Reading.SpeedMps - previous.SpeedMps) > possibleMps + noiseMps;
    }

    private static bool ComesNearer(in SpeedEvidence seen) =>
        Math.Abs(seen.Reading.SpeedMps - seen.ExpectedMps) < Math.Abs(seen.Previous?.SpeedMps - seen.ExpectedMps ?? 0);

    private static bool JumpsAway(in SpeedEvidence seen, Tuning tuning) => Jumps(seen, tuning) && !ComesNearer(seen);

    private static bool Grips(in SpeedEvidence seen, Tuning tuning)
    {
        // Pulses that have stopped agree with any estimate that has run down, so they prove nothing unless it is sure.
        bool isHeld = seen.ExpectedSigmaMps < tuning.GripMps;
        double toleranceMps = tuning.GripMps + Math.Min(seen.ExpectedSigmaMps, tuning.GripMps);
        bool agrees = Math.Abs(seen.Reading.SpeedMps - seen.ExpectedMps) < toleranceMps;
        bool jumpsBack = !isHeld && Jumps(seen, tuning) && ComesNearer(seen);
        return (agrees || jumpsBack) && (isHeld || seen.Reading.SpeedMps > 0);
    }

    private static bool HasOutlastedAnySlip(SetAside aside, in SpeedEvidence seen, Tuning tuning) =>
        aside.IsLongerThanAnySlip(seen.Reading, tuning)
        && seen.Reading.SpeedMps > 0
        && seen.ExpectedSigmaMps > tuning.HeldSpeedSigmaMps;

    public sealed record Believed : SpeedTrust
    {
        public static Believed Again { get; } = new();
    }

    public sealed record SetAside(double SinceS) : SpeedTrust
    {
        public bool IsLongerThanAnySlip(in SpeedReading reading, Tuning tuning) =>
            reading.TimeS - SinceS > tuning.LongestSlipS;
    }
}
