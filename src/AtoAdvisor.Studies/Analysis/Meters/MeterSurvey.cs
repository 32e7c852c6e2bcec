using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis.Meters;

/// <summary>What a log's meter turns out to be, once it has been held against the motion.</summary>
public sealed record MeterSurvey
{
    // Meters that work correlate at over 0.8 with the power that the motion needs.
    private const double LeastCorrelation = 0.25;
    private const int FewestBlocks = 8;
    private const double BlockS = 4;

    // Less than this is no step of a counter, but the rounding of a sum.
    private const double LeastStepJ = 1;

    // Auxiliaries under this are none, and a file's figure for them may be out by this share.
    private const double LeastAuxiliaryWPerKg = 0.02;
    private const double FileSigmaShare = 0.25;

    // Auxiliaries that are known no better than this put a section's energy out by some percent.
    private const double VagueWPerKg = 0.04;

    public static MeterSurvey None { get; } = new();

    /// <summary>1, or -1 where what is drawn is negative, or 0 where the meter does not follow the motion.</summary>
    public int Sign { get; private init; } = 1;

    /// <summary>What was found that the user should know.</summary>
    public IReadOnlyList<string> Notes { get; private init; } = [];

    /// <summary>The resolution of a meter that counts energy, and otherwise 0.</summary>
    public double CounterStepJ { get; private init; }

    /// <summary>The mean time between samples on the move.</summary>
    public double UsualStepS { get; private init; }

    /// <summary>A counter may run for what is drawn alone.</summary>
    public bool ShowsRegeneration { get; private init; } = true;

    public bool HasReadings { get; private init; }

    internal IReadOnlyList<AuxiliaryLoad> Loads { get; private init; } = [];

    /// <param name="givenSign">The user's word, which is only checked.</param>
    internal static MeterSurvey Of(LogSource source, Track track, Train train, int? givenSign)
    {
        using ILog log = source.Open();
        Auxiliaries auxiliaries = new(train);
        Agreement agreement = new(track, train);
        double counterStepJ = double.PositiveInfinity;
        (bool Up, bool Down) counts = default;
        (double SumS, long Count) moving = default;
        foreach (MeteredStep step in MeteredLog.Steps(source, log, track, train, _ => { }))
        {
            auxiliaries.Add(step);
            agreement.Add(step);
            moving = step.Motion.IsAtRest || step.IsNew ? moving : (moving.SumS + step.StepS, moving.Count + 1);
            if (step is { IsCounted: true, LineJ: { } lineJ } && Math.Abs(lineJ) > LeastStepJ)
            {
                counterStepJ = Math.Min(counterStepJ, Math.Abs(lineJ));
                counts = (counts.Up || lineJ > 0, counts.Down || lineJ < 0);
            }
        }

        counterStepJ = double.IsFinite(counterStepJ) ? counterStepJ : 0;
        int? shownSign = agreement.Correlation is { } r ? (Math.Abs(r) < LeastCorrelation ? 0 : Math.Sign(r)) : null;
        int sign = givenSign ?? shownSign ?? 1;
        MeterSurvey survey = new()
        {
            Sign = sign,
            CounterStepJ = counterStepJ,
            UsualStepS = moving.SumS / Math.Max(moving.Count, 1),
            ShowsRegeneration = counterStepJ == 0 || counts is (true, true),
            HasReadings = true,
            Loads =
                sign == 0
                    ? []
                    : [.. auxiliaries.Loads(sign, counterStepJ).Select(load => Tempered(load, train, counterStepJ))],
        };
        return survey with { Notes = [.. SignNotes(givenSign, shownSign), .. survey.KindNotes(train)] };
    }

    /// <summary>The train's own figure stands in where the log shows none.</summary>
    internal double AuxiliaryW(double timeS, Train train) => LoadAt(timeS)?.MeanW.Value ?? train.AuxiliaryPowerW;

    /// <summary>That of the last period to begin by then, or else of the first.</summary>
    internal AuxiliaryLoad? LoadAt(double timeS)
    {
        AuxiliaryLoad? found = Loads.Count > 0 ? Loads[0] : null;
        for (int i = 1; i < Loads.Count; i++)
        {
            found =
                Loads[i].FromS <= timeS && (Loads[i].FromS > found?.FromS || found?.FromS > timeS) ? Loads[i] : found;
        }

        return found;
    }

    /// <summary>A coarse counter knows the auxiliaries little better than the train's file does.</summary>
    private static AuxiliaryLoad Tempered(AuxiliaryLoad load, Train train, double counterStepJ)
    {
        double fileVariance = Math.Pow(FileSigmaShare * train.AuxiliaryPowerW, 2);
        double ownVariance = load.MeanW.Sigma * load.MeanW.Sigma;
        if (counterStepJ == 0 || fileVariance == 0)
        {
            return load;
        }

        double fileShare = ownVariance / (ownVariance + fileVariance);
        double meanW = double.Lerp(load.MeanW.Value, train.AuxiliaryPowerW, fileShare);
        return load with { MeanW = new Uncertain(meanW, Math.Sqrt(ownVariance * (1 - fileShare))) };
    }

    private static IEnumerable<string> SignNotes(int? given, int? shown) =>
        (given, shown) switch
        {
            (null, -1) =>
            [
                "its meter has the power that is drawn as negative, so the sign is turned round. --power-sign sets it.",
            ],
            (null, 0) =>
            [
                "its meter does not rise as the train gains speed, and is not used. Check its column, "
                    + "or give --power-sign.",
            ],
            (not null, not null) when given != shown =>
            [
                $"its meter does not follow the motion, if what is drawn is {(given > 0 ? "positive" : "negative")}.",
            ],
            _ => [],
        };

    private IEnumerable<string> KindNotes(Train train)
    {
        bool showsNoAuxiliaries =
            Loads.Count > 0 && Loads.All(load => load.MeanW.Value < LeastAuxiliaryWPerKg * train.MassKg);
        if (showsNoAuxiliaries && train.AuxiliaryPowerW > 0)
        {
            yield return "its meter shows nothing at rest, so it is taken for traction alone, "
                + "and no auxiliaries are taken off.";
        }

        double vaguestW = Loads.Select(load => load.MeanW.Sigma).DefaultIfEmpty().Max();
        if (CounterStepJ > 0 && vaguestW > VagueWPerKg * train.MassKg)
        {
            yield return $"its counter's steps of {Units.ToKwh(CounterStepJ):0.##} kWh leave the auxiliaries open by "
                + $"{vaguestW / 1e3:F0} kW, so they rest partly on the train's file, and the measured energy is rough.";
        }

        if (Sign != 0 && !ShowsRegeneration && train.ReturnedShare > 0)
        {
            yield return "its counter never runs back, so the measured energy is what was drawn, and not net. "
                + "Give regenerated_kwh too if the meter has it.";
        }
    }

    /// <summary>Correlates the meter with the power that the motion needs, over blocks of some seconds.</summary>
    private sealed class Agreement(Track track, Train train)
    {
        private readonly Route[] _routes = Route.BothWays(track, train);
        private Motion _from;
        private double _lineJ;
        private (double Count, double X, double Y, double Xx, double Xy, double Yy) _sums;

        /// <summary>Null without enough evidence, as from a meter that never changes.</summary>
        public double? Correlation
        {
            get
            {
                (double count, double x, double y, double xx, double xy, double yy) = _sums;
                double spread = Math.Sqrt((count * xx - x * x) * (count * yy - y * y));
                return count >= FewestBlocks && spread > 0 ? (count * xy - x * y) / spread : null;
            }
        }

        public void Add(in MeteredStep step)
        {
            Motion to = step.Motion;
            bool standsStill = to.IsAtRest && _from.IsAtRest && to.PositionM == _from.PositionM;
            bool awaitsCount = step is { IsCounted: true, LineJ: 0 };
            _lineJ += step.LineJ ?? double.NaN;
            if (double.IsNaN(_lineJ) || (to.TimeS - _from.TimeS >= BlockS && !awaitsCount))
            {
                if (!double.IsNaN(_lineJ) && !standsStill)
                {
                    Close(to);
                }

                _from = to;
                _lineJ = 0;
            }
        }

        private void Close(in Motion to)
        {
            Route route = _routes[(int)to.Direction];
            double lastedS = to.TimeS - _from.TimeS;
            double lengthM = Math.Max(Math.Abs(to.PositionM - _from.PositionM), 0.1);
            double endM = route.Legs[0].DistanceAt(to.PositionM);
            double kineticJ = train.InertiaKg * (to.SpeedMps * to.SpeedMps - _from.SpeedMps * _from.SpeedMps) / 2;
            double wheelJ = kineticJ + lengthM * route.ResistanceN(endM - lengthM, endM, lengthM / lastedS);

            // What braking gives back varies too much to count on.
            double x = Math.Max(wheelJ, 0) / lastedS;
            double y = _lineJ / lastedS;
            _sums = (_sums.Count + 1, _sums.X + x, _sums.Y + y, _sums.Xx + x * x, _sums.Xy + x * y, _sums.Yy + y * y);
        }
    }
}
