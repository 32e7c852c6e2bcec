using System.Diagnostics;

namespace AtoAdvisor.HilSim;

/// <summary>Waits until the wall clock has caught up with the simulated one.</summary>
internal sealed class Pacer(CancellationToken cancellation)
{
    private (double? Speed, long Stamp, double TimeS) _since;

    /// <param name="speed">Simulated seconds for each real one. It may change, and null does not wait.</param>
    public void WaitFor(double timeS, double? speed)
    {
        cancellation.ThrowIfCancellationRequested();
        if (speed != _since.Speed)
        {
            _since = (speed, Stopwatch.GetTimestamp(), timeS);
        }

        TimeSpan due = TimeSpan.FromSeconds((timeS - _since.TimeS) / speed ?? 0);
        TimeSpan ahead = due - Stopwatch.GetElapsedTime(_since.Stamp);
        if (ahead > TimeSpan.Zero)
        {
            cancellation.WaitHandle.WaitOne(ahead);
        }
    }
}
