using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>
/// Finds stops whose coordinates must be wrong: no course leads to them, they lie far from their neighbours, and no
/// train could get there in the trip's times.
/// </summary>
internal sealed class MisplacedStops(RailwayKind kind, Action<string> note)
{
    /// <summary>A stop is out of the way if its runs are so many times as long as they would be without it.</summary>
    private const double FarTimes = 3;
    private const double LeastDetourM = 1000;

    /// <param name="onCourse">Where each call lies on a shape or a route. Null for one that does not.</param>
    public List<GtfsCall> Mend(IReadOnlyList<GtfsCall> given, IReadOnlyList<Projection?> onCourse)
    {
        List<GtfsCall> calls = [.. given];
        int[] suspects = [.. Enumerable.Range(1, calls.Count - 2).Where(call => onCourse[call] is null)];

        // The worst comes first, since it makes its neighbours look out of the way too.
        foreach (int call in suspects.OrderByDescending(call => DetourM(given, call)))
        {
            calls[call] = IsOutOfTheWay(calls, call)
                ? Mended(calls[call - 1], calls[call], calls[call + 1])
                : calls[call];
        }

        if (onCourse[^1] is null && IsFarEnd(calls, calls.Count - 2))
        {
            LeaveOut(calls, calls.Count - 1);
        }

        if (onCourse[0] is null && IsFarEnd(calls, run: 0))
        {
            LeaveOut(calls, 0);
        }

        return calls;
    }

    private static double ApartM(GtfsCall one, GtfsCall other) => one.Stop.Point.To(other.Stop.Point).LengthM;

    private static double DetourM(IReadOnlyList<GtfsCall> calls, int call) =>
        calls[call].Stop.Point.DetourM(calls[call - 1].Stop.Point, calls[call + 1].Stop.Point);

    private static bool IsOutOfTheWay(List<GtfsCall> calls, int call) =>
        DetourM(calls, call) > Math.Max((FarTimes - 1) * ApartM(calls[call - 1], calls[call + 1]), LeastDetourM);

    private static int? RunningS(GtfsCall from, GtfsCall to) =>
        (to.ArrivalS ?? to.DepartureS) - (from.DepartureS ?? from.ArrivalS) is >= 0 and int timeS ? timeS : null;

    /// <summary>
    /// How far a call is on the way between two others: by the feed's distances, or else by its times.
    /// </summary>
    private static double ShareOfTheWay(GtfsCall before, GtfsCall call, GtfsCall after)
    {
        double?[] shares =
        [
            (call.Distance - before.Distance) / (after.Distance - before.Distance),
            (double?)RunningS(before, call) / (RunningS(before, call) + RunningS(call, after)),
        ];
        return shares.FirstOrDefault(share => share is > 0 and < 1) ?? 0.5;
    }

    private GtfsCall Mended(GtfsCall before, GtfsCall call, GtfsCall after)
    {
        double runM = ApartM(before, call) + ApartM(call, after);
        string fault = $"{Spelling.Shorten(call.Stop.Name)} lies {ApartM(before, call) / 1000:0.0} km out of the way";
        if (RunningS(before, after) is not { } timeS || kind.CanRun(runM, timeS))
        {
            note($"{fault}. Unless the train reverses there, its coordinates are wrong.");
            return call with { IsDoubtful = true };
        }

        note($"{fault}, which the times do not allow. It is put between its neighbours, and its position is a guess.");
        GeoPoint guessed = before.Stop.Point.Towards(after.Stop.Point, ShareOfTheWay(before, call, after));
        return call with { Stop = call.Stop with { Point = guessed }, IsDoubtful = true };
    }

    /// <param name="run">The first or the last, by the call at which it begins.</param>
    private bool IsFarEnd(List<GtfsCall> calls, int run)
    {
        double[] runsM = [.. calls.Zip(calls.Skip(1), ApartM)];
        bool isFar = runsM.Length > 1 && runsM[run] > FarTimes * runsM.Where((_, other) => other != run).Max();
        return isFar && RunningS(calls[run], calls[run + 1]) is { } timeS && !kind.CanRun(runsM[run], timeS);
    }

    private void LeaveOut(List<GtfsCall> calls, int end)
    {
        double awayM = ApartM(calls[end], calls[end == 0 ? 1 : end - 1]);
        note(
            $"{Spelling.Shorten(calls[end].Stop.Name)} lies {awayM / 1000:0.0} km from the rest of the trip, "
                + "which the times do not allow. It is left out."
        );
        calls.RemoveAt(end);
    }
}
