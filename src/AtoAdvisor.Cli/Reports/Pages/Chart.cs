using System.Text.RegularExpressions;
using ScottPlot;
using ScottPlot.Plottables;

namespace AtoAdvisor.Cli.Reports.Pages;

/// <summary>
/// One plot, in the house style. Users' text stays out of plots, where a missing font would garble it.
/// </summary>
internal sealed partial class Chart : IDisposable
{
    public const int UsualHeight = 260;
    public static readonly Color Blue = Color.FromHex("#1767b0");
    public static readonly Color Red = Color.FromHex("#c8352e");
    public static readonly Color Green = Color.FromHex("#1c8a52");
    public static readonly Color Amber = Color.FromHex("#d98a00");
    public static readonly Color Grey = Color.FromHex("#7b8591");
    public static readonly Color Ink = Color.FromHex("#39424e");
    private const int MostPoints = 3000;

    // The room that a stop's number needs, and that of a label on the x axis.
    private const double StopLabelPx = 19;
    private const double TickLabelPx = 44;
    private const int StopRowPx = 22;
    private static readonly ScottPlot.Palettes.Category20 Many = new();
    private readonly Plot _plot = new();
    private readonly List<LegendEntry> _legend = [];
    private readonly List<(ChartStop Stop, VerticalLine Line)> _stops = [];
    private readonly int _height;
    private Tick[]? _ticks;

    public Chart(string xLabel, string yLabel, int height = UsualHeight)
    {
        _height = height;
        _plot.Font.Set(
            SkiaSharp.SKFontManager.Default.FontFamilies.FirstOrDefault(family =>
                family is "DejaVu Sans" or "Liberation Sans" or "Arial" or "Helvetica"
            ) ?? Fonts.Default
        );
        _plot.XLabel(xLabel, 13);
        _plot.YLabel(yLabel, 13);
        (
            _plot.Axes.Bottom.Label.Bold,
            _plot.Axes.Left.Label.Bold,
            _plot.Axes.Right.Label.Bold,
            _plot.Grid.MajorLineColor
        ) = (false, false, false, Color.FromHex("#e8ebef"));
        _plot.Axes.Color(Ink);
        _plot.Axes.Margins(0.005, 0.08);
        _plot.HideLegend();
    }

    /// <summary>A page sets it as text of its own, which can wrap.</summary>
    public IReadOnlyList<LegendEntry> Legend => _legend;

    public IReadOnlyList<ChartStop> Stops => [.. _stops.Select(each => each.Stop)];

    public static Color Nth(int index) => Many.GetColor(2 * index % 20 + index / 10 % 2);

    public Chart Line(
        string? label,
        IEnumerable<(double X, double Y)> points,
        Color colour,
        float width = 2,
        bool dashed = false,
        bool marked = false
    )
    {
        Coordinates[] all = Thin(points);
        if (all.Length > 0)
        {
            bool isDot = marked && width == 0;
            Scatter line = _plot.Add.Scatter(all, colour);
            line.LineWidth = width;
            line.MarkerSize =
                isDot ? 11
                : marked ? 5
                : 0;
            line.LinePattern = dashed ? LinePattern.DenselyDashed : LinePattern.Solid;
            line.LegendText = Once(
                label,
                colour,
                isDot ? Stroke.Dot
                    : dashed ? Stroke.Dashed
                    : Stroke.Solid
            );
        }

        return this;
    }

    /// <summary>A filled profile along the bottom, on a scale of its own.</summary>
    public Chart Ground(string axis, IEnumerable<(double X, double Y)> points)
    {
        Coordinates[] all = Thin(points);
        (double low, double span) = (
            all.Min(point => point.Y),
            Math.Max(all.Max(point => point.Y) - all.Min(point => point.Y), 5)
        );
        Scatter ground = _plot.Add.ScatterLine(all, Color.FromHex("#a89b80"));
        (ground.Axes.YAxis, ground.FillY, ground.FillYValue, ground.FillYColor, ground.LegendText) = (
            _plot.Axes.Right,
            true,
            low - span,
            Color.FromHex("#a89b80").WithAlpha(0.3),
            Once("Altitude", Color.FromHex("#a89b80").WithAlpha(0.4), Stroke.Area)
        );
        (_plot.Axes.Right.Label.Text, _plot.Axes.Right.Label.FontSize) = (axis, 13);
        _plot.Axes.SetLimitsY(low - 0.2 * span, low + 3 * span, _plot.Axes.Right);
        return this;
    }

    public Chart Band(string label, IEnumerable<(double X, double Low, double High)> points, Color colour)
    {
        FillY band = _plot.Add.FillY(points.ToList());
        (band.FillColor, band.LineWidth, band.LegendText) = (
            colour.WithAlpha(0.2),
            0,
            Once(label, colour.WithAlpha(0.2), Stroke.Area)
        );
        return this;
    }

    public Chart Span(string label, double fromX, double toX, Color colour)
    {
        HorizontalSpan span = _plot.Add.HorizontalSpan(fromX, toX, colour.WithAlpha(0.16));
        (span.LineWidth, span.LegendText) = (0, Once(label, colour.WithAlpha(0.25), Stroke.Area));
        return this;
    }

    public Chart Bar(double fromX, double toX, double height, Color colour)
    {
        Bar bar = new()
        {
            Position = (fromX + toX) / 2,
            Size = toX - fromX,
            Value = height,
            FillColor = colour.WithAlpha(0.75),
            LineColor = Colors.White,
        };
        _plot.Add.Bar(bar);
        return this;
    }

    /// <summary>Labels the x axis at these places alone.</summary>
    public Chart Ticks(IEnumerable<(double X, string Label)> ticks)
    {
        _ticks = [.. ticks.Select(tick => Tick.Major(tick.X, tick.Label))];
        return this;
    }

    /// <summary>Each gets a line, and its number above that where there is room.</summary>
    public Chart At(IEnumerable<ChartStop> stops)
    {
        foreach (ChartStop stop in stops)
        {
            VerticalLine line = _plot.Add.VerticalLine(stop.X, 1, Grey.WithAlpha(0.55));
            line.ExcludeFromLegend = true;
            line.LabelOppositeAxis = true;
            line.LabelBackgroundColor = Colors.Transparent;
            line.LabelFontColor = Ink;
            line.LabelFontName = _plot.Axes.Bottom.Label.FontName;
            line.LabelFontSize = 12;
            line.LabelBold = false;
            _stops.Add((stop, line));
            _plot.Axes.Top.MinimumSize = StopRowPx;
            _plot.Grid.XAxisStyle.IsVisible = false;
        }

        return this;
    }

    public Chart FromZeroTo(double top)
    {
        _plot.Axes.SetLimitsY(0, top, _plot.Axes.Left);
        return this;
    }

    /// <summary>For a page, and so without its legend.</summary>
    public string Svg(ChartSize size)
    {
        int heightPx = Arrange(size);

        // The font that was found here may be missing where the plot is read.
        string svg = FontFamily().Replace(_plot.GetSvgXml(size.WidthPx, heightPx), "font-family=\"$1, sans-serif\"");
        string afterName = svg[(svg.IndexOf("<svg", StringComparison.Ordinal) + "<svg".Length)..];
        return $"<svg viewBox=\"0 0 {size.WidthPx} {heightPx}\"{afterName}";
    }

    /// <summary>For a file of its own. The chart keeps its legend from then on.</summary>
    public byte[] Export(bool asPng)
    {
        if (_legend.Count > 0)
        {
            _plot.ShowLegend(Edge.Top);
            _plot.Legend.Orientation = Orientation.Horizontal;
            _plot.Legend.OutlineWidth = 0;
            _plot.Legend.ShadowColor = Colors.Transparent;
            _plot.Legend.FontSize = 12;
        }

        ChartSize size = ChartSize.Alone;
        return asPng
            ? _plot.GetImageBytes(size.WidthPx, Arrange(size), ImageFormat.Png)
            : System.Text.Encoding.UTF8.GetBytes(Svg(size));
    }

    public void Dispose() => _plot.Dispose();

    private static Coordinates[] Thin(IEnumerable<(double X, double Y)> points)
    {
        Coordinates[] all =
        [
            .. points
                .Where(point => double.IsFinite(point.X + point.Y))
                .Select(point => new Coordinates(point.X, point.Y)),
        ];

        // Each bunch keeps its lowest and its highest point, so that no stop or peak is lost.
        return all.Length <= MostPoints
            ? all
            :
            [
                .. all.Chunk(2 * all.Length / MostPoints + 1)
                    .SelectMany(bunch =>
                        bunch.Where(point =>
                            point == bunch.MinBy(each => each.Y) || point == bunch.MaxBy(each => each.Y)
                        )
                    ),
                all[^1],
            ];
    }

    /// <summary>Of some places in rising order, those that are far enough from the last that was kept.</summary>
    private static IEnumerable<T> Spaced<T>(IEnumerable<T> all, Func<T, double> x, double leastApart)
    {
        double lastX = double.NegativeInfinity;
        foreach (T each in all.Where(each => x(each) - lastX >= leastApart))
        {
            lastX = x(each);
            yield return each;
        }
    }

    [GeneratedRegex("font-family=\"([^\"]*)\"")]
    private static partial Regex FontFamily();

    private string Once(string? label, Color colour, Stroke stroke)
    {
        if (label is null || _legend.Any(entry => entry.Label == label))
        {
            return "";
        }

        _legend.Add(new LegendEntry(label, colour, stroke));
        return label;
    }

    /// <summary>Leaves out the labels for which there is no room.</summary>
    /// <returns>The height in pixels.</returns>
    private int Arrange(ChartSize size)
    {
        _plot.Axes.Left.MinimumSize = size.LeftPx;
        _plot.Axes.Right.MinimumSize = size.RightPx;
        _plot.Axes.AutoScaleX();
        AxisLimits shown = _plot.Axes.GetLimits();
        double perPx = shown.HorizontalSpan / size.PlotPx;
        _stops.ForEach(each => each.Line.Text = "");
        foreach ((ChartStop stop, VerticalLine line) in Spaced(_stops, each => each.Stop.X, StopLabelPx * perPx))
        {
            line.Text = $"{stop.Number}";
        }

        if (_ticks is not null)
        {
            IEnumerable<Tick> inSight = _ticks.Where(tick => tick.Position >= shown.Left);
            _plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericManual([
                .. Spaced(inSight, tick => tick.Position, TickLabelPx * perPx),
            ]);
        }

        return (int)(size.HeightShare * _height);
    }
}
