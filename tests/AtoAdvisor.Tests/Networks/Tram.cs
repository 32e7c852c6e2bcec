using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Links;

namespace AtoAdvisor.Tests.Networks;

/// <summary>A vehicle with GNSS alone, which is driven over the town's routes whatever it is advised.</summary>
internal sealed class Tram
{
    private const double RateMps2 = 0.8;
    private const double CruiseMps = 9.1;
    private readonly INetwork _network;
    private readonly AdvisorSetup _vehicle;
    private (double East, double North)[] _course = TownFeed.Course(1, isBack: false);
    private double _speedMps;
    private int _commands;

    /// <param name="atS">From 08:00 on the feed's Monday.</param>
    public Tram(INetwork network, double atS, double lengthM = 0)
    {
        _network = network;
        _vehicle = new AdvisorSetup(DutyKeeper.NoLine, TrainFile.Read("tram") with { LengthM = lengthM }, null);
        Link = new NetworkLink(network, _vehicle);
        NowS = atS;
    }

    public NetworkLink Link { get; private set; }

    public double NowS { get; set; }

    /// <summary>The antenna's, along the present course.</summary>
    public double AtM { get; private set; }

    public List<(double AtM, Advice Advice)> Seen { get; } = [];

    public Advice Last => Seen[^1].Advice;

    private double LengthM => _course.Zip(_course.Skip(1), Apart).Sum();

    public Tram On(int route, bool isBack = false, double atM = 0)
    {
        _course = TownFeed.Course(route, isBack);
        AtM = atM;
        return this;
    }

    public Answer Order(string members, string id = null) =>
        Link.Order($$"""{"id":"{{id ?? $"{++_commands}"}}",{{members}}}""");

    public void Accepts(string members, string id = null)
    {
        Answer answer = Order(members, id);
        Assert.True(answer.Accepted, answer.Reason);
    }

    /// <summary>With only what a service would have on its disk.</summary>
    public void Restart()
    {
        using Scratch disk = new();
        StateFiles.WriteOrders(disk["orders"], 0, Link.Advisor.Orders);
        AdvisorMemory stored = new(StateFiles.ReadOrders(disk["orders"], 0), Link.Advisor.Progress, LearnedModel.None);
        Link = new NetworkLink(_network, _vehicle, stored);
    }

    public Advice Stand(double forS) => StandUntil(NowS + forS);

    public Advice StandUntil(double timeS)
    {
        while (NowS < timeS)
        {
            Step(0);
        }

        return Last;
    }

    public Advice PassAt(double placeM)
    {
        while (AtM < placeM)
        {
            Step(Math.Min(_speedMps + RateMps2, CruiseMps));
        }

        return Last;
    }

    public Advice StopAt(double placeM)
    {
        while (placeM - AtM > 0.5)
        {
            double brakingMps = Math.Sqrt(2 * RateMps2 * Math.Max(placeM - AtM - _speedMps, 0.1));
            Step(Math.Min(Math.Min(_speedMps + RateMps2, CruiseMps), brakingMps));
        }

        return Stand(2);
    }

    /// <summary>Drives a whole trip, and leaves no stop before its time.</summary>
    /// <returns>The advice while it moved between the stops.</returns>
    public Advice[] Work(int route, bool isBack, double leavesS)
    {
        On(route, isBack);
        double[] stopsM = isBack ? [LengthM - 1600, LengthM - 800, LengthM] : [800, 1600, LengthM];
        List<Advice> moving = [];
        foreach ((int section, double stopM) in stopsM.Index())
        {
            StandUntil(Math.Max(leavesS + section * (TownFeed.SectionS + TownFeed.DwellS), NowS + 10));
            PassAt(AtM + 60);
            int first = Seen.Count;
            PassAt(stopM - 100);
            moving.AddRange(Seen[first..].Select(each => each.Advice));
            StopAt(stopM);
        }

        return [.. moving];
    }

    private static double Apart((double East, double North) one, (double East, double North) other) =>
        double.Hypot(other.East - one.East, other.North - one.North);

    private void Step(double toMps)
    {
        AtM += (_speedMps + toMps) / 2;
        _speedMps = toMps;
        NowS++;
        int piece = 0;
        double leftM = AtM;
        for (; piece + 2 < _course.Length && leftM > Apart(_course[piece], _course[piece + 1]); piece++)
        {
            leftM -= Apart(_course[piece], _course[piece + 1]);
        }

        var (from, to) = (_course[piece], _course[piece + 1]);
        double share = leftM / Apart(from, to);
        Location place = TownFeed.At(
            (double.Lerp(from.East, to.East, share), double.Lerp(from.North, to.North, share))
        );
        Sample sample = new(TownFeed.ZeroS + NowS)
        {
            Gnss = new GnssFix(place.LatitudeDeg, place.LongitudeDeg),
            GnssSpeedMps = _speedMps,
        };
        Seen.Add((AtM, Link.Advise(sample)));
    }
}
