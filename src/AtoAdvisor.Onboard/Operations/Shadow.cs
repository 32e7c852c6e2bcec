using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Onboard.Operations;

public enum ShadowMode
{
    Off,
    On,

    /// <summary>Dark on every second day.</summary>
    Alternate,
}

/// <summary>When a vehicle's display is dark for a trial, and what is published then.</summary>
public static class Shadow
{
    private const string Reason = "Shadow mode: the advice is recorded for a trial, and not shown.";

    /// <summary>By the sum of its signs, which halves a fleet about evenly whether its ids go up by 1, 2 or 10.</summary>
    public static bool IsDarkDay(string trainId, DateOnly day) =>
        int.IsEvenInteger(trainId.Sum(sign => sign) + day.DayNumber);

    /// <summary>It keeps where the train is, and the cause if there would have been no advice anyway.</summary>
    public static Advice Hide(Advice advice) =>
        Advice.Withdrawn(advice.TimeS, advice.Reason ?? Reason) with
        {
            IsInShadow = true,
            Trip = advice.Trip,
            Motion = advice.Motion,
        };

    /// <summary>A command goes before the setting.</summary>
    internal static bool IsDark(ShadowMode mode, string trainId, Advisor advisor, double nowS) =>
        advisor.Orders.Shadow?.IsOn
        ?? mode switch
        {
            ShadowMode.Alternate => IsDarkDay(trainId, DayOf(advisor, nowS)),
            _ => mode == ShadowMode.On,
        };

    /// <summary>A journey keeps the day on which it began, so that midnight changes nothing on the way.</summary>
    private static DateOnly DayOf(Advisor advisor, double nowS)
    {
        double sinceDepartureS = nowS - advisor.Journey?.DepartureS ?? 0;
        bool isUnderWay = sinceDepartureS is > 0 and < WrittenTime.DayS;
        return DayText.At(isUnderWay ? nowS - sinceDepartureS : nowS, advisor.Setup.Zone);
    }
}
