using System.Collections.Immutable;

namespace AtoAdvisor.Core.Advising;

/// <summary>The restrictions that every vehicle of a fleet keeps to, beside those that it was sent itself.</summary>
/// <param name="Name">The fleet's. The versions of two fleets say nothing of each other.</param>
public sealed record RestrictionList(string Name, long Version, ImmutableList<RestrictCommand> Entries)
{
    /// <summary>Whether another says the same, wherever its entries have been placed since.</summary>
    public bool SaysSameAs(RestrictionList other) =>
        (Name, Version) == (other.Name, other.Version)
        && Entries.Select(AsGiven).SequenceEqual(other.Entries.Select(AsGiven));

    internal static RestrictCommand AsGiven(RestrictCommand entry) => entry with { Place = null, Remark = null };
}
