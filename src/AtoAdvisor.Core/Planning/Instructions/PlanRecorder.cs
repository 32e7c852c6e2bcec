using System.Runtime.InteropServices;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>Writes runs down as the rows of a plan, for the validator to judge like any other.</summary>
internal sealed class PlanRecorder
{
    private const double LongestRowM = 10;
    private const double SliverS = 1;
    private const double SameMps = 1e-6;
    private readonly List<double> _distancesM;
    private readonly List<double> _kinetics;

    // Of the stretch that ends at each row.
    private readonly List<Regime> _regimes = [Regime.Power];
    private double _targetMps;

    public PlanRecorder(TrainState start)
    {
        _distancesM = [start.DistanceM];
        _kinetics = [Dynamics.Kinetic(start.SpeedMps)];
    }

    /// <summary>Adds a run that starts where the last ended.</summary>
    public void Add(ReadOnlySpan<RunRow> rows)
    {
        foreach (RunRow row in rows[1..])
        {
            double fromM = _distancesM[^1];
            double fromKinetic = _kinetics[^1];
            double toKinetic = Dynamics.Kinetic(row.State.SpeedMps);
            Regime regime = RegimeOf(row, Dynamics.Speed(fromKinetic));
            int parts = (int)Math.Ceiling((row.State.DistanceM - fromM) / LongestRowM);
            for (int part = 1; part <= parts; part++)
            {
                _distancesM.Add(double.Lerp(fromM, row.State.DistanceM, (double)part / parts));
                _kinetics.Add(double.Lerp(fromKinetic, toKinetic, (double)part / parts));
                _regimes.Add(regime);
            }
        }
    }

    public PlanResult Validate(PlanningProblem problem, string planner, double fastestArrivalS)
    {
        KeepWithinForces(problem);
        JoinSlivers();
        Trajectory trajectory = new();
        trajectory.Begin(_distancesM[0], Dynamics.Speed(_kinetics[0]));
        for (int row = 1; row < _distancesM.Count; row++)
        {
            trajectory.Extend(_regimes[row], _distancesM[row], Dynamics.Speed(_kinetics[row]));
        }

        return new PlanValidator().Validate(problem, trajectory, planner, fastestArrivalS);
    }

    /// <summary>
    /// A speed that has been reached is being held from then on, even where a climb takes some of it.
    /// </summary>
    private Regime RegimeOf(RunRow row, double fromMps)
    {
        Instruction instruction = row.Instruction;
        if (instruction.IsCoast)
        {
            return Regime.Coast;
        }

        if (instruction.Kind != InstructionKind.Speed && fromMps > instruction.TargetMps + SameMps)
        {
            return Regime.Brake;
        }

        bool isRegained = _regimes[^1] == Regime.Cruise && instruction.TargetMps == _targetMps;
        bool isHeld = isRegained || fromMps >= instruction.TargetMps - SameMps;
        _targetMps = instruction.TargetMps;
        return isHeld ? Regime.Cruise : Regime.Power;
    }

    /// <summary>
    /// A target that is held, or gone for, only for a moment is no phase of its own within its instruction.
    /// </summary>
    private void JoinSlivers()
    {
        for (int first = 1, end; first < _regimes.Count; first = end)
        {
            double durationS = 0;
            for (end = first; end < _regimes.Count && _regimes[end] == _regimes[first]; end++)
            {
                double meanMps = (Dynamics.Speed(_kinetics[end - 1]) + Dynamics.Speed(_kinetics[end])) / 2;
                durationS += (_distancesM[end] - _distancesM[end - 1]) / meanMps;
            }

            if (durationS < SliverS && FindHost(first, end) is { } host)
            {
                CollectionsMarshal.AsSpan(_regimes)[first..end].Fill(host);
            }
        }
    }

    /// <summary>The other phase of the instruction that some rows belong to.</summary>
    private Regime? FindHost(int first, int end) =>
        _regimes[first] switch
        {
            Regime.Cruise when first > 1 && _regimes[first - 1] != Regime.Coast => _regimes[first - 1],
            Regime.Power or Regime.Brake when end < _regimes.Count && _regimes[end] == Regime.Cruise => Regime.Cruise,
            _ => null,
        };

    /// <summary>
    /// A run takes the mean terrain of a long stretch, which may ask a little too much of a row within it.
    /// </summary>
    private void KeepWithinForces(PlanningProblem problem)
    {
        Dynamics dynamics = new();
        dynamics.Reset(problem.Route.Train, brakeShare: 1);
        Terrain[] terrains = Stretches.Terrains(problem.Route, [.. _distancesM]);
        for (int row = 0; row < terrains.Length; row++)
        {
            double lengthM = _distancesM[row + 1] - _distancesM[row];
            double most = dynamics.Advance(Effort.Power, _kinetics[row], lengthM, terrains[row]);
            _kinetics[row + 1] = Math.Min(_kinetics[row + 1], Math.Max(most, 0));
        }

        for (int row = terrains.Length - 1; row > 0; row--)
        {
            double lengthM = _distancesM[row + 1] - _distancesM[row];
            double most = dynamics.Advance(Effort.FullBrake, _kinetics[row + 1], -lengthM, terrains[row]);
            _kinetics[row] = Math.Min(_kinetics[row], Math.Max(most, 0));
        }
    }
}
