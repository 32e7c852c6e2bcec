using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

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
    private const double PinnedEarlyM = 0.2;
    private readonly SequenceSearch _search = new(tuning);
    private readonly SequenceFit _fit = new(tuning);
    private readonly SequenceRun _run = new(tuning);

    /// <param name="task">The search sets out from its tariff.</param>
    /// <param name="present">The switch points in use, if they were chosen for the same orders.</param>
    /// <returns>Null if the train stalls however it is driven.</returns>
    public Fitted? Choose(Assignment task, SwitchPoint[]? present, CancellationToken cancellation)
    {
        // Over a range of prices the same sequence comes again, and must not crowd out the others.
        Candidate[] nearest =
        [
            .. SearchPrices(task, isFarOff: present is null, cancellation)
                .OrderBy(candidate => candidate.MissS)
                .DistinctBy(candidate => Math.Round(candidate.MissS, 1))
                .Take(MostFitted),
        ];
        if (nearest.Length == 0)
        {
            return null;
        }

        task = task with { Tariff = nearest[0].Tariff };
        return nearest
            .Select(candidate => candidate.Sequence)
            .Concat(Nudges(task, present ?? []))
            .Select(sequence => FitAndPin(task, sequence))
            .Aggregate((best, other) => other.Beats(best, byTolls: 0, tuning) ? other : best);
    }

    private List<Candidate> SearchPrices(Assignment task, bool isFarOff, CancellationToken cancellation)
    {
        (DrivingModel model, Drive start, Aim[] aims, Tariff first) = task;
        double fastestMps = first.AtPowers(tuning.MostPowers).PaceMps;
        PaceSearch[] paces = [.. aims.Select(_ => new PaceSearch(first.PaceMps, first.SlowestPaceMps, fastestMps))];
        bool isLong = model.Motion.Stretches.Length > ManyStretches;
        DrivingModel? rough = isLong ? model.InStretchesOf(model.Section.LengthM / RoughStretches) : null;
        List<Candidate> candidates = [];
        for (int i = 0; i < MostSearches && !paces.All(pace => pace.IsDone); i++)
        {
            Tariff[] tariffs = [.. paces.Select(pace => first with { PaceMps = pace.NextMps })];
            bool mayBeRough = rough is not null && isFarOff && i < tuning.RoughSearches;
            SwitchPoint[]? sequence = mayBeRough ? _search.Search(rough!, start, aims, tariffs, cancellation) : null;
            sequence ??= _search.Search(model, start, aims, tariffs, cancellation);
            if (sequence is null)
            {
                break;
            }

            _run.Run(model, start, sequence);
            Tariff dearest = tariffs.MaxBy(tariff => tariff.PerSecond)!;
            double missS = Report(paces, (task with { Tariff = dearest }).Aims);
            candidates.Add(new Candidate(Pinned(sequence, start), dearest, missS));
            isFarOff = missS > FarOffShare * (aims[^1].BestS - start.TimeS);
        }

        return candidates;
    }

    private Fitted FitAndPin(Assignment task, SwitchPoint[] sequence)
    {
        Fitted fitted = _fit.Polish(task, _fit.Fit(task, sequence).Switches);
        _run.Run(task.Model, task.Start, fitted.Switches);
        return fitted with { Switches = Pinned(fitted.Switches, task.Start) };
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

    /// <summary>
    /// A coast that is a little early is best seen through, and one that is a little late mended by one short push. The
    /// search's steps of speed may pass over both.
    /// </summary>
    private IEnumerable<SwitchPoint[]> Nudges(Assignment task, SwitchPoint[] present)
    {
        Drive start = task.Start;
        if (!start.Instruction.IsCoast || start.SpeedMps == 0)
        {
            yield break;
        }

        yield return [];
        double fromM = start.DistanceM + Math.Max(start.HeldUntilS - start.TimeS, 0) * start.SpeedMps;
        double toM = fromM + task.Model.HoldS * start.SpeedMps;
        SwitchPoint[] push =
        [
            new(fromM, Instruction.Speed(Units.NearestWholeKmh(start.SpeedMps + tuning.NearTargetMps))),
            new(toM, Instruction.Coast),
        ];
        yield return push;
        if (present.Any(point => point.AtM > toM && !point.Instruction.IsStop))
        {
            yield return [.. push, .. present.Where(point => point.AtM > toM)];
        }
    }

    private readonly record struct Candidate(SwitchPoint[] Sequence, Tariff Tariff, double MissS);
}
