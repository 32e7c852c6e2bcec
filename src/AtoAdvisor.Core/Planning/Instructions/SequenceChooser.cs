using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <param name="IsKept">It is the one that was in use, fitted anew.</param>
internal sealed record ChosenSequence(SwitchPoint[] Sequence, Tariff Tariff, bool IsKept = false);

/// <param name="SectionM">
/// The whole section's length, which sets the toll, though only the rest is left to drive.
/// </param>
/// <param name="ToleratedS">A miss of this much is not worth an instruction.</param>
internal readonly record struct Leeway(double SectionM, double ToleratedS);

/// <summary>
/// Chooses a sequence that keeps the times. It searches for the price of time at which the cheapest sequence does, fits
/// the nearest ones that it met on the way, and takes the best. A reused buffer.
/// </summary>
internal sealed class SequenceChooser(Tuning tuning)
{
    private const int MostSearches = 6;
    private const int MostFitted = 3;

    // While the price is so far off that the time is missed by this share, a search on few stretches will do.
    private const double FarOffShare = 0.02;
    private const int RoughStretches = 45;
    private const int ManyStretches = 140;

    // A sequence that is this near its running time can be fitted to it.
    private const double NearShare = 0.004;

    // Time is most often worth about so many times the mean power. At the most, it is worth all that it can be.
    private const double UsualPowers = 2.5;
    private const double MostPowers = 60;
    private const double SlowestPaceMps = 0.5;
    private const double PinnedEarlyM = 0.2;

    // No saving of energy makes up for missing the times by this much more than another sequence does.
    private const double GrossMissS = 4;

    // The sequence in use gives way only to one that is cheaper by so many tolls.
    private const double ReplacingTolls = 1.5;
    private readonly SequenceSearch _search = new(tuning);
    private readonly SequenceFit _fit = new(tuning);
    private readonly SequenceRun _run = new(tuning);

    /// <param name="present">It is kept unless another is better by a toll.</param>
    /// <returns>Null if the train stalls however it is driven.</returns>
    public ChosenSequence? Choose(DrivingModel model, Drive start, Aim[] aims, Leeway leeway, ChosenSequence? present)
    {
        Train train = model.Section.Route.Train;
        double meanMps = Math.Min(
            (model.Motion.EndM - start.DistanceM) / Math.Max(aims[^1].BestS - start.TimeS, tuning.OnTimeS),
            model.Profile.Zones.HighestMps
        );
        double scaleJPerKg = Tariff.Scale(train, leeway.SectionM, Math.Max(meanMps, start.SpeedMps));
        double meanPower = scaleJPerKg * meanMps / leeway.SectionM;
        double slowestMps = Math.Max(model.Section.Rules.MinSpeedMps / 2, SlowestPaceMps);
        double fastestMps = PaceFor(MostPowers * meanPower);
        double firstMps = Math.Min(present?.Tariff.PaceMps ?? PaceFor(UsualPowers * meanPower), fastestMps);
        PaceSearch[] paces = [.. aims.Select(_ => new PaceSearch(firstMps, slowestMps, fastestMps))];

        double farOffS = FarOffShare * (aims[^1].BestS - start.TimeS);
        List<Candidate> candidates = [];
        for (int i = 0; i < MostSearches && !paces.All(pace => pace.IsDone); i++)
        {
            Tariff[] tariffs = [.. paces.Select(pace => Tariff.At(pace.NextMps, train, scaleJPerKg, tuning))];
            bool isFarOff = candidates is [.., var last] ? last.MissS > farOffS : present is null;
            bool mayBeRough = isFarOff && i < tuning.RoughSearches;
            SwitchPoint[]? sequence = mayBeRough ? SearchRoughly(model, start, aims, tariffs) : null;
            sequence ??= _search.Search(model, start, aims, tariffs);
            if (sequence is null)
            {
                break;
            }

            _run.Run(model, start, sequence);
            candidates.Add(
                new Candidate(Pinned(sequence, start), tariffs.MaxBy(tariff => tariff.PerSecond), Report(paces, aims))
            );
        }

        // Over a range of prices the same sequence comes again, and must not crowd out the others.
        Candidate[] nearest =
        [
            .. candidates
                .OrderBy(candidate => candidate.MissS)
                .DistinctBy(candidate => Math.Round(candidate.MissS, 1))
                .Take(MostFitted),
        ];
        return nearest.Length == 0
            ? null
            : Best(
                new Assignment(model, start, aims, nearest[0].Tariff) { ToleratedS = leeway.ToleratedS },
                nearest,
                present
            );

        double PaceFor(double perSecond)
        {
            const double Step = 1.1;
            double paceMps = slowestMps * Step;
            while (Tariff.At(paceMps, train, scaleJPerKg, tuning).PerSecond < perSecond)
            {
                paceMps *= Step;
            }

            return paceMps;
        }
    }

    /// <returns>Null where the section has few stretches anyway, or every run stalls on them.</returns>
    private SwitchPoint[]? SearchRoughly(DrivingModel model, Drive start, Aim[] aims, Tariff[] tariffs)
    {
        if (model.Motion.Stretches.Length <= ManyStretches)
        {
            return null;
        }

        DrivingModel rough = model.Coarsened(RoughStretches);
        start.Stretch = rough.Motion.Place(start.State, start.Instruction).Stretch;
        return _search.Search(rough, start, aims, tariffs);
    }

    /// <summary>
    /// The last run may count on a speed that is demanded only because a coast ends at the limit, or too slowly. A
    /// train a little off its plan would not be given it, and would take quite another time. So it becomes a switch.
    /// </summary>
    private SwitchPoint[] Pinned(SwitchPoint[] sequence, in Drive start)
    {
        List<SwitchPoint> pinned = [.. sequence];
        Instruction before = start.Instruction;
        foreach (Given given in _run.Given)
        {
            if (before.IsCoast && given is { Switch: null, Instruction.Kind: InstructionKind.Speed })
            {
                pinned.Add(new SwitchPoint(given.Start.DistanceM - PinnedEarlyM, given.Instruction));
            }

            before = given.Instruction;
        }

        return [.. pinned.OrderBy(point => point.AtM)];
    }

    /// <summary>Tells each leg's search how long the last run took over it.</summary>
    /// <returns>The sum of the run's misses.</returns>
    private double Report(PaceSearch[] paces, Aim[] aims)
    {
        double fromS = _run.Rows[0].State.TimeS;
        double wantedFromS = fromS;
        double missS = 0;
        for (int leg = 0; leg < aims.Length; leg++)
        {
            double passingS = _run.PassingsS[aims[leg].Waypoint];
            double wantedS = Math.Max(aims[leg].BestS - wantedFromS, tuning.OnTimeS);
            paces[leg].Report((passingS - fromS) / wantedS - 1, NearShare);
            missS += Math.Abs(aims[leg].MissS(passingS));
            fromS = passingS;

            // Time that a leg cannot keep is left to the next.
            wantedFromS = paces[leg].IsAtBound ? passingS : aims[leg].BestS;
        }

        return missS;
    }

    private ChosenSequence Best(Assignment task, Candidate[] nearest, ChosenSequence? present)
    {
        Fitted[] fresh =
        [
            .. nearest
                .Select(candidate => candidate.Sequence)
                .Concat(present is null ? [] : Nudges(task, present.Sequence))
                .Select(sequence => FitFresh(task, sequence)),
        ];
        double mostMissS = fresh.Min(fitted => fitted.MissS) + task.ToleratedS + GrossMissS;
        Fitted best = fresh.Where(fitted => fitted.MissS <= mostMissS).MinBy(fitted => fitted.Cost);
        if (present is null)
        {
            return new ChosenSequence(best.Sequence, task.Tariff);
        }

        // A sequence that is in use may draw on the reserves that a new one must leave.
        task = task with { Start = task.Start with { IsLive = true } };

        // The nearer the end, the more a second costs. That is no reason to buy one that is not needed.
        Fitted kept = Fit(task with { Tariff = present.Tariff }, present.Sequence);
        if (kept.MissS <= task.ToleratedS)
        {
            bool keepsTimeToo = best.MissS <= task.ToleratedS;
            bool isBeaten = keepsTimeToo && IsClearlyCheaper(FairCost(best), FairCost(kept), present.Tariff);
            return isBeaten ? new ChosenSequence(best.Sequence, task.Tariff) : Keep(present.Tariff);
        }

        kept = Fit(task, present.Sequence);
        bool givesWay = kept.MissS > mostMissS || IsClearlyCheaper(best.Cost, kept.Cost, task.Tariff);
        return givesWay ? new ChosenSequence(best.Sequence, task.Tariff) : Keep(task.Tariff);

        double FairCost(Fitted fitted) => present.Tariff.WithTime(fitted.End, tuning);

        ChosenSequence Keep(Tariff tariff) => new(kept.Sequence, tariff, IsKept: true);
    }

    private static bool IsClearlyCheaper(double cost, double keptCost, Tariff tariff) =>
        cost + ReplacingTolls * tariff.Toll <= keptCost;

    private Fitted FitFresh(Assignment task, SwitchPoint[] given)
    {
        Fitted fitted = Fit(task with { IsFresh = true }, given);
        return fitted with { Sequence = Pinned(fitted.Sequence, task.Start) };
    }

    private Fitted Fit(Assignment task, SwitchPoint[] given)
    {
        SwitchPoint[] fitted = _fit.Fit(task, given);
        _run.Run(task.Model, task.Start, fitted);
        return new Fitted(fitted, task.CostOf(_run, tuning), Aim.TotalMissS(task.Aims, _run), _run.End);
    }

    /// <summary>
    /// A coast that is a little late is best mended by one short push, which the search's steps of speed may pass over.
    /// </summary>
    private IEnumerable<SwitchPoint[]> Nudges(Assignment task, SwitchPoint[] present)
    {
        Drive start = task.Start;
        if (!start.Instruction.IsCoast || start.SpeedMps == 0)
        {
            yield break;
        }

        double fromM = start.DistanceM + Math.Max(start.HeldUntilS - start.TimeS, 0) * start.SpeedMps;
        double toM = fromM + task.Model.HoldS * start.SpeedMps;
        SwitchPoint[] push =
        [
            new(fromM, Instruction.Speed(Instruction.NearestWholeKmh(start.SpeedMps + tuning.NearTargetMps))),
            new(toM, Instruction.Coast),
        ];
        yield return push;
        if (present.Any(point => point.AtM > toM && !point.Instruction.IsStop))
        {
            yield return [.. push, .. present.Where(point => point.AtM > toM)];
        }
    }

    private readonly record struct Fitted(SwitchPoint[] Sequence, double Cost, double MissS, Drive End);

    private readonly record struct Candidate(SwitchPoint[] Sequence, Tariff Tariff, double MissS);
}
