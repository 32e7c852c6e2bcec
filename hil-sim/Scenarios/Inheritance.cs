using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>What a trip truly takes over from the one before it.</summary>
/// <param name="FrontM">On the new line, once the train has changed ends.</param>
/// <param name="IsReversed">The end that led at the start of the day is the rear.</param>
/// <param name="IsMoved">The last trip ended elsewhere, so the train is brought here with its power off.</param>
internal sealed record Inheritance(
    double FrontM,
    bool IsReversed,
    bool IsMoved,
    double Adhesion,
    IReadOnlyList<ImposedRestriction> Restrictions
)
{
    // A terminus may have its platforms for arrival and departure so far apart, sideways and lengthways.
    private const double BesideM = 40;
    private const double AlongM = 100;
    private const double ProbeM = 10;

    public double? DryAgainS { get; init; }

    public static Inheritance Of(Truth before, Scenario next)
    {
        SimulatedTrain train = before.Train;
        Line line = new(next.Track);
        double markM = next.Timetable.Rows[0].PositionM;
        int sign = Math.Sign(next.Timetable.Rows[1].PositionM - markM);
        Inheritance moved = new(
            markM,
            train.IsReversed,
            IsMoved: true,
            train.Physics.Adhesion,
            before.Restrictions.LaidOn(next.Track)
        )
        {
            DryAgainS = before.DryAgainS,
        };
        if (before.Scenario.Track.Coordinates.Count < 2 || next.Track.Coordinates.Count < 2)
        {
            return moved;
        }

        (double frontM, double awayM) = Nearest(train.PositionM);
        if (awayM > BesideM || Math.Abs(frontM - markM) > AlongM)
        {
            return moved;
        }

        bool turnsBack = sign * (Nearest(train.PositionM - train.Physics.Sign * ProbeM).PositionM - frontM) > 0;
        return moved with
        {
            FrontM = turnsBack ? frontM + sign * next.Train.LengthM : frontM,
            IsReversed = train.IsReversed != turnsBack,
            IsMoved = false,
        };

        (double PositionM, double AwayM) Nearest(double oldM) =>
            line.Nearest(train.Physics.Line.Coordinates(oldM), markM - 2 * AlongM, markM + 2 * AlongM);
    }
}
