using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Physics;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Formats;

/// <summary>What the track is before its first curve and after its last, to the planners and to the simulator.</summary>
public sealed class CurveEndTests : IDisposable
{
    // A radius of 600 m costs a thousandth of the ideal train's weight.
    private const double CurveN = 1e5 * 9.81 / 1000;
    private readonly Scratch _scratch = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(500, 0)]
    [InlineData(1500, CurveN)]
    [InlineData(2500, 0)]
    public void A_workbook_is_straight_outside_its_curves(double positionM, double forceN)
    {
        string workbook = Workbooks.Write(
            _scratch,
            "Stations:Name|Chainage;A|0;B|3000",
            "Limits:From|Limit|To;0|80|3000",
            "Gradients:From|Gradient|To;0|0|3000",
            "Curves:From|Radius|To;1000|600|2000"
        );

        Resists(TrackFile.Read(workbook, _warnings.Add), positionM, forceN);
        Assert.Empty(_warnings);
    }

    [Fact]
    public void A_first_row_of_curvatures_holds_before_it_with_a_warning()
    {
        Track track = Line(3000, 80) with { Curves = [new Curve(1000, 2000, 1 / 600.0, 1 / 600.0)] };
        File.WriteAllText(_scratch["track.json"], TrackOutput.Json(track));

        Resists(TrackFile.Read(_scratch["track.json"], _warnings.Add), 500, CurveN);
        Assert.Contains("the curvatures begin at 1000 m", Assert.Single(_warnings));
    }

    [Fact]
    public void A_workbook_that_begins_straight_keeps_the_fingerprint_of_its_stored_files() =>
        Assert.Equal(
            0x7aede894de3913aeUL,
            Fingerprint.Of(TrackFile.Read(Repo.File("config/track-template.xlsx")), TrainFile.Read("metro"))
        );

    private static void Resists(Track track, double positionM, double forceN)
    {
        Route route = new(track, Ideal, [0, 3000]);
        TrainPhysics simulated = new(Ideal, new Line(track));
        Assert.Equal(forceN, route.ResistanceN(positionM - 1, positionM + 1, 10), 0.1);
        Assert.Equal(forceN, simulated.ResistanceN(positionM, 10), 0.1);
    }
}
