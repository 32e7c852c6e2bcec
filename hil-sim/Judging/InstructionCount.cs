using AtoAdvisor.HilSim.Drivers;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// Counts what the display asks of a driver while the train runs, and how much of it could be followed.
/// </summary>
internal sealed class InstructionCount(Verdict verdict)
{
    private const double BriefS = 5;
    private const double NoticeS = 3;
    private const double RoundingS = 1e-4;
    private readonly Queue<(Instruction Instruction, double TimeS)> _announced = [];
    private (Instruction Instruction, double SinceS)? _shown;
    private SeenAdvice? _lastChange;

    public void Show(SeenAdvice advice, double nowS)
    {
        if (!advice.IsRunning)
        {
            Clear();
            return;
        }

        while (_announced.TryPeek(out var oldest) && oldest.TimeS < nowS - NoticeS - RoundingS)
        {
            _announced.Dequeue();
        }

        CountInstruction(advice.Instruction, nowS);
        CountChange(advice);
        _announced.Enqueue((advice.Announced, nowS));
    }

    /// <summary>An instruction that a stop or a withdrawal ends is not replaced, and the next is no surprise.</summary>
    public void Clear() => _shown = null;

    private void CountInstruction(Instruction instruction, double nowS)
    {
        if (_shown is { } shown)
        {
            if (instruction.IsSameAs(shown.Instruction))
            {
                return;
            }

            bool wasBrief = nowS - shown.SinceS < BriefS - RoundingS;
            bool wasAnnounced = _announced.All(earlier => earlier.Instruction.IsSameAs(instruction));
            verdict.BriefInstructions += wasBrief ? 1 : 0;
            verdict.Surprises += wasAnnounced ? 0 : 1;
        }

        verdict.Instructions++;
        _shown = (instruction, nowS);
    }

    private void CountChange(SeenAdvice advice)
    {
        bool isSameRegime = advice.Regime == _lastChange?.Regime;
        if (!isSameRegime || (advice.Regime == "cruise" && !advice.Instruction.IsSameAs(_lastChange!.Instruction)))
        {
            verdict.Changes++;
            _lastChange = advice;
        }
    }
}
