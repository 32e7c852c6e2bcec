using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>Draws a red signal anywhere in a section or just beyond it, and what the driver does wrong at it.</summary>
internal sealed class RandomSignals(Track track, Dice dice)
{
    private const double MishapChance = 0.4;

    // A driver's own mishap is drawn this far from stops and neutral sections, where it would strand the train whatever
    // was advised, and from tunnels, where no sensor could tell which way the train rolls.
    private const double ClearM = 250;

    private enum Place
    {
        OnTheWay,
        AfterLastStop,
        InPlatform,
        BeyondMark,
        AtNeutralSection,
    }

    /// <summary>
    /// It is at danger from before the departure until about when the train is due there, or for up to 90 s more. The
    /// time that is said for its clearing is right, or out by up to 20 s either way, or missing.
    /// </summary>
    public IEnumerable<ScenarioEvent> Draw(CampaignSection section)
    {
        Place place = dice.OneOf([Place.OnTheWay, Place.OnTheWay, .. Enum.GetValues<Place>()]);
        double signalM = PositionM(place, section);
        double share = (signalM - section.From.PositionM) / (section.To.PositionM - section.From.PositionM);
        bool hasMishap = IsClear(signalM, section) && dice.Chance(MishapChance);
        double longerS = hasMishap ? dice.Between(60, 90) : dice.Between(-15, 20);
        double dangerS = section.DepartureS - 1;
        double clearsS = Math.Round(
            Math.Max(double.Lerp(section.DepartureS, section.DueS, share) + longerS, dangerS + 1)
        );
        double? saidS = hasMishap ? null : dice.OneOf<double?>([clearsS, clearsS + dice.Whole(-20, 20), null]);
        var danger = new
        {
            id = $"danger-{section.Index}",
            type = "authority",
            end_m = signalM,
            clears_at = saidS is { } timeS ? TimeText.Write(section.ZeroS + timeS) : null,
        };
        var clear = new
        {
            id = $"clear-{section.Index}",
            type = "authority",
            end_m = (double?)null,
        };
        yield return CampaignSection.Command(danger) with
        {
            AtS = dangerS,
        };
        yield return CampaignSection.Command(clear) with
        {
            AtS = clearsS,
        };
        if (hasMishap)
        {
            double nearM = section.EndM - Math.Abs(section.To.PositionM - signalM) - ClearM / 2;
            yield return new ScenarioEvent(
                dice.OneOf([Happening.RollBack, Happening.Overrun]),
                nearM,
                dangerS,
                ForS: 90,
                By: dice.Between(3, 30)
            );
        }
    }

    private double PositionM(Place place, CampaignSection section)
    {
        Extent[] neutral = [.. track.NeutralSections.Where(each => IsWithin(each.FromM, section, clearM: 0))];
        double positionM = place switch
        {
            Place.AfterLastStop => section.From.PositionM + section.Sign * dice.Whole(5, 150),
            Place.InPlatform => section.To.PositionM - section.Sign * dice.Whole(1, 60),
            Place.BeyondMark => section.To.PositionM + section.Sign * dice.Whole(0, 40),
            Place.AtNeutralSection when neutral is [var first, ..] => dice.Between(first.FromM - 30, first.ToM + 30),
            _ => section.PositionM(dice.Between(0.1, 0.95)),
        };
        return Math.Round(positionM);
    }

    private bool IsClear(double signalM, CampaignSection section) =>
        IsWithin(signalM, section, ClearM)
        && track
            .NeutralSections.Concat(track.Tunnels.Select(tunnel => new Extent(tunnel.FromM, tunnel.ToM)))
            .All(each => signalM < each.FromM - ClearM || signalM > each.ToM + ClearM);

    private static bool IsWithin(double positionM, CampaignSection section, double clearM) =>
        section.Sign * (positionM - section.From.PositionM) > clearM
        && section.Sign * (section.To.PositionM - positionM) > clearM;
}
