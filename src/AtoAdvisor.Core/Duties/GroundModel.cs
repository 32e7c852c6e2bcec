using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>A learned force, with what it takes to lay it on another line.</summary>
/// <param name="TrackId">The line on which it was learned, and whose positions the bin has.</param>
/// <param name="Slope">That line's rise per metre there, in the bin's direction. The force is on top of it.</param>
/// <param name="Place">The bin's middle, and a point further in its direction. Null without coordinates.</param>
public sealed record PlacedForce(string TrackId, ResistanceBin Bin, double Slope, GroundStretch? Place);

/// <summary>What a vehicle has learned on a network: of itself, and of the ground under its lines. Immutable.</summary>
/// <param name="Vehicle">It has no bins.</param>
public sealed record GroundModel(LearnedModel Vehicle, IReadOnlyList<PlacedForce> Forces)
{
    // A model's times are stored to the second.
    private const double SameTimeS = 1;

    public static GroundModel None { get; } = new(LearnedModel.None, []);

    /// <summary>With the newest force for each stretch of a line.</summary>
    public LearnedModel On(Track line, Train train) =>
        Vehicle with
        {
            Resistance =
            [
                .. LaidOn(line, train)
                    .Select(laid => laid.Bin)
                    .OrderByDescending(bin => bin.SeenS)
                    .DistinctBy(KeyOf)
                    .OrderBy(KeyOf),
            ],
        };

    /// <summary>With what has been measured on a line since <see cref="On"/> gave its model.</summary>
    public GroundModel With(Track line, Train train, LearnedModel model)
    {
        ILookup<(Direction, double), (PlacedForce Force, ResistanceBin Bin)> known = LaidOn(line, train)
            .ToLookup(laid => KeyOf(laid.Bin));
        ResistanceBin[] measured =
        [
            .. model.Resistance.Where(bin => known[KeyOf(bin)].All(old => bin.SeenS > old.Bin.SeenS + SameTimeS)),
        ];
        HashSet<PlacedForce> outdated = [.. measured.SelectMany(bin => known[KeyOf(bin)]).Select(old => old.Force)];
        IEnumerable<PlacedForce> forces = Forces
            .Where(force => !outdated.Contains(force))
            .Concat(measured.Select(bin => Placed(line, bin)));
        return new GroundModel(model with { Resistance = [] }, [.. forces.TakeLast(Tuning.Usual.MostPlacedForces)]);
    }

    private static (Direction, double) KeyOf(ResistanceBin bin) => (bin.Direction, bin.FromM);

    private static double MiddleM(ResistanceBin bin) => (bin.FromM + bin.ToM) / 2;

    private static double SlopeAround(Track line, double positionM, Direction direction)
    {
        const double HalfM = ResistanceMap.BinM / 2;
        double riseM = line.Slopes.IntegralTo(positionM + HalfM) - line.Slopes.IntegralTo(positionM - HalfM);
        return direction.Sign() * riseM / ResistanceMap.BinM;
    }

    private static PlacedForce Placed(Track line, ResistanceBin bin)
    {
        double middleM = MiddleM(bin);
        double furtherM = middleM + bin.Direction.Sign() * Tuning.Usual.GroundStepM;
        GroundStretch? place =
            TrackMap.Of(line) is { } map && map.Covers(middleM) ? new([map.At(middleM), map.At(furtherM)]) : null;
        return new PlacedForce(line.Name, bin, SlopeAround(line, middleM, bin.Direction), place);
    }

    /// <summary>Each position of a line at which a force acts, and on trains of which direction.</summary>
    private static IEnumerable<(double PositionM, Direction Direction)> Find(PlacedForce force, Track line)
    {
        if (force.Place is not { Points: [Location middle, Location further] } || TrackMap.Of(line) is not { } map)
        {
            return force.TrackId == line.Name ? [(MiddleM(force.Bin), force.Bin.Direction)] : [];
        }

        Offset heading = middle.To(further);
        return map.PassesAlong(middle, heading, Tuning.Usual.SameGroundM)
            .Select(pass => (pass.PositionM, pass.DirectionOf(heading)));
    }

    /// <summary>Two lines may give one place different gradients, and the force makes up for that.</summary>
    private IEnumerable<(PlacedForce Force, ResistanceBin Bin)> LaidOn(Track line, Train train) =>
        from force in Forces
        from at in Find(force, line)
        let fromM = ResistanceMap.BinM * Math.Floor(at.PositionM / ResistanceMap.BinM)
        let missingSlope = force.Slope - SlopeAround(line, at.PositionM, at.Direction)
        select (
            force,
            force.Bin with
            {
                FromM = fromM,
                ToM = fromM + ResistanceMap.BinM,
                Direction = at.Direction,
                ForceN = force.Bin.ForceN + train.MassKg * Units.GravityMps2 * missingSlope,
            }
        );
}
