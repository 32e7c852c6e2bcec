using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Formats.Serial;

/// <summary>
/// Makes one sample of the NMEA 0183 sentences that describe one fix, in whatever order and from however many talkers
/// they come. The sample is given as soon as nothing is missing that the last fixes had.
/// </summary>
internal sealed class GnssEpochs
{
    private const double MetresPerHdop = 3;
    private const double LeastSigmaM = 1.5;
    private const double MostSigmaM = 1000;
    private readonly VtgOrder _order = new();
    private readonly ReceiverCalendar _calendar = new();
    private Epoch? _epoch;

    // Two, so that one damaged line changes nothing of what is expected.
    private Epoch? _previous;
    private Epoch? _beforePrevious;
    private NmeaSentence? _leadingVtg;
    private double? _hdop;
    private int? _satellites;

    public ReceiverState? State { get; private set; }

    public static double SigmaM(double? hdop) =>
        hdop is { } known ? Math.Clamp(MetresPerHdop * known, LeastSigmaM, MostSigmaM) : GnssFix.UsualSigmaM;

    /// <returns>Null for a sentence that completes no sample.</returns>
    public Sample? Add(in NmeaSentence sentence, double systemS)
    {
        _order.Hear(sentence.Kind, systemS);
        if (sentence.Kind == NmeaKind.Other)
        {
            return null;
        }

        _hdop = sentence.Hdop ?? _hdop;
        _satellites = sentence.Satellites ?? _satellites;
        if (sentence.Kind == NmeaKind.Vtg)
        {
            AddVtg(sentence);
        }
        else
        {
            AddPosition(sentence);
        }

        Sample? sample = _epoch is { IsGiven: false } open && IsComplete(open) ? Give(open, systemS) : null;
        State = new ReceiverState(_calendar.KnowsTime, _calendar.WeeksEarly, _satellites, _hdop);
        return sample;
    }

    private void AddVtg(in NmeaSentence vtg)
    {
        if (_leadingVtg?.SpeedMps is null || _leadingVtg.Value.Talker == vtg.Talker)
        {
            _leadingVtg = vtg;
        }

        if (!_order.VtgLeads)
        {
            _epoch?.Add(vtg);
        }
    }

    private void AddPosition(in NmeaSentence sentence)
    {
        if (sentence.ClockS != _epoch?.ClockS)
        {
            _beforePrevious = _previous;
            _previous = _epoch;
            _epoch = sentence.ClockS is { } clockS ? new Epoch(clockS) : null;
        }

        _epoch?.Add(sentence);
        if (_order.VtgLeads && _leadingVtg is { } vtg)
        {
            _epoch?.Add(vtg);
        }

        _leadingVtg = null;
    }

    private bool IsComplete(Epoch epoch)
    {
        if (_previous is null)
        {
            return epoch.Date is not null;
        }

        bool awaitsDate = epoch.Date is null && (_previous.Date ?? _beforePrevious?.Date) is not null;
        bool hasAllValues = epoch is { Place: not null, SpeedMps: not null } && !awaitsDate;
        return hasAllValues || (epoch.HasSentencesOf(_previous) && epoch.HasSentencesOf(_beforePrevious));
    }

    private Sample? Give(Epoch epoch, double systemS)
    {
        epoch.IsGiven = true;
        if (_calendar.Read(epoch.Date, epoch.ClockS, epoch.Place is not null, systemS) is not var (timeS, stepS))
        {
            return null;
        }

        Sample sample = new(timeS) { ClockStepS = stepS };
        if (epoch.Place is not var (latitudeDeg, longitudeDeg))
        {
            return sample;
        }

        return sample with
        {
            Gnss = new GnssFix(latitudeDeg, longitudeDeg, SigmaM(_hdop)),
            GnssSpeedMps = epoch.SpeedMps,
        };
    }

    /// <summary>The sentences of one time. Of each value the first counts.</summary>
    private sealed class Epoch(double clockS)
    {
        private readonly HashSet<(NmeaKind Kind, int Talker)> _sentences = [];

        public double ClockS => clockS;

        public DateOnly? Date { get; private set; }

        public (double LatitudeDeg, double LongitudeDeg)? Place { get; private set; }

        public double? SpeedMps { get; private set; }

        public bool IsGiven { get; set; }

        public void Add(in NmeaSentence sentence)
        {
            _sentences.Add((sentence.Kind, sentence.Talker));
            Date ??= sentence.Date;
            Place ??= sentence.Place;
            SpeedMps ??= sentence.SpeedMps;
        }

        public bool HasSentencesOf(Epoch? other) => other is null || _sentences.IsSupersetOf(other._sentences);
    }
}
