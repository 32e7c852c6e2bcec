using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;
using static AtoAdvisor.Tests.Connections.SessionRig;

namespace AtoAdvisor.Tests.Connections;

/// <summary>A SFERA journey across a restart.</summary>
public sealed class StoredJourneyTests
{
    [Fact]
    public void What_is_stored_comes_back_whole_with_its_version_or_not_at_all()
    {
        using Scratch scratch = new();
        SessionRig first = Running();
        first.Tell(Journey(5, "abc", more: Works));
        first.Route.Write(scratch["sfera.xml.gz"]);

        SessionRig rig = new SessionRig(SferaRoute.Read(scratch["sfera.xml.gz"])).Greeted();
        rig.Reply(Journey(4, "abc"));

        Assert.Equal(first.Setup.Restrictions, rig.Setup.Restrictions);
        byte[] bytes = File.ReadAllBytes(scratch["sfera.xml.gz"]);
        bytes[^20] ^= 1;
        Assert.Throws<InputException>(() => SferaRoute.Read(scratch.Write("damaged", bytes)));
    }

    [Fact]
    public void The_first_version_of_a_stored_journey_still_opens()
    {
        SessionRig rig = new(SferaRoute.Read(Repo.File("tests/fixtures/v1/sfera.xml.gz")));

        Assert.Equal(
            ("Lakeside", new Restriction(7800, 8000, Units.FromKmh(50))),
            (rig.Setup.Track.Stops[^1].Name, rig.Setup.Restrictions[0].Restriction)
        );
    }
}
