using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Lines;

/// <summary>The limit for wherever no source has one: given or guessed, and lower in curves.</summary>
internal sealed class AssumedLimits
{
    /// <summary>
    /// A timetable's mean speed tells something only over so long, and the limit is this much above it.
    /// </summary>
    private const double TellingS = 240;
    private const double LimitOverMean = 1.25;
    private const double GuessStepKmh = 10;
    private const double CurveStepKmh = 5;

    /// <summary>No railway posts a limit beside a lower one for less than so long a run.</summary>
    private const double ShortestStepS = 5;
    private readonly LineDraft _draft;
    private readonly double? _givenMps;
    private readonly double _straightMps;
    private readonly List<Stretch> _inCurvesMps;
    private double _lowestMps;

    public AssumedLimits(LineDraft draft, double? givenMps, Action<string> note)
    {
        _draft = draft;
        _givenMps = givenMps;
        ILookup<bool, TimedRun> runs = TimedRuns().ToLookup(run => draft.Kind.CanRun(run.LengthM, run.TimeS));
        foreach (TimedRun run in runs[false])
        {
            note(
                $"No {draft.Kind.Name} runs the {run.LengthM / 1000:0.0} km from {Spelling.Shorten(run.From.Name)} to "
                    + $"{Spelling.Shorten(run.To.Name)} in {run.TimeS:F0} s. A place or a time must be wrong."
            );
        }

        _straightMps = givenMps ?? GuessMps(runs[true]);
        _lowestMps = _straightMps;
        IEnumerable<Stretch> radiiM = draft
            .Curves.Select(curve => new Stretch(curve.FromM, curve.ToM, 1 / Math.Abs(curve.StartCurvature)))
            .Concat(draft.SharpRadiiM);
        _inCurvesMps = [.. radiiM.Select(InCurve).Where(limit => limit.Value < _straightMps)];
    }

    /// <param name="known">Rising and apart.</param>
    /// <returns>Those, and the assumed ones in their gaps.</returns>
    public List<Stretch> Fill(List<Stretch> known, double fromM, double toM)
    {
        // A known limit hides what is assumed at its place, since it counts as lower than any while they are laid.
        List<Stretch> laid = Stretches.Lowest([
            new Stretch(fromM, toM, _straightMps),
            .. _inCurvesMps,
            .. known.Select(limit => limit with { Value = -limit.Value }),
        ]);
        foreach (
            double limitMps in laid.Select(step => step.Value)
                .Where(value => value > 0)
                .Distinct()
                .OrderDescending()
                .ToArray()
        )
        {
            List<Stretch> steps = laid;
            laid = Stretches.Lowest(steps.Select((step, at) => step.Value == limitMps ? Lasting(steps, at) : step));
        }

        _lowestMps = laid.Select(step => step.Value).Where(value => value > 0).Append(_lowestMps).Min();
        return [.. laid.Select(step => step with { Value = Math.Abs(step.Value) })];
    }

    /// <summary>Says what <see cref="Fill"/> has given.</summary>
    public string Explain()
    {
        string curves = _lowestMps < _straightMps ? $", and down to {Units.ToKmh(_lowestMps):0} km/h in curves" : "";
        string basis =
            _straightMps > Units.FromKmh(_draft.Kind.UsualLimitKmh)
                ? "from what the timetable needs"
                : $"for such a {_draft.Kind.Name}";
        string guess = _givenMps is null ? $" That is a guess {basis}. --limit gives another." : "";
        return $"It is taken to be {Units.ToKmh(_straightMps):0.#} km/h there{curves}.{guess}";
    }

    private Stretch InCurve(Stretch radiusM)
    {
        double mostKmh = Units.ToKmh(Math.Sqrt(_draft.Kind.LateralMps2 * radiusM.Value));
        return radiusM with { Value = Units.FromKmh(CurveStepKmh * Math.Floor(mostKmh / CurveStepKmh)) };
    }

    /// <summary>A step that is too short to be used takes the next lower limit beside it.</summary>
    private static Stretch Lasting(List<Stretch> steps, int at)
    {
        Stretch step = steps[at];
        double[] lowerMps =
        [
            .. new[] { at - 1, at + 1 }
                .Where(beside => beside >= 0 && beside < steps.Count)
                .Select(beside => Math.Abs(steps[beside].Value))
                .Where(limitMps => limitMps < step.Value),
        ];
        bool isShort = step.LengthM < ShortestStepS * step.Value;
        return isShort && lowerMps.Length > 0 ? step with { Value = lowerMps.Max() } : step;
    }

    /// <summary>That of the kind, or more where runs that are beyond doubt show that it must be.</summary>
    private double GuessMps(IEnumerable<TimedRun> possible)
    {
        double fastestMps = possible
            .Where(run => run.TimeS >= TellingS && !_draft.DoubtfulStopsM.Any(run.Touches))
            .Select(run => run.LengthM / run.TimeS)
            .DefaultIfEmpty()
            .Max();
        double neededKmh = GuessStepKmh * Math.Ceiling(Units.ToKmh(LimitOverMean * fastestMps) / GuessStepKmh);
        return Units.FromKmh(Math.Clamp(neededKmh, _draft.Kind.UsualLimitKmh, _draft.Kind.FastestKmh));
    }

    private IEnumerable<TimedRun> TimedRuns()
    {
        TimetableRow[] timed = [.. _draft.Calls.Where(row => (row.LatestArrival ?? row.LatestDeparture) is not null)];
        return from pair in timed.Zip(timed.Skip(1))
            let leaves = pair.First.LatestDeparture ?? pair.First.LatestArrival
            let arrives = pair.Second.LatestArrival ?? pair.Second.LatestDeparture
            let timeS = arrives.Value.ClockS - leaves.Value.ClockS
            select new TimedRun(pair.First, pair.Second, timeS < 0 ? timeS + WrittenTime.DayS : timeS);
    }

    private sealed record TimedRun(TimetableRow From, TimetableRow To, double TimeS)
    {
        public double LengthM => To.PositionM - From.PositionM;

        public bool Touches(double positionM) => From.PositionM <= positionM && positionM <= To.PositionM;
    }
}
