using System.Xml.Linq;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>Adds a segment's speed limits for one train to a line. One that may hold for it does.</summary>
internal sealed class SferaLimits(LineDraft draft, TrainCategory train, Action<string> note)
{
    private const string InDoubt =
        "Some limits are for certain trains only, and no source says whether this is one. The lowest of them hold.";

    /// <summary>Of several speed profiles, for several signalling systems, the lowest holds.</summary>
    public void AddPermanent(Segment segment)
    {
        draft.LimitsMps.AddRange(
            segment.Characteristic("StaticSpeedProfile").SelectMany(profile => segment.Steps(profile, StaticMps))
        );
        foreach (XElement area in segment.Areas.Where(area => area.Name == "AxleLoadSpeedProfile"))
        {
            if (MayHold(train.IsAsHeavyAs(area.Text("axleLoadCategory"))))
            {
                draft.RestrictionsMps.AddRange(Zones(segment, area, area.SpeedMps("newSpeedLevel"), note));
            }
        }
    }

    /// <summary>The temporary restrictions, whenever they hold.</summary>
    public static IEnumerable<(Stretch Zone, XElement Constraint)> Temporary(
        IEnumerable<Segment> segments,
        Action<string> note
    ) =>
        from segment in segments
        from constraint in segment.Constraints.Where(IsRestriction)
        from zone in Zones(
            segment,
            constraint,
            constraint.Element("AdditionalSpeedRestriction")?.SpeedMps("ASR_Speed"),
            note
        )
        select (zone, constraint);

    public static bool IsRestriction(XElement constraint) =>
        constraint.Text("temporaryConstraintType") == "ASR"
        || constraint.Element("AdditionalSpeedRestriction") is not null;

    /// <returns>One, or none for an area without a speed.</returns>
    private static Stretch[] Zones(Segment segment, XElement area, double? speedMps, Action<string> note)
    {
        Stretch stretch = segment.Area(area, speedMps ?? 0);
        if (speedMps is null)
        {
            note($"The restriction from {stretch.FromM:F0} to {stretch.ToM:F0} m has no speed, and is left out.");
        }

        return speedMps is null ? [] : [stretch];
    }

    /// <summary>
    /// As in ETCS: the speed for the train's cant deficiency stands in for the basic one. That for another category of
    /// its own either replaces this, or only lowers it.
    /// </summary>
    private double? StaticMps(XElement step)
    {
        ILookup<bool, XElement> byCant = step.Elements("SpecificSSP")
            .ToLookup(specific => specific.Element("CantDeficiencySSP") is not null);
        List<double?> replacingMps = [];
        List<double?> loweringMps = [];
        foreach (XElement specific in byCant[false])
        {
            bool? holds = specific.Element("OtherSpecificSSP") is { } category ? train.IsOf(category) : null;
            bool replaces = holds == true && specific.Text("specific_SSP_Category") == "Other_SSP_Replaces_CDSSP";
            (replaces ? replacingMps : loweringMps).Add(MayHold(holds) ? specific.SpeedMps("V_DIFF") : null);
        }

        double? ownMps = replacingMps.Min() ?? ByCantMps([.. byCant[true]], step.SpeedMps("SSP_Speed"));
        return loweringMps.Append(ownMps).Min();
    }

    /// <summary>That of the highest category that the train reaches.</summary>
    private double? ByCantMps(XElement[] specifics, double? basicMps)
    {
        (double? Mm, double? SpeedMps)[] categories =
        [
            .. specifics.Select(specific =>
                (
                    TrainCategory.Millimetres(specific.Element("CantDeficiencySSP")!.Text("SSP_NC_CDDIFF")),
                    specific.SpeedMps("V_DIFF")
                )
            ),
        ];
        if (categories.Any(category => category.Mm is null || train.CantDeficiencyMm is null))
        {
            note(InDoubt);
            return categories.Select(category => category.SpeedMps).Append(basicMps).Min();
        }

        return categories.Where(category => category.Mm <= train.CantDeficiencyMm).Order().LastOrDefault().SpeedMps
            ?? basicMps;
    }

    private bool MayHold(bool? holds)
    {
        if (holds is null)
        {
            note(InDoubt);
        }

        return holds != false;
    }
}
