namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// Chooses a sequence that keeps the times. It searches for the price of time at which the cheapest sequence does, fits
/// the nearest ones that it met on the way, and takes the best. A reused buffer.
/// </summary>
internal sealed class SequenceChooser(Tuning tuning)
{
    private const int MostSearches = 6;
    private const int MostFitted = 3;

    // A sequence that is this near its running time can be fitted to it.
    private const double NearShare = 0.004;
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
            .. SearchPrices(task, cancellation)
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
            .Concat(task.Start.SpeedMps > 0 ? [present ?? []] : [])
            .Select(sequence => _fit.Polish(task, _fit.Fit(task, sequence).Switches))
            .Aggregate((best, other) => other.Beats(best, byTolls: 0, tuning) ? other : best);
    }

    private List<Candidate> SearchPrices(Assignment task, CancellationToken cancellation)
    {
        (DrivingModel model, Drive start, Aim[] aims, Tariff first) = task;
        double fastestMps = first.AtPowers(tuning.MostPowers).PaceMps;
        PaceSearch[] paces = [.. aims.Select(_ => new PaceSearch(first.PaceMps, first.SlowestPaceMps, fastestMps))];
        DrivingModel coarse = model.InStretchesOf(SearchedStretchM(task));
        List<Candidate> candidates = [];
        for (int i = 0; i < MostSearches && !paces.All(pace => pace.IsDone); i++)
        {
            Tariff[] tariffs = [.. paces.Select(pace => first with { PaceMps = pace.NextMps })];
            if (_search.Search(coarse, start, aims, tariffs, cancellation) is not { } sequence)
            {
                break;
            }

            _run.Run(model, start, sequence);
            Tariff dearest = tariffs.MaxBy(tariff => tariff.PerSecond)!;
            double missS = Report(paces, (task with { Tariff = dearest }).Aims);
            candidates.Add(new Candidate(sequence, dearest, missS));
        }

        return candidates;
    }

    /// <summary>
    /// The search only has to find the sequence. Fitting then moves its switch points on the finer model.
    /// </summary>
    private double SearchedStretchM(Assignment task)
    {
        double leftM = task.Model.Motion.EndM - task.Start.DistanceM;
        double leftS = Math.Max(task.Due[^1].BestS - task.Start.TimeS, leftM / task.Model.Ceiling.MeanMps);
        return Math.Max(task.Model.LongestStretchM, tuning.SearchedStretchS * leftM / Math.Max(leftS, tuning.OnTimeS));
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

    private readonly record struct Candidate(SwitchPoint[] Sequence, Tariff Tariff, double MissS);
}
