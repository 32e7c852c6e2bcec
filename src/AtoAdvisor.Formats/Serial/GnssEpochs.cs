using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Formats.Serial;

/// <summary>
/// Makes one sample of the NMEA 0183 sentences that describe one fix: from RMC if the receiver sends it, else from GGA
/// and VTG.
/// </summary>
internal sealed class GnssEpochs(Func<double> nowS)
{
    private const double MpsPerKnot = 1852.0 / 3600;
    private const double MetresPerHdop = 3;
    private double _sigmaM = GnssFix.UsualSigmaM;
    private int _ggasSinceRmc;
    private int _ggasSinceVtg = 2;
    private double? _lastS;
    private Sample? _awaitingSpeed;

    /// <summary>
    /// Null for a sentence that completes no sample. Sentences of other kinds are sound, and ignored.
    /// </summary>
    public Sample? Read(ref Fields fields) =>
        fields[0] switch
        {
            [not (byte)'P', _, (byte)'R', (byte)'M', (byte)'C'] => ReadRmc(ref fields),
            [not (byte)'P', _, (byte)'G', (byte)'G', (byte)'A'] => ReadGga(ref fields),
            [not (byte)'P', _, (byte)'V', (byte)'T', (byte)'G'] => ReadVtg(ref fields),
            _ => null,
        };

    private Sample? ReadRmc(ref Fields fields)
    {
        fields.Require(fields.Count >= 10);
        if (ClockS(ref fields) is not { } clockS || fields.Number(9, 10100, 311299) is not { } date)
        {
            return null;
        }

        (int day, int month, int year) = ((int)date / 10000, (int)date / 100 % 100, 2000 + (int)date % 100);
        fields.Require(month is >= 1 and <= 12 && day <= DateTime.DaysInMonth(year, month));
        bool hasFix = fields[2].SequenceEqual("A"u8) && IsMeasured(fields[12]);
        (GnssFix? fix, double? speedMps) = hasFix
            ? (Fix(ref fields, 3), fields.Number(7, 0, 350) * MpsPerKnot)
            : (null, null);
        if (!fields.IsSound)
        {
            return null;
        }

        (_ggasSinceRmc, _lastS) = (
            0,
            new WrittenTime(new DateOnly(year, month, day), clockS, 0).Nearest(0, TimeZoneInfo.Utc)
        );
        return new Sample(_lastS.Value) { Gnss = fix, GnssSpeedMps = speedMps };
    }

    private Sample? ReadGga(ref Fields fields)
    {
        fields.Require(fields.Count >= 10);

        // From 6 up, the position is reckoned, typed in or simulated.
        bool hasFix = fields.Number(6, 0, 9) is >= 1 and <= 5;
        _sigmaM = hasFix && fields.Number(8, 0, 100) is { } hdop ? Math.Max(MetresPerHdop * hdop, 1.5) : _sigmaM;
        (double? clockS, GnssFix? fix) = (ClockS(ref fields), hasFix ? Fix(ref fields, 2) : null);
        if (!fields.IsSound || clockS is null || (_ggasSinceRmc = Math.Min(_ggasSinceRmc + 1, 2)) < 2)
        {
            return null;
        }

        _lastS = new WrittenTime(null, clockS.Value, 0).Nearest(_lastS ?? nowS(), TimeZoneInfo.Utc);
        Sample sample = new(_lastS.Value) { Gnss = fix };
        _awaitingSpeed = (_ggasSinceVtg = Math.Min(_ggasSinceVtg + 1, 2)) < 2 ? sample : null;
        return _awaitingSpeed is null ? sample : null;
    }

    private Sample? ReadVtg(ref Fields fields)
    {
        fields.Require(fields.Count >= 9);
        double? speedMps = IsMeasured(fields[9])
            ? fields.Number(7, 0, 650) / 3.6 ?? fields.Number(5, 0, 350) * MpsPerKnot
            : null;
        (Sample? sample, _awaitingSpeed, _ggasSinceVtg) = (_awaitingSpeed, null, 0);
        return sample is { Gnss: not null } ? sample.Value with { GnssSpeedMps = speedMps } : sample;
    }

    private static bool IsMeasured(ReadOnlySpan<byte> mode) =>
        mode is not [(byte)'N' or (byte)'E' or (byte)'M' or (byte)'S'];

    private static double? ClockS(ref Fields fields)
    {
        double? digits = fields.Number(1, 0, 235961);
        fields.Require(!(digits % 100 >= 61 || digits % 10000 >= 6000));
        return digits is { } hhmmss
            ? Math.Round(Math.Floor(hhmmss / 10000) * 3600 + Math.Floor(hhmmss % 10000 / 100) * 60 + hhmmss % 100, 3)
            : null;
    }

    private GnssFix? Fix(ref Fields fields, int first)
    {
        (double? latitude, double? longitude) = (
            Degrees(ref fields, first, 90, "NS"u8),
            Degrees(ref fields, first + 2, 180, "EW"u8)
        );
        return latitude is { } north && longitude is { } east ? new GnssFix(north, east, _sigmaM) : null;
    }

    private static double? Degrees(ref Fields fields, int index, double most, ReadOnlySpan<byte> sides)
    {
        if (fields.Number(index, 0, 100 * most) is not { } digits)
        {
            return null;
        }

        int side = fields[index + 1] is [byte letter] ? sides.IndexOf(letter) : -1;
        fields.Require(side >= 0 && digits % 100 < 60);
        return (1 - 2 * side) * (Math.Floor(digits / 100) + digits % 100 / 60);
    }
}
