using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis.Meters;

/// <summary>What the auxiliaries took in one period of a log.</summary>
/// <param name="SwingW">Readings at rest lie within this of the mean, by noise and as loads switch.</param>
internal readonly record struct AuxiliaryLoad(double FromS, Uncertain MeanW, double SwingW);

/// <summary>
/// Measures the auxiliaries anew every few minutes, since they change with the day and the weather. A stop is often
/// shorter than one cycle of a heater, so readings on the move count too where they lie among those seen at rest.
/// </summary>
internal sealed class Auxiliaries(Train train)
{
    private const double PeriodS = 600;
    private const double LeastRestS = 30;
    private const double NewDayS = 1800;

    // Braking may not have ended this long after the train stands, and traction may build up before it moves.
    private const double SettlingS = 1;
    private const double StartingS = 2;
    private const double OutlyingShare = 0.02;

    // A meter that shows exactly 0 this often at rest measures traction alone. One that does so now and then is dead
    // then.
    private const double MostlyShare = 0.9;

    // Loads that switch stay as they are for about this long, so readings within it tell no more than one.
    private const double SwitchingS = 20;
    private readonly List<Period> _periods = [];
    private readonly Queue<MeteredStep> _starting = [];
    private double _movedS = double.NegativeInfinity;
    private double _lastS = double.NegativeInfinity;

    public void Add(in MeteredStep step)
    {
        double nowS = step.Motion.TimeS;
        bool isNewDay = Math.Abs(nowS - _lastS) > NewDayS;
        if (isNewDay || (nowS - _periods[^1].FromS > PeriodS && _periods[^1].RestS > LeastRestS))
        {
            _periods.Add(new Period(nowS, isNewDay));
        }

        _lastS = nowS;
        if (!step.Motion.IsAtRest || step.IsNew)
        {
            _movedS = step.Motion.IsAtRest ? double.NegativeInfinity : nowS;
            _starting.Clear();
            _periods[^1].AddMoving(step, train);
            return;
        }

        if (nowS - step.StepS - _movedS >= SettlingS)
        {
            _starting.Enqueue(step);
        }

        while (_starting.TryPeek(out MeteredStep first) && nowS - first.Motion.TimeS >= StartingS)
        {
            _periods[^1].AddResting(_starting.Dequeue(), train);
        }
    }

    /// <param name="sign">-1 for a meter that counts what is drawn as negative.</param>
    /// <param name="counterStepJ">The resolution of a meter that counts energy, or 0.</param>
    /// <returns>By time. Empty if the train never stood with a sound meter.</returns>
    public List<AuxiliaryLoad> Loads(int sign, double counterStepJ)
    {
        List<Period> enough = [];
        foreach (Period period in _periods)
        {
            // A coarse counter needs a whole day's stops to show a few of its steps.
            bool isThin = period.RestS < LeastRestS || counterStepJ > 0;
            if (isThin && !period.BeginsDay)
            {
                enough[^1].Absorb(period);
            }
            else
            {
                enough.Add(period);
            }
        }

        return [.. enough.Where(period => period.RestS > 0).Select(period => period.Load(sign, counterStepJ))];
    }

    private sealed class Period(double fromS, bool beginsDay)
    {
        private readonly List<(double PowerW, double ForS)> _resting = [];
        private readonly List<(double PowerW, double ForS)> _moving = [];
        private int _stands;
        private double _restedS = double.NaN;

        public double FromS => fromS;

        public bool BeginsDay => beginsDay;

        public double RestS { get; private set; }

        public void AddResting(in MeteredStep step, Train train)
        {
            if (step.PowerW is { } powerW && (step.IsCounted || IsSmall(powerW, train)))
            {
                _resting.Add((powerW, step.StepS));
                RestS += step.StepS;
                _stands += step.Motion.TimeS - _restedS <= 2 * step.StepS ? 0 : 1;
                _restedS = step.Motion.TimeS;
            }
        }

        public void AddMoving(in MeteredStep step, Train train)
        {
            if (step.PowerW is { } powerW && !step.IsCounted && IsSmall(powerW, train))
            {
                _moving.Add((powerW, step.StepS));
            }
        }

        public void Absorb(Period later)
        {
            _resting.AddRange(later._resting);
            _moving.AddRange(later._moving);
            _stands += later._stands;
            RestS += later.RestS;
        }

        public AuxiliaryLoad Load(int sign, double counterStepJ)
        {
            if (counterStepJ > 0)
            {
                // Each end of each stand may fall anywhere between two steps.
                double sigmaW = counterStepJ * Math.Sqrt(_stands / 6.0) / RestS;
                return new AuxiliaryLoad(fromS, new Uncertain(Math.Max(sign * MeanW(_resting), 0), sigmaW), SwingW: 0);
            }

            double[] restingW = [.. _resting.Select(each => each.PowerW).Where(powerW => powerW != 0).Order()];
            if (restingW.Length <= (1 - MostlyShare) * _resting.Count)
            {
                return new AuxiliaryLoad(fromS, default, SwingW: 0);
            }

            int outlying = (int)(OutlyingShare * restingW.Length);
            double lowW = restingW[outlying];
            double highW = restingW[^(outlying + 1)];
            List<(double PowerW, double ForS)> idle =
            [
                .. _resting.Concat(_moving).Where(each => each.PowerW >= lowW && each.PowerW <= highW),
            ];
            double meanW = MeanW(idle);
            double swingW = Math.Max(highW - meanW, meanW - lowW);
            double cycles = Math.Max(idle.Sum(each => each.ForS) / SwitchingS, 1);
            return new AuxiliaryLoad(
                fromS,
                new Uncertain(Math.Max(sign * meanW, 0), swingW / 2 / Math.Sqrt(cycles)),
                swingW
            );
        }

        private static bool IsSmall(double powerW, Train train) =>
            Math.Abs(powerW) < Math.Max(Train.MostAuxiliaryWPerKg * train.MassKg, 2 * train.AuxiliaryPowerW);

        private static double MeanW(List<(double PowerW, double ForS)> readings) =>
            readings.Sum(each => each.PowerW * each.ForS) / readings.Sum(each => each.ForS);
    }
}
