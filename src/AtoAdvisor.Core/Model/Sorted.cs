namespace AtoAdvisor.Core.Model;

internal static class Sorted
{
    /// <summary>The last index whose value is at most <paramref name="value"/>, or 0 if there is none.</summary>
    public static int IndexAtOrBefore(ReadOnlySpan<double> rising, double value)
    {
        int low = 0,
            high = rising.Length - 1;
        while (low < high)
        {
            int middle = (low + high + 1) >> 1;
            if (rising[middle] <= value)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }

    /// <summary>Linear between the points; the end values hold beyond them.</summary>
    public static double Interpolate(ReadOnlySpan<double> rising, ReadOnlySpan<double> values, double at)
    {
        int i = IndexAtOrBefore(rising, at);
        return i == rising.Length - 1 || at <= rising[0]
            ? values[i]
            : values[i] + (values[i + 1] - values[i]) * (at - rising[i]) / (rising[i + 1] - rising[i]);
    }

    public static double[] RequireRising(IEnumerable<double> values, string what)
    {
        double[] array = [.. values];
        for (int i = 0; i < array.Length; i++)
        {
            if (!double.IsFinite(array[i]) || (i > 0 && array[i] <= array[i - 1]))
            {
                throw new ArgumentException($"{what} must be finite and rise; entry {i + 1} does not.");
            }
        }

        return array;
    }
}
