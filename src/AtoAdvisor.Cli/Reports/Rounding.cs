namespace AtoAdvisor.Cli.Reports;

internal static class Rounding
{
    /// <summary>
    /// Rounds some parts so that they add up to their rounded total. None moves by more than one last digit.
    /// </summary>
    public static double[] Parts(IEnumerable<double> parts, int decimals)
    {
        List<double> rounded = [];
        double sum = 0;
        foreach (double part in parts)
        {
            rounded.Add(Math.Round(sum + part, decimals) - Math.Round(sum, decimals));
            sum += part;
        }

        return [.. rounded];
    }
}
