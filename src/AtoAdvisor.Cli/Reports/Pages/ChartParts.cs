using ScottPlot;

namespace AtoAdvisor.Cli.Reports.Pages;

internal enum Stroke
{
    Solid,
    Dashed,
    Area,
    Dot,
}

internal sealed record LegendEntry(string Label, Color Colour, Stroke Stroke);

/// <param name="Number">What the plot shows of it.</param>
/// <param name="X">In the chart's own unit.</param>
internal sealed record ChartStop(int Number, string Name, double X);

/// <summary>How large a chart is drawn. Its text has the same size in pixels at each.</summary>
/// <param name="HeightShare">Of the height that the chart asks for.</param>
/// <param name="RightPx">The least room beside the plot, which keeps the charts of a page in line.</param>
internal sealed record ChartSize(int WidthPx, double HeightShare, int LeftPx, int RightPx)
{
    /// <summary>For a file of its own.</summary>
    public static ChartSize Alone { get; } = new(1000, HeightShare: 1, LeftPx: 66, RightPx: 62);

    /// <summary>For a desk's screen, which enlarges it a little, and for paper.</summary>
    public static ChartSize Wide { get; } = new(840, HeightShare: 0.85, LeftPx: 66, RightPx: 62);

    public static ChartSize Narrow { get; } = new(340, HeightShare: 0.75, LeftPx: 0, RightPx: 14);

    /// <summary>Between the axes, at the least.</summary>
    public double PlotPx => WidthPx - Wide.LeftPx - Wide.RightPx;
}
