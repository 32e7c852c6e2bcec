using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Imports.Osm.Reading;

namespace AtoAdvisor.Imports.Osm;

/// <summary>What a way's tags say of its speed limits.</summary>
internal sealed class WayLimits
{
    private const string Key = "maxspeed";
    private const string Conditional = ":conditional";
    private const double WalkKmh = 5;
    private static readonly string[] UsedKeys = [Key, $"{Key}:forward", $"{Key}:backward"];
    private readonly double? _forwardMps;
    private readonly double? _backwardMps;

    public WayLimits(Tags tags)
    {
        _forwardMps = LimitMps(tags, $"{Key}:forward");
        _backwardMps = LimitMps(tags, $"{Key}:backward");
        Remarks =
        [
            .. tags
                .All.Where(tag => tag.Key.StartsWith(Key, StringComparison.Ordinal))
                .Select(tag => RemarkOn(tag.Key, tag.Value))
                .OfType<string>(),
        ];
    }

    /// <summary>One for each tag that is not simply taken at its word.</summary>
    public string[] Remarks { get; }

    /// <param name="isForward">In the way's own direction.</param>
    public double? Mps(bool isForward) => isForward ? _forwardMps : _backwardMps;

    /// <summary>
    /// Nothing here knows the hour or the weather, so a condition is taken to hold if it lowers the limit.
    /// </summary>
    private static double? LimitMps(Tags tags, string directedKey)
    {
        double? usualMps = SpeedsMps(tags[directedKey]).Min() ?? SpeedsMps(tags[Key]).Min();
        double? conditionalMps = SpeedsMps(tags[directedKey + Conditional])
            .Concat(SpeedsMps(tags[Key + Conditional]))
            .Min();
        return conditionalMps < usualMps ? conditionalMps : usualMps;
    }

    /// <summary>Of a list such as "60;45 mph" or "30 @ (22:00-06:00)". A word such as "signals" gives null.</summary>
    private static IEnumerable<double?> SpeedsMps(string? value) =>
        (value?.Split(';') ?? []).Select(part => SpeedMps(part.Split('@')[0].Trim()));

    private static double? SpeedMps(string text)
    {
        if (text == "walk")
        {
            return Units.FromKmh(WalkKmh);
        }

        bool isSpeed = UnitTable.Speed.TryRead(text, DecimalMark.Point, null, out Measure speed) is null;
        double speedMps = isSpeed ? speed.ToSi(UnitTable.Kmh) : 0;
        return Units.ToKmh(speedMps) is >= 1 and <= Limits.SpeedKmh ? speedMps : null;
    }

    private string? RemarkOn(string key, string value)
    {
        string tag = Spelling.Shorten($"{key}={value}");
        if (UsedKeys.Any(used => key == used + Conditional))
        {
            return $"{tag} is taken to hold always where it is under a known limit, and is otherwise left out";
        }

        if (!UsedKeys.Contains(key))
        {
            bool isLower = SpeedsMps(value)
                .Any(speedMps => !(speedMps is null || speedMps >= _forwardMps && speedMps >= _backwardMps));
            return isLower ? $"{tag} is for some trains only, and is left out" : null;
        }

        return SpeedsMps(value).Contains(null) ? $"{tag} is not understood"
            : value.Contains("walk", StringComparison.Ordinal) ? $"{tag} is taken for {WalkKmh} km/h"
            : null;
    }
}
