using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Dp;

/// <summary>The size of a table, and where each of its numbers lies. Its prices of time rise geometrically.</summary>
/// <param name="Speeds">How many speeds have a time to go at each node; 0 for none.</param>
public readonly record struct TableShape(int Nodes, int Prices, int Speeds, double LowestPrice, double HighestPrice)
{
    public long Floats => (long)Nodes * PerNode;

    // A node holds its distance to go, its lowest and highest speed, two thresholds by price, and times by speed and
    // price.
    internal int PerNode => 3 + Prices * (2 + Speeds);

    internal double PriceAt(double index) => LowestPrice * Math.Pow(HighestPrice / LowestPrice, index / (Prices - 1));

    internal double IndexOf(double price) =>
        Math.Clamp(
            (Prices - 1) * Math.Log(price / LowestPrice) / Math.Log(HighestPrice / LowestPrice),
            0,
            Prices - 1.000001
        );

    internal int ThresholdsAt(int node, int price) => node * PerNode + 3 + 2 * price;

    internal int TimesAt(int node, int speed) => node * PerNode + 3 + Prices * (2 + speed);
}

/// <summary>What a table advises for one state.</summary>
/// <param name="Price">The price of time, in J/kg for each second, at which the run takes the time left.</param>
/// <param name="TimeToGoS">It differs from the time left only where that cannot be kept.</param>
public readonly record struct TableAdvice(Regime Regime, double Price, double TimeToGoS);

/// <summary>
/// The policy and the time to go up to one stop, over a range of prices of time. The policy at a node is two kinetic
/// energies: power below the one, and brake above the other. Immutable.
/// </summary>
public sealed class PolicyTable(TableShape shape, ReadOnlyMemory<float> numbers)
{
    public TableShape Shape => shape;

    public ReadOnlyMemory<float> Numbers { get; } =
        numbers.Length == shape.Floats && shape is { Nodes: > 1, Prices: > 1 }
            ? numbers
            : throw new ArgumentException("The numbers do not fit the shape.", nameof(numbers));

    /// <summary>The advice for any distance to the stop, speed and time left, without a rollout.</summary>
    public TableAdvice LookUp(double toGoM, double speedMps, double timeLeftS)
    {
        ReadOnlySpan<float> all = Numbers.Span;
        (int node, double along) = Locate(all, toGoM, 0);
        double slowerS = TimeToGoS(all, node, along, speedMps, 0),
            timeS = slowerS,
            index = 0;
        for (int price = 1; price < shape.Prices && timeS > timeLeftS; price++)
        {
            (slowerS, timeS) = (timeS, TimeToGoS(all, node, along, speedMps, price));
            index = timeS > timeLeftS ? price : price - (timeLeftS - timeS) / (slowerS - timeS);
        }

        (double powerBelow, double brakeAbove) = Thresholds(
            all,
            toGoM,
            Math.Min(index, shape.Prices - 1.000001),
            ref node
        );
        double kinetic = Dynamics.Kinetic(speedMps),
            ceilingMps = double.Lerp(all[node * shape.PerNode + 2], all[(node + 1) * shape.PerNode + 2], along);
        bool ceilingFalls = all[(node + 1) * shape.PerNode + 2] < all[node * shape.PerNode + 2];
        Regime regime =
            speedMps >= ceilingMps - 0.05
                ? (ceilingFalls || speedMps > ceilingMps + 0.05 ? Regime.Brake : Regime.Cruise)
            : kinetic > brakeAbove ? Regime.Brake
            : kinetic < powerBelow ? Regime.Power
            : Regime.Coast;
        return new TableAdvice(regime, shape.PriceAt(index), index == 0 || timeS > timeLeftS ? timeS : timeLeftS);
    }

    /// <param name="node">A node at or before the place, which is moved on to it.</param>
    internal (double PowerBelow, double BrakeAbove) Thresholds(
        ReadOnlySpan<float> all,
        double toGoM,
        double priceIndex,
        ref int node
    )
    {
        (node, double along) = Locate(all, toGoM, node);
        int near = shape.ThresholdsAt(Math.Max(node, 1), (int)priceIndex),
            far = shape.ThresholdsAt(node + 1, (int)priceIndex);
        double dearer = priceIndex - (int)priceIndex;
        return (
            double.Lerp(
                double.Lerp(all[near], all[near + 2], dearer),
                double.Lerp(all[far], all[far + 2], dearer),
                along
            ),
            double.Lerp(
                double.Lerp(all[near + 1], all[near + 3], dearer),
                double.Lerp(all[far + 1], all[far + 3], dearer),
                along
            )
        );
    }

    private (int Node, double Along) Locate(ReadOnlySpan<float> all, double toGoM, int low)
    {
        for (int high = all[(low + 1) * shape.PerNode] < toGoM ? low : shape.Nodes - 2; low < high; )
        {
            int middle = (low + high + 1) >> 1;
            (low, high) = all[middle * shape.PerNode] >= toGoM ? (middle, high) : (low, middle - 1);
        }

        double fromM = all[low * shape.PerNode];
        return (low, Math.Clamp((fromM - toGoM) / (fromM - all[(low + 1) * shape.PerNode] + 1e-9), 0, 1));
    }

    private double TimeToGoS(ReadOnlySpan<float> all, int first, double along, double speedMps, int price)
    {
        double timeS = 0;
        for (int node = first; node <= first + 1; node++)
        {
            double lowMps = all[node * shape.PerNode + 1],
                highMps = all[node * shape.PerNode + 2];
            double index = Math.Clamp(
                (shape.Speeds - 1) * (speedMps - lowMps) / (highMps - lowMps + 1e-9),
                0,
                shape.Speeds - 1.000001
            );
            int below = shape.TimesAt(node, (int)index) + price;
            timeS +=
                (node == first ? 1 - along : along)
                * double.Lerp(all[below], all[below + shape.Prices], index - (int)index);
        }

        return timeS;
    }
}

/// <summary>Fills a table. Threads may write different prices at once.</summary>
internal sealed class PolicyWriter(TableShape shape)
{
    private readonly float[] _numbers = new float[shape.Floats];

    public TableShape Shape => shape;

    public void SetNode(int node, double toGoM, SpeedRange range) =>
        (_numbers[node * shape.PerNode], _numbers[node * shape.PerNode + 1], _numbers[node * shape.PerNode + 2]) = (
            (float)toGoM,
            (float)range.LowMps,
            (float)range.HighMps
        );

    public void SetThresholds(int node, int price, double powerBelow, double brakeAbove) =>
        (_numbers[shape.ThresholdsAt(node, price)], _numbers[shape.ThresholdsAt(node, price) + 1]) = (
            (float)powerBelow,
            (float)brakeAbove
        );

    /// <summary>Keeps an even choice of the solved speeds.</summary>
    public void SetTimes(int node, int firstPrice, ReadOnlySpan<double> timesS, int solvedSpeeds)
    {
        for (int speed = 0; speed < shape.Speeds; speed++)
        {
            for (int p = 0; p < BackwardPass.PricesPerGroup; p++)
            {
                _numbers[shape.TimesAt(node, speed) + firstPrice + p] = (float)
                    timesS[speed * (solvedSpeeds - 1) / (shape.Speeds - 1) * BackwardPass.PricesPerGroup + p];
            }
        }
    }

    public PolicyTable ToTable() => new(shape, _numbers);
}
