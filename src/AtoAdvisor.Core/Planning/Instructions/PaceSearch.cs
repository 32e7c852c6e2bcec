namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// Looks for the pace at which a leg takes its time. The time falls with the pace in steps and plateaus, so the search
/// strides out to a bracket and then narrows it, on a logarithmic scale.
/// </summary>
internal sealed class PaceSearch(double firstMps, double slowestMps, double fastestMps)
{
    // The running time changes by about one part in so many of the pace.
    private const double Stiffness = 9;
    private const double ShortestStride = 0.1;
    private const double LongestStride = 1;

    // A guess keeps this share of the bracket clear at either end.
    private const double Clearance = 0.2;

    // Between paces that are this close the time only jumps, and fitting must do the rest.
    private const double NarrowestBracket = 0.06;
    private (double Log, double LateShare)? _slow;
    private (double Log, double LateShare)? _fast;
    private int _strides;

    public double NextMps { get; private set; } = Math.Clamp(firstMps, slowestMps, Math.Max(fastestMps, slowestMps));

    public bool IsDone { get; private set; }

    /// <summary>The time cannot be kept at any pace.</summary>
    public bool IsAtBound { get; private set; }

    /// <param name="lateShare">How much longer than wanted the leg took at <see cref="NextMps"/>.</param>
    public void Report(double lateShare, double nearShare)
    {
        bool isLate = !(lateShare <= 0);
        IsAtBound = isLate ? NextMps >= fastestMps : NextMps <= slowestMps;
        IsDone = IsAtBound || Math.Abs(lateShare) < nearShare;
        if (IsDone)
        {
            return;
        }

        double log = Math.Log(NextMps);
        double share = double.IsFinite(lateShare) ? lateShare : 1;
        if (isLate)
        {
            _slow = (log, share);
        }
        else
        {
            _fast = (log, share);
        }

        if (_slow is { } slow && _fast is { } fast)
        {
            IsDone = fast.Log - slow.Log < NarrowestBracket;
            double between = slow.LateShare / (slow.LateShare - fast.LateShare);
            NextMps = Math.Exp(double.Lerp(slow.Log, fast.Log, Math.Clamp(between, Clearance, 1 - Clearance)));
            return;
        }

        double stride = Math.Clamp(Stiffness * Math.Abs(share), ShortestStride, LongestStride) * ++_strides;
        NextMps = Math.Max(Math.Min(Math.Exp(log + Math.Sign(share) * stride), fastestMps), slowestMps);
    }
}
