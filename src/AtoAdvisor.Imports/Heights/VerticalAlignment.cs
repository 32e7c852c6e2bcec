using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Heights;

/// <summary>
/// The gradients of a railway that was built on some ground: smooth, bounded, and straight where it leaves it.
/// </summary>
/// <param name="Slopes">From the first to the last place at which the line lies on known ground.</param>
/// <param name="Bridged">The parts in between on which it does not.</param>
/// <param name="IsBounded">The ground is steeper somewhere than such a railway.</param>
internal sealed record VerticalAlignment(
    double StartHeightM,
    IReadOnlyList<Stretch> Slopes,
    IReadOnlyList<Extent> Bridged,
    double SmoothedM,
    bool IsBounded
)
{
    private const double StepM = 20;

    /// <summary>A grid shows nothing true that is shorter than so many of its cells.</summary>
    private const int TellingCells = 12;

    /// <summary>A sample this far off the line is a wood, a house or a cutting, and counts half.</summary>
    private const double OutlierM = 2;
    private const int Refits = 4;
    private const int GradientsOfWave = 10;

    /// <param name="structures">Tunnels and bridges.</param>
    /// <returns>Null if too little of the line lies on known ground.</returns>
    public static VerticalAlignment? Fit(
        Alignment course,
        HeightMap ground,
        IReadOnlyList<Extent> structures,
        RailwayKind kind
    )
    {
        int steps = Math.Max((int)Math.Round(course.LengthM / StepM), 2);
        double stepM = course.LengthM / steps;
        double[] groundM = [.. Enumerable.Range(0, steps + 1).Select(i => ground.At(course.At(i * stepM)))];
        foreach (Extent part in structures)
        {
            int from = Math.Clamp((int)Math.Floor(part.FromM / stepM), 0, steps);
            int to = Math.Clamp((int)Math.Ceiling(part.ToM / stepM), from, steps);
            Array.Fill(groundM, double.NaN, from, to - from + 1);
        }

        if (groundM.Count(double.IsFinite) * stepM < Math.Min(kind.UndulationM / 4, course.LengthM))
        {
            return null;
        }

        int first = Array.FindIndex(groundM, double.IsFinite);
        double[] samplesM = groundM[first..(Array.FindLastIndex(groundM, double.IsFinite) + 1)];
        double smoothedM = Math.Max(kind.UndulationM, TellingCells * ground.CellM);
        double[] smoothM = Smooth(samplesM, smoothedM / stepM);
        double[] railM = Bounded(smoothM, stepM * kind.SteepestPermil / 1000);
        return new VerticalAlignment(
            railM[0],
            [
                .. Gradients(railM, Math.Max((int)(smoothedM / stepM / GradientsOfWave), 1))
                    .Select(stretch => new Stretch(
                        AtM(stretch.FromM),
                        AtM(stretch.ToM),
                        Math.Round(stretch.Value / stepM, 4)
                    )),
            ],
            [.. Voids(samplesM).Select(gap => new Extent(AtM(gap.Before), AtM(gap.After)))],
            smoothedM,
            IsBounded: smoothM.Zip(railM).Any(pair => Math.Abs(pair.First - pair.Second) > 0.01)
        );

        double AtM(double sample) => (first + sample) * stepM;
    }

    private static double[] Smooth(double[] groundM, double wavelength)
    {
        double[] samplesM = [.. groundM];
        double[] smoothM = [.. groundM];
        double[] weights = [.. groundM.Select(_ => 1.0)];
        for (int refit = 0; refit < Refits; refit++)
        {
            // The line runs straight from where it leaves the ground to where it meets it again.
            foreach ((int before, int after) in Voids(groundM))
            {
                for (int i = before + 1; i < after; i++)
                {
                    samplesM[i] = double.Lerp(smoothM[before], smoothM[after], (double)(i - before) / (after - before));
                }
            }

            smoothM = Smoothing.Of(samplesM, weights, wavelength);
            weights =
            [
                .. samplesM.Zip(smoothM, (sampleM, fittedM) => 1 / (1 + Math.Pow((sampleM - fittedM) / OutlierM, 2))),
            ];
        }

        return smoothM;
    }

    /// <summary>The samples on either side of each run of unknown ones.</summary>
    private static IEnumerable<(int Before, int After)> Voids(double[] samples)
    {
        int[] known = [.. Enumerable.Range(0, samples.Length).Where(i => double.IsFinite(samples[i]))];
        return known.Zip(known.Skip(1)).Where(pair => pair.Second - pair.First > 1);
    }

    /// <summary>
    /// Halfway between the line that only cuts and the one that only fills, so that no height is lost.
    /// </summary>
    private static double[] Bounded(double[] heightsM, double mostRiseM)
    {
        double[] cutM = [.. heightsM];
        double[] filledM = [.. heightsM];
        for (int i = 1; i < heightsM.Length; i++)
        {
            Follow(i, i - 1);
        }

        for (int i = heightsM.Length - 2; i >= 0; i--)
        {
            Follow(i, i + 1);
        }

        return [.. cutM.Zip(filledM, (lowM, highM) => (lowM + highM) / 2)];

        void Follow(int sample, int neighbour)
        {
            cutM[sample] = Math.Min(cutM[sample], cutM[neighbour] + mostRiseM);
            filledM[sample] = Math.Max(filledM[sample], filledM[neighbour] - mostRiseM);
        }
    }

    /// <summary>By samples, with the rise for each.</summary>
    private static IEnumerable<Stretch> Gradients(double[] heightsM, int samplesEach)
    {
        for (int from = 0; from < heightsM.Length - 1; from += samplesEach)
        {
            int to = Math.Min(from + samplesEach, heightsM.Length - 1);
            yield return new Stretch(from, to, (heightsM[to] - heightsM[from]) / (to - from));
        }
    }
}
