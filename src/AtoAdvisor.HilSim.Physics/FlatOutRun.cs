namespace AtoAdvisor.HilSim.Physics;

/// <summary>
/// The fastest run to a stop for one who brakes by a habit. The judge needs it, and may not ask a planner.
/// </summary>
internal sealed class FlatOutRun
{
    private readonly BrakingCurve _ceiling;
    private readonly double[] _timesS;

    public FlatOutRun(TrainPhysics physics, double fromM, double speedMps, double stopM, BrakingHabit habit)
    {
        _ceiling = new BrakingCurve(physics, fromM, stopM, habit);
        _timesS = new double[_ceiling.Cells + 1];
        for (int node = 1; node < _timesS.Length; node++)
        {
            double accelerationMps2 = physics.AccelerationMps2(_ceiling.PositionM(node - 0.5), speedMps);
            double poweredMps = Math.Sqrt(Math.Max(speedMps * speedMps + 2 * accelerationMps2 * _ceiling.CellM, 0));
            double nextMps = Math.Min(poweredMps, _ceiling.SpeedAtNodeMps(node));
            _timesS[node] = _timesS[node - 1] + 2 * _ceiling.CellM / (speedMps + nextMps);
            speedMps = nextMps;
        }
    }

    /// <summary>Infinite if the train stalls on the way.</summary>
    public double RunningS => _timesS[^1];

    public double TimeAtS(double positionM) => _timesS[(int)Math.Round(_ceiling.NodeAt(positionM))];
}
