using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>A run from a stop or an unplanned halt to the next.</summary>
/// <param name="Start">The train just after it has begun to move.</param>
/// <param name="HaltM">Where it must stand, which is beyond the end if the journey ends at speed.</param>
internal sealed record Piece(SimulatedTrain Start, double EndM, double HaltM, PieceRun Run);

/// <summary>Times the pieces of one section.</summary>
internal sealed class PieceTimer(Truth truth)
{
    private readonly List<Piece> _pieces = [];
    private int _piece = truth.Piece;
    private Piece? _open;
    private double _leftS;
    private double _movedS;
    private double _topMps;

    /// <summary>Follows one step of the train.</summary>
    public void Watch()
    {
        if (truth.Piece != _piece)
        {
            _piece = truth.Piece;
            Close();
        }

        SimulatedTrain train = truth.Train;
        if (train.SpeedMps == 0 || (_open is null && !truth.IsOnJourney))
        {
            return;
        }

        if (_open is null)
        {
            double? haltM = truth.Halts.AheadM;
            _open = new Piece(train.Copy(), haltM ?? truth.NextStop.PositionM, haltM ?? truth.Timetable.HaltM, default);
            _leftS = truth.NowS;
        }

        _movedS = truth.NowS;
        _topMps = Math.Max(_topMps, train.SpeedMps);
    }

    public IReadOnlyList<Piece> Arrive()
    {
        Close();
        return _pieces;
    }

    private void Close()
    {
        if (_open is { Start: var start })
        {
            SimulatedTrain train = truth.Train;
            PieceRun run = new(
                train.TravelledM - start.TravelledM,
                _movedS - _leftS,
                _topMps,
                train.EnergyJ - start.EnergyJ
            );
            _pieces.Add(_open with { Run = run });
        }

        _open = null;
        _topMps = 0;
    }
}
