using System.Runtime.CompilerServices;

namespace AtoAdvisor.Core.Model;

/// <summary>A value that holds from <paramref name="FromM"/> to the next step.</summary>
public readonly record struct Step(double FromM, double Value);

/// <summary>A quantity that changes in steps along the track. Its end values hold beyond its ends. Immutable.</summary>
public sealed class StepProfile
{
    private readonly double[] _fromM;
    private readonly Piece[] _pieces;

    public StepProfile(IEnumerable<Step> steps)
    {
        Steps = [.. steps.DefaultIfEmpty(new Step(0, 0))];
        _fromM = Sorted.RequireRising(Steps.Select(step => step.FromM), "The positions of a profile");
        _pieces = new Piece[_fromM.Length];
        double once = 0,
            twice = 0;
        for (int i = 0; i < _pieces.Length; i++)
        {
            double value = Steps[i].Value,
                lengthM = i + 1 < _fromM.Length ? _fromM[i + 1] - _fromM[i] : 0;
            _pieces[i] = new Piece(_fromM[i], value, once, twice);
            twice += (once + value * lengthM / 2) * lengthM;
            once += value * lengthM;
        }

        IsZero = Steps.All(step => step.Value == 0);
    }

    public static StepProfile Zero { get; } = new([]);

    public IReadOnlyList<Step> Steps { get; }

    internal bool IsZero { get; }

    internal ReadOnlySpan<double> FromM => _fromM;

    public double At(double positionM) => _pieces[IndexAt(positionM)].Value;

    /// <summary>The integral from the first step up to a position: of slopes, the height gained.</summary>
    public double IntegralTo(double positionM) => _pieces[IndexAt(positionM)].OnceAt(positionM);

    internal int IndexAt(double positionM) => Sorted.IndexAtOrBefore(_fromM, positionM);

    internal double ValueOf(int index) => _pieces[index].Value;

    /// <summary>
    /// Adds <paramref name="scale"/> times the profile's mean over each stretch between two distances, as felt by a
    /// train of the given length. Running integrals make each stretch cost the same, however many steps it spans.
    /// </summary>
    internal void AddMeans(
        in RouteLeg leg,
        double trainLengthM,
        ReadOnlySpan<double> distancesM,
        double scale,
        Span<double> means
    )
    {
        if (IsZero)
        {
            return;
        }

        int sign = leg.Direction.Sign();
        double behindM = sign * trainLengthM,
            firstM = leg.PositionAt(distancesM[0]),
            previous = 0;
        int front = IndexAt(firstM),
            rear = trainLengthM > 0 ? IndexAt(firstM - behindM) : 0;
        scale *= trainLengthM > 0 ? 1 / trainLengthM : sign;
        for (int i = 0; i < distancesM.Length; i++)
        {
            double positionM = leg.PositionAt(distancesM[i]);
            double integral =
                trainLengthM > 0
                    ? Seek(ref front, positionM).TwiceAt(positionM)
                        - Seek(ref rear, positionM - behindM).TwiceAt(positionM - behindM)
                    : Seek(ref front, positionM).OnceAt(positionM);
            if (i > 0)
            {
                means[i - 1] += scale * (integral - previous) / (distancesM[i] - distancesM[i - 1]);
            }

            previous = integral;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly Piece Seek(ref int index, double positionM)
    {
        while (index + 1 < _fromM.Length && _fromM[index + 1] <= positionM)
        {
            index++;
        }

        while (index > 0 && _fromM[index] > positionM)
        {
            index--;
        }

        return ref _pieces[index];
    }

    private readonly record struct Piece(double FromM, double Value, double Once, double Twice)
    {
        public double OnceAt(double positionM) => Once + Value * (positionM - FromM);

        public double TwiceAt(double positionM) =>
            Twice + (Once + 0.5 * Value * (positionM - FromM)) * (positionM - FromM);
    }
}
