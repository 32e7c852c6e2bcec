namespace AtoAdvisor.Tests.Importing;

/// <summary>One segment of 6 km at 120 km/h, with stops at its ends and one in the middle.</summary>
public sealed class SferaRuleTests : ImportRig
{
    private const string Freight = """NC_Train="Freight_Train_G_Position" NC_CDTrain="100mm" axleLoadCategory="C3" """;
    private string _specifics = "";
    private string _points = "";
    private string _areas = "";
    private string _constraints = "";
    private string _direction = "Nominal";
    private string _features = Freight;
    private string _middle = Call("B", "08:04:00", "08:05:00");

    [Theory]
    [InlineData("Other_SSP_Replaces_CDSSP", "Freight_Train_G_Position", 130, Freight, 130)]
    [InlineData("Other_SSP_Not_Replacing", "Freight_Train_G_Position", 130, Freight, 110)]
    [InlineData("Other_SSP_Not_Replacing", "Freight_Train_G_Position", 80, Freight, 80)]
    [InlineData("Other_SSP_Replaces_CDSSP", "Passenger_Train", 80, Freight, 110)]
    [InlineData("Other_SSP_Replaces_CDSSP", "Passenger_Train", 130, "", 100)]
    [InlineData("Other_SSP_Replaces_CDSSP", "Passenger_Train", 80, "", 80)]
    public void A_limit_goes_by_the_trains_category_and_in_doubt_is_the_lowest(
        string kind,
        string category,
        int categoryKmh,
        string features,
        double kmh
    )
    {
        _features = features;
        _specifics =
            $"""<SpecificSSP specific_SSP_Category="{kind}" V_DIFF="{categoryKmh}"><OtherSpecificSSP SSP_NC_DIFF="{category}"/></SpecificSSP>"""
            + string.Concat(
                from cant in new[] { (Mm: 80, Kmh: 100), (Mm: 100, Kmh: 110), (Mm: 150, Kmh: 140) }
                select $"""<SpecificSSP V_DIFF="{cant.Kmh}"><CantDeficiencySSP SSP_NC_CDDIFF="{cant.Mm}mm"/></SpecificSSP>"""
            );

        Ran ran = Read();

        Assert.Equal(kmh, LimitKmh(1000));
        Assert.Equal(features.Length == 0, ran.Error.Contains("for certain trains only"));
    }

    [Theory]
    [InlineData("C3", 40)]
    [InlineData("D4", 120)]
    public void A_bridge_slows_the_trains_that_are_as_heavy_as_its_category(string category, double kmh)
    {
        _areas =
            $"""<AxleLoadSpeedProfile startLocation="1000" endLocation="1200" axleLoadCategory="{category}" newSpeedLevel="40"/>""";
        Read();
        Assert.Equal([120, kmh, 120], LimitsKmh(900, 1100, 1300));
    }

    [Fact]
    public void A_signals_speed_holds_to_its_end_or_else_to_the_next_and_a_temporary_one_lifts_none()
    {
        _points = Signal("Signal", 500, 40, endM: 900) + Signal("Signal", 2000, 60) + Signal("Signal", 4000, 160);
        _constraints = Signal("TemporarySignalConstraints", 2500, 30, endM: 2800);
        Read().Refuses(0, "for this journey alone");
        Assert.Equal([120, 40, 120, 60, 30, 60, 120], LimitsKmh(400, 600, 1000, 2100, 2600, 3000, 4100));
    }

    [Theory]
    [InlineData("Nominal", "Nominal", 40, 120)]
    [InlineData("Nominal", "Reverse", 120, 120)]
    [InlineData("Reverse", "Nominal", 120, 120)]
    [InlineData("Reverse", "Reverse", 120, 40)]
    public void A_signal_holds_only_for_the_way_that_it_faces(
        string travel,
        string faces,
        double nearKmh,
        double farKmh
    )
    {
        _direction = travel;
        (int atM, int endM) = faces == "Nominal" ? (500, 1500) : (1500, 500);
        _points = Signal("Signal", atM, 40, endM, $"directionOfApplicationOnSP=\"{faces}\"");
        Read();
        Assert.Equal([nearKmh, farKmh], LimitsKmh(1000, 5000));
    }

    [Fact]
    public void Versions_decide_and_not_the_order_of_the_files()
    {
        string older = Journey().Replace("JP_Version=\"2\"", "JP_Version=\"1\"").Replace("08:10:00", "08:20:00");
        string later = Journey().Replace("JP_Version=\"2\"", "JP_Version=\"3\" JP_Status=\"Unavailable\"");
        string others = Profiles().Replace("Minor=\"1\"", "Minor=\"2\"").Replace("120", "160").Replace("900", "1500");

        Imported(Write("a", others), Write("b", Journey()), Write("c", Profiles()), Write("d", older + later + others));

        Assert.Equal(120, LimitKmh(1000));
        Assert.Contains("08:10:00", TimetableRows[^1]);
        Assert.Equal(900e3, AtoAdvisor.Formats.Trains.TrainFile.Read(Files["out/train.json"]).MassKg);
    }

    [Fact]
    public void A_stop_may_be_given_by_its_zone()
    {
        _middle = _middle.Replace("""<TP_ID_Reference TP_ID="B"/>""", """<TimingPointZoneReference identifier="z"/>""");
        Read();
        Assert.Equal([0, 3000, 6000], StopsM);
    }

    [Fact]
    public void What_a_track_and_a_timetable_cannot_say_is_named()
    {
        _middle = _middle.Replace("departureTime", "trainHold=\"true\" departureTime");
        _areas = """<DAS_ModesUnavailabilityArea startLocation="700" endLocation="800"/>""";
        _constraints = """
            <TemporaryConstraints temporaryConstraintType="NoAdvicePresentedToDriver" startLocation="100"/>
            <TemporaryConstraints startLocation="200" endLocation="300"><AdditionalSpeedRestriction/></TemporaryConstraints>
            """;
        Read()
            .Refuses(
                0,
                "held at B by trainHold",
                "DAS_ModesUnavailabilityArea is left out, at 700 m",
                "NoAdvicePresentedToDriver is left out, at 100 m",
                "from 200 to 300 m has no speed"
            );
    }

    [Fact]
    public void Of_an_arrival_after_its_departure_the_departure_stays()
    {
        _middle = Call("B", "08:05:40", "08:05:00");
        Read().Refuses(0, "The arrival at B is out of order");
        Assert.Equal("B,,2027-03-01T08:05:00Z,", TimetableRows[1]);
    }

    private static string Call(string point, string arrives, string leaves) =>
        $"""
            <TimingPointConstraints TP_StopSkipPass="Stopping_Point" TP_latestArrivalTime="2027-03-01T{arrives}Z">
              <TimingPointReference><TP_ID_Reference TP_ID="{point}"/></TimingPointReference>
              <StoppingPointDepartureDetails departureTime="2027-03-01T{leaves}Z"/>
            </TimingPointConstraints>
            """;

    private static string Signal(string element, int atM, int kmh, int? endM = null, string attributes = "") =>
        $"""
            <{element} {attributes}><Signal_ID location="{atM}"/>
              <SignalApplication>{(
                endM is null ? "" : $"<EndSignalApplication location=\"{endM}\"/>"
            )}</SignalApplication>
              <SignalInformation><MaxSpeed speed="{kmh}"/></SignalInformation>
            </{element}>
            """;

    private string Journey()
    {
        (string first, string last) = _direction == "Nominal" ? ("A", "C") : ("C", "A");
        return $"""
            <JourneyProfile JP_Version="2">
              <SegmentProfileReference SP_ID="s" SP_VersionMajor="1" SP_VersionMinor="1" SP_Direction="{_direction}">
                {Call(first, "08:00:00", "08:00:00")}{_middle}{Call(last, "08:10:00", "08:10:00")}{_constraints}
                <TrainCharacteristicsRef TC_ID="t" TC_VersionMajor="1" TC_VersionMinor="1"/>
              </SegmentProfileReference>
            </JourneyProfile>
            """;
    }

    private string Profiles() =>
        $"""
            <SegmentProfile SP_ID="s" SP_VersionMajor="1" SP_VersionMinor="1" SP_Length="6000">
              <SP_Points>
                <TimingPoint TP_ID="A" location="0"/><TimingPoint TP_ID="C" location="6000"/>
                <TimingPoint TP_ID="B" location="3000"><TimingPointZone identifier="z"/></TimingPoint>{_points}
              </SP_Points>
              <SP_Areas>{_areas}</SP_Areas>
              <SP_Characteristics><StaticSpeedProfile>
                <StaticSpeedProfileStart SSP_Speed="120">{_specifics}</StaticSpeedProfileStart>
              </StaticSpeedProfile></SP_Characteristics>
            </SegmentProfile>
            <TrainCharacteristics TC_ID="t" TC_VersionMajor="1" TC_VersionMinor="1">
              <TC_Features trainWeight="900" {_features}/>
            </TrainCharacteristics>
            """;

    private string Write(string name, string profiles) =>
        Files.Write($"{name}.xml", $"<SFERA_G2B_ReplyMessage>{profiles}</SFERA_G2B_ReplyMessage>");

    private Ran Read() => Imported(Write("all", Journey() + Profiles()));

    private double[] LimitsKmh(params double[] atM) => [.. atM.Select(each => LimitKmh(each))];
}
