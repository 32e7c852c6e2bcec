using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>
/// What a learned model rests on: the train's resistance and efficiencies, and the ground under each force.
/// </summary>
internal sealed class ModelBasis(Track track, Train train)
{
    // The ground of a stretch is the force that the files give there at this speed, for each kN of weight.
    private const double ProbeMps = 20;
    private const double SameGroundPermil = 0.05;

    public void Write(Utf8JsonWriter json, LearnedModel model) => json.Nested("basis", () =>
        {
            json.WriteString("track", track.Name);
            json.WriteString("stops", Fingerprint.Text(Fingerprint.OfStops(track)));
            json.WriteString("train", Fingerprint.Text(Fingerprint.OfLearningBasis(train)));
            json.Numbers("ground_permil", GroundPermil(InOrder(model)), 3);
        });

    /// <summary>What is left of a model whose files have been edited since.</summary>
    public LearnedModel WhatHolds(LearnedModel model, JsonInput stored, Action<string> warn)
    {
        bool hasSameStops = stored["stops"].Text() == Fingerprint.Text(Fingerprint.OfStops(track));
        if (!hasSameStops && stored["track"].Text() != track.Name)
        {
            throw stored.Fault(
                "it was learned for another track or train: "
                    + $"its track is '{Spelling.Shorten(stored["track"].Text())}'. "
                    + "Use that, or run 'ato learn' again."
            );
        }

        if (stored["train"].Text() != Fingerprint.Text(Fingerprint.OfLearningBasis(train)))
        {
            throw stored.Fault(
                "it was learned for another track or train: the train's resistance, rho or efficiencies differ, "
                    + "and all that was learned rests on them. Run 'ato learn' again."
            );
        }

        ResistanceBin[] bins = InOrder(model);
        double[] thenPermil = [.. stored["ground_permil"].Rows().Select(ground => ground.Number())];
        double[] nowPermil = GroundPermil(bins);
        ResistanceBin[] kept =
        [
            .. bins.Where(
                (_, i) => thenPermil.Length == bins.Length && Math.Abs(thenPermil[i] - nowPermil[i]) <= SameGroundPermil
            ),
        ];
        if (kept.Length < bins.Length)
        {
            warn(
                $"the track has changed under {bins.Length - kept.Length} of its {bins.Length} stretches, "
                    + "so their forces are left out."
            );
        }

        return model with
        {
            Resistance = kept,
        };
    }

    private static ResistanceBin[] InOrder(LearnedModel model) =>
        [.. model.Resistance.OrderBy(bin => (bin.Direction, bin.FromM))];

    private double[] GroundPermil(ResistanceBin[] bins)
    {
        double[] endsM = [track.Stops[0].PositionM, track.Stops[^1].PositionM];
        Route along = new(track, train, endsM);
        Route against = new(track, train, [endsM[1], endsM[0]]);
        return [.. bins.Select(bin => Ground(bin.Direction == Direction.Along ? along : against, bin))];

        double Ground(Route route, ResistanceBin bin)
        {
            double[] distancesM = [route.Legs[0].DistanceAt(bin.FromM), route.Legs[0].DistanceAt(bin.ToM)];
            double forceN =
                route.ResistanceN(distancesM.Min(), distancesM.Max(), ProbeMps) - train.Resistance.NewtonsAt(ProbeMps);
            return 1e3 * forceN / (train.MassKg * Units.GravityMps2);
        }
    }
}
