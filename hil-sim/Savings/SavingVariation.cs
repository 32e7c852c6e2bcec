using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Campaigns;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>What a saving rests on, and may be wrong about.</summary>
public enum SavingBasis
{
    /// <summary>The true mass over that of the study.</summary>
    Load,

    /// <summary>The share of what is regenerated that the line takes.</summary>
    Receptivity,

    /// <summary>The share on the least running times, in place of the timetable's own.</summary>
    Supplement,
}

/// <summary>The first driver's saving with one thing changed.</summary>
/// <param name="Saving">Null if the train does not get through.</param>
public sealed record SavingVariation(SavingBasis Basis, double Value, Saving? Saving)
{
    private static readonly double[] Loads = [0.85, 1.15];
    private static readonly double[] Receptivities = [0, 0.5, 1];
    private static readonly double[] Supplements = [0.05, 0.1, 0.15];

    /// <param name="progress">Hears the share that is done.</param>
    public static SavingVariation[] Of(
        SavingStudy study,
        Timetable timetable,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        bool regenerates = study.Train.RegenerationEfficiency > 0;
        (SavingBasis Basis, double Value)[] changes =
        [
            .. Loads.Select(load => (SavingBasis.Load, load)),
            .. from share in Receptivities
            where regenerates && share != study.Train.Receptivity
            select (SavingBasis.Receptivity, share),
            .. Supplements.Select(share => (SavingBasis.Supplement, share)),
        ];
        return SavingStudy.InParallel(changes.Length, progress, (index, advance) =>
        {
            (SavingBasis basis, double value) = changes[index];
            SavingTrial[] trials = Changed(study, basis, value)
                .Run(
                    basis == SavingBasis.Supplement ? Retimed(study, timetable, value) : timetable,
                    _ => { },
                    cancellation
                );
            advance(1);
            return new SavingVariation(basis, value, trials[0].Stranding is null ? Saving.OfJourney(trials) : null);
        });
    }

    private static SavingStudy Changed(SavingStudy study, SavingBasis basis, double value) =>
        basis switch
        {
            SavingBasis.Load => study with { Seeds = 1, Load = value },
            SavingBasis.Receptivity => study with { Seeds = 1, Train = study.Train with { Receptivity = value } },
            _ => study with { Seeds = 1 },
        };

    private static Timetable Retimed(SavingStudy study, Timetable timetable, double supplement)
    {
        int last = timetable.Rows.Count - 1;
        TimetableRow[] places =
        [
            .. timetable
                .Rows.Where((row, index) => row.IsStop || index == 0 || index == last)
                .Select(row => row with { MinDwellS = null }),
        ];
        return Timetabling.Through(study.Track, study.Train, supplement, places);
    }
}
