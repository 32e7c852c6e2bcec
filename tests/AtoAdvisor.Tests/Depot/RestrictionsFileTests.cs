using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Restrictions;

namespace AtoAdvisor.Tests.Depot;

public sealed class RestrictionsFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private RestrictCommand[] Read(string csv) => RestrictionsFile.Read(_scratch.Write("list.csv", csv), new Reading());

    [Fact]
    public void A_workbook_and_a_table_in_local_terms_say_the_same()
    {
        string workbook = Workbooks.Write(
            _scratch,
            "list:Restrictions of week 9;id|track|from_m|to_m|speed_kmh|direction;slip|valley-line|400|900|30|-1"
        );

        RestrictCommand entry = Read(
                "ID;Line;From (km);To (km);Speed (km/h);Direction\nslip;valley-line;0,4;0,9;30;against\n"
            )
            .Single();

        Assert.Equal(entry, RestrictionsFile.Read(workbook, new Reading()).Single());
        Assert.Equal(new Restriction(400, 900, Units.FromKmh(30)) { Direction = Direction.Against }, entry.Restriction);
    }

    [Fact]
    public void A_header_alone_is_an_empty_list() => Assert.Empty(Read("id,track,from_m,to_m,speed_kmh\n"));

    [Theory]
    [InlineData("", "list.csv")]
    [InlineData("stop,arrival,departure\n", "no column 'id'")]
    [InlineData("id,track,from_m,to_m,speed_kmh,directon\n", "Did you mean 'direction'")]
    [InlineData("id,track,from_m,to_m,speed_kmh\na,x,1,2,\n", "line 2")]
    [InlineData("id,track,from_m,to_m,speed_kmh\na,,1,2,30\n", "'track'")]
    [InlineData("id,track,from_m,to_m,speed_kmh\na,x,1,2,30\na,x,3,4,30\n", "twice")]
    public void What_might_lift_or_miss_a_restriction_is_refused(string csv, string mention) =>
        Assert.Contains(mention, Assert.Throws<InputException>(() => Read(csv)).Message);
}
