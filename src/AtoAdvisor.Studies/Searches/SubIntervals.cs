using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Studies.Searches;

internal enum SlopeKind
{
    Mild,

    /// <summary>The train slows even at full power.</summary>
    SteepUp,

    /// <summary>The train gains speed even when it coasts.</summary>
    SteepDown,
}

/// <summary>A run of a mesh's cells that is driven as power, cruise, coast and brake, in that order.</summary>
/// <param name="TopMps">The highest speed that the train can have in it.</param>
/// <param name="ClimbEnd">
/// The node after its last steep climb, or its first node: coasting before it would stall a slow train.
/// </param>
internal readonly record struct SubInterval(int FirstNode, int LastNode, int ClimbEnd, double TopMps);

internal static class SubIntervals
{
    /// <summary>
    /// A sub-interval ends with a steep descent, at a stop, and where the braking for a lower limit ends.
    /// </summary>
    public static List<SubInterval> Divide(Grid mesh, Dynamics dynamics, int firstNode, int lastNode, double paceMps)
    {
        ReadOnlySpan<Node> nodes = mesh.Nodes;
        List<SubInterval> found = [];
        double top = 0;
        for (int cell = firstNode, first = firstNode, climbEnd = firstNode; cell < lastNode; cell++)
        {
            SlopeKind kind = Classify(nodes[cell], dynamics, paceMps);
            (top, climbEnd) = (Math.Max(top, nodes[cell + 1].Fastest), kind == SlopeKind.SteepUp ? cell + 1 : climbEnd);
            bool endsBraking =
                nodes[cell + 1].Limit < nodes[cell].Limit && nodes[cell + 1].Fastest < nodes[cell].Fastest;
            bool endsDescent =
                kind == SlopeKind.SteepDown
                && cell + 1 < lastNode
                && Classify(nodes[cell + 1], dynamics, paceMps) != SlopeKind.SteepDown;

            // What follows a descent is no choice of its own if the train must brake through all of it.
            if (
                nodes[cell + 1].IsStop
                || endsBraking
                || (endsDescent && nodes[cell + 2].Fastest >= 0.98 * nodes[cell + 1].Fastest)
            )
            {
                found.Add(
                    new SubInterval(first, cell + 1, climbEnd, Dynamics.Speed(Math.Max(top, nodes[first].Fastest)))
                );
                (first, climbEnd, top) = (cell + 1, cell + 1, 0);
            }
        }

        return found;
    }

    public static SlopeKind Classify(in Node node, Dynamics dynamics, double paceMps) =>
        dynamics.Resistance(paceMps, node.Terrain) < 0 ? SlopeKind.SteepDown
        : node.Terrain.Powered && dynamics.Acceleration(Effort.Power, paceMps, node.Terrain) < 0 ? SlopeKind.SteepUp
        : SlopeKind.Mild;
}
