using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Lines;

/// <summary>A value that holds on a part of the line.</summary>
internal readonly record struct Stretch(double FromM, double ToM, double Value)
{
    public double LengthM => ToM - FromM;
}

internal static class Stretches
{
    /// <summary>Sources round their positions, so parts that are this near to each other touch.</summary>
    public const double TouchingM = 0.02;

    /// <summary>
    /// Rising and apart. Where some overlap, the least value holds; neighbours of one value are joined.
    /// </summary>
    public static List<Stretch> Lowest(IEnumerable<Stretch> stretches)
    {
        Queue<Stretch> coming = new(
            stretches.Select(Rounded).Where(stretch => stretch.LengthM > 0).OrderBy(stretch => stretch.FromM)
        );
        double[] edgesM = [.. coming.SelectMany(stretch => new[] { stretch.FromM, stretch.ToM }).Distinct().Order()];
        PriorityQueue<Stretch, double> open = new();
        List<Stretch> flat = [];
        foreach ((double fromM, double toM) in edgesM.Zip(edgesM.Skip(1)))
        {
            while (coming.TryPeek(out Stretch next) && next.FromM <= fromM)
            {
                open.Enqueue(coming.Dequeue(), next.Value);
            }

            while (open.TryPeek(out Stretch over, out _) && over.ToM <= fromM)
            {
                open.Dequeue();
            }

            if (open.TryPeek(out _, out double value))
            {
                Append(flat, new Stretch(fromM, toM, value));
            }
        }

        return flat;
    }

    /// <summary>The parts from one place to another that rising stretches leave open.</summary>
    public static IEnumerable<Extent> Gaps(IEnumerable<Stretch> rising, double fromM, double toM)
    {
        foreach (Stretch stretch in rising.Append(new Stretch(toM, toM, 0)))
        {
            if (Math.Min(stretch.FromM, toM) - fromM > TouchingM)
            {
                yield return new Extent(fromM, Math.Min(stretch.FromM, toM));
            }

            fromM = Math.Max(fromM, stretch.ToM);
        }
    }

    public static double OpenShare(IEnumerable<Stretch> rising, double fromM, double toM) =>
        Gaps(rising, fromM, toM).Sum(gap => gap.ToM - gap.FromM) / (toM - fromM);

    private static void Append(List<Stretch> flat, Stretch stretch)
    {
        if (flat is [.., var last] && last.Value == stretch.Value && stretch.FromM - last.ToM <= TouchingM)
        {
            flat[^1] = last with { ToM = stretch.ToM };
        }
        else
        {
            flat.Add(stretch);
        }
    }

    private static Stretch Rounded(Stretch stretch) =>
        new(Math.Round(stretch.FromM, 2), Math.Round(stretch.ToM, 2), stretch.Value);
}
