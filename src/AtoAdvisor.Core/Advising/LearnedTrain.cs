using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// The mass and extra resistance to plan with. They follow the learner in steps, so that noise brings no new plans.
/// </summary>
internal sealed class LearnedTrain(TrainLearner learner, double nominalMassKg, Tuning tuning)
{
    private readonly double _nominalMassKg = nominalMassKg;
    private IReadOnlyList<ResistanceBin>? _bins;
    private ExtraResistance _mapped = ExtraResistance.None;
    private double _surpriseN;
    private double _surpriseFromM;
    private double _surpriseAtM;

    public double MassKg { get; private set; } = nominalMassKg;

    /// <summary>The most that the train may weigh. A light load is never counted on to shorten a braking.</summary>
    public double HeaviestKg { get; private set; }

    public double Receptivity { get; private set; } = learner.FileReceptivity;

    /// <returns>Whether anything has changed.</returns>
    public bool Update(in Motion motion) =>
        UpdateMass()
        | UpdateHeaviest()
        | UpdateReceptivity()
        | UpdateMap(motion.TimeS)
        | UpdateSurprise(motion.PositionM);

    /// <summary>The map, and a force that has just been met for some way ahead.</summary>
    public ExtraResistance Extra(Direction direction)
    {
        if (_surpriseN == 0)
        {
            return _mapped;
        }

        StepProfile known = _mapped.For(direction);
        double lastedM = Math.Abs(_surpriseAtM - _surpriseFromM);
        double reachM = Math.Max(tuning.SurpriseLengthM - lastedM, tuning.SurpriseLastingShare * lastedM);
        double fromM = direction == Direction.Along ? _surpriseAtM : _surpriseAtM - reachM;
        double toM = fromM + reachM;

        // A profile's first value holds before it too, so a step must come ahead of the surprise.
        IEnumerable<double> changesM = known
            .Steps.Select(step => step.FromM)
            .Concat([fromM - 1, fromM, toM])
            .Distinct()
            .Order();
        StepProfile sum = new(
            changesM.Select(atM => new Step(atM, known.At(atM) + (atM >= fromM && atM < toM ? _surpriseN : 0)))
        );
        return direction == Direction.Along ? _mapped with { AlongN = sum } : _mapped with { AgainstN = sum };
    }

    private bool UpdateMass()
    {
        Uncertain learned = learner.MassKg ?? new Uncertain(_nominalMassKg, Sigma: 0);
        double stepKg = Math.Max(tuning.MassStepSigmas * learned.Sigma, tuning.MassStepShare * MassKg);
        if (Math.Abs(learned.Value - MassKg) <= stepKg)
        {
            return false;
        }

        MassKg = learned.Value;
        return true;
    }

    private bool UpdateHeaviest()
    {
        double likelyKg = learner is { HasWeighedRun: true, MassKg: { } learned }
            ? (learned.Value + tuning.HeaviestSigmas * learned.Sigma) * (1 + tuning.CalibrationShare)
            : _nominalMassKg * tuning.UnlearnedLoad;
        double heaviestKg = Math.Max(likelyKg, Math.Max(MassKg, _nominalMassKg));
        if (Math.Abs(heaviestKg - HeaviestKg) <= tuning.HeaviestStepShare * HeaviestKg)
        {
            return false;
        }

        HeaviestKg = heaviestKg;
        return true;
    }

    private bool UpdateReceptivity()
    {
        if (learner.Receptivity is not { } learned || Math.Abs(learned.Value - Receptivity) <= tuning.ReceptivityStep)
        {
            return false;
        }

        Receptivity = learned.Value;
        return true;
    }

    private bool UpdateMap(double nowS)
    {
        if (learner.Bins == _bins)
        {
            return false;
        }

        _bins = learner.Bins;
        _mapped = learner.ModelAt(nowS).Extra(tuning.ResistanceSigmas);
        return true;
    }

    private bool UpdateSurprise(double positionM)
    {
        double leastN = tuning.SurpriseMps2 * MassKg;
        double measuredN = learner.RecentSurpriseN(positionM);
        double recentN = Math.Abs(measuredN) > leastN ? measuredN : 0;
        bool isOutrun = _surpriseN != 0 && (recentN == 0 || Math.Abs(positionM - _surpriseAtM) > tuning.SurpriseStepM);
        if (!isOutrun && Math.Abs(recentN - _surpriseN) <= leastN)
        {
            return false;
        }

        _surpriseFromM = _surpriseN == 0 ? positionM : _surpriseFromM;
        _surpriseN = recentN;
        _surpriseAtM = positionM;
        return true;
    }
}
