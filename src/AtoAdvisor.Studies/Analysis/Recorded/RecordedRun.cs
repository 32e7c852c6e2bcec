using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.Studies.Analysis.Recorded;

/// <summary>What a simulated driver who follows the advice made of a recorded run.</summary>
public readonly record struct AdvisedRun(double RunningS, double EnergyJ);

/// <summary>Drives recorded runs again by the advice. Null for one whose stop was not reached.</summary>
public delegate AdvisedRun?[] AdvisedDriving(IReadOnlyList<RecordedRun> runs);

/// <summary>A logged run from one stop to another, in pieces if it was halted on the way.</summary>
public sealed record RecordedRun(Stop From, Stop To, IReadOnlyList<LoggedSection> Pieces)
{
    /// <summary>A piece goes on from the one before if it begins this near its end, and within this time.</summary>
    private const double SamePlaceM = 50;
    private const double LongestHaltS = 900;

    /// <summary>With its halts.</summary>
    public double TimeS => Pieces[^1].EndS - Pieces[0].StartS;

    public double ModelJ => Pieces.Sum(piece => piece.ModelJ);

    public double? MeasuredJ =>
        Pieces.All(piece => piece.MeasuredJ is not null) ? Pieces.Sum(piece => piece.MeasuredJ) : null;

    /// <summary>Where it was slowed, and where it was halted.</summary>
    public IReadOnlyList<TrafficCheck> Checks =>
        [
            .. Pieces.SelectMany(piece => piece.Slowings),
            .. Pieces.Zip(Pieces.Skip(1), (before, after) =>
                TrafficCheck.Halt(before.EndM, after.StartS - before.EndS)
            ),
        ];

    /// <summary>Every run of the logs from one stop to another, whatever halts it makes between them.</summary>
    internal static IEnumerable<RecordedRun> Between(Stop from, Stop to, IReadOnlyList<LoggedSection> logged)
    {
        int sign = Math.Sign(to.PositionM - from.PositionM);
        List<LoggedSection> pieces = [];
        foreach (LoggedSection piece in logged)
        {
            bool begins = piece.From == from.Name;
            bool goesOn = pieces is [.., var before] && GoesOn(before, piece);
            bool isOnTheWay = sign * (piece.EndM - piece.StartM) > 0 && sign * (piece.EndM - to.PositionM) < SamePlaceM;
            if (begins || !goesOn || !isOnTheWay)
            {
                pieces = [];
            }

            if (isOnTheWay && (begins || goesOn))
            {
                pieces.Add(piece);
            }

            if (pieces.Count > 0 && piece.To == to.Name)
            {
                yield return new RecordedRun(from, to, pieces);
                pieces = [];
            }
        }
    }

    private static bool GoesOn(LoggedSection before, LoggedSection piece) =>
        before.EndsAtRest
        && Math.Abs(piece.StartM - before.EndM) < SamePlaceM
        && piece.StartS - before.EndS is >= 0 and < LongestHaltS;
}
