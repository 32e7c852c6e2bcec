using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>Holds a run's figures against the bounds of its scenario.</summary>
internal static class MissedExpectations
{
    // Whatever a scenario does to the train, advice flickers if most of it is gone before it can be followed.
    private const double UsualBriefShare = 0.5;
    private const int UsualBrief = 3;

    public static List<Finding> Of(Verdict run)
    {
        Expectations expect = run.Scenario.Expect;
        List<Finding> findings = [];
        double offAtEndS = Math.Abs(run.Arrivals.LastOrDefault()?.LateS ?? 0);
        double mostBrief = expect.MostBrief ?? Math.Max(Math.Floor(UsualBriefShare * run.Instructions), UsualBrief);

        Bound(FailureCause.OffTime, run.WorstOffS, expect.MostOffS, $"an arrival is {run.WorstOffS:0.##} s off");
        Bound(FailureCause.OffTime, offAtEndS, expect.MostOffAtEndS, $"the last arrival is {offAtEndS:0.##} s off");
        if (expect.KeepsTimes && run.Arrivals.Find(arrival => arrival.Punctuality == Punctuality.Missed) is { } missed)
        {
            double offS = missed.LateS < 0 ? missed.LateS.Value : Math.Min(missed.LateS ?? 0, missed.AfterSoonestS);
            string text = $"{missed.Stop} is reached {offS:+0.#;-0.#} s off a time that could be kept";
            findings.Add(new Finding(FailureCause.OffTime, text));
        }

        Bound(
            FailureCause.OffTheMark,
            run.WorstStopErrorM,
            expect.MostStopErrorM,
            $"a stop is {run.WorstStopErrorM:0.##} m off the mark"
        );
        Bound(
            FailureCause.Overspeed,
            run.OverspeedKmh,
            expect.MostOverspeedKmh,
            $"the advice leads {run.OverspeedKmh:0.##} km/h over a limit"
        );
        Bound(
            FailureCause.PositionError,
            run.PositionErrorM,
            expect.MostPositionErrorM,
            $"the position is {run.PositionErrorM:0.##} m out"
        );
        Bound(FailureCause.Changes, run.Changes, expect.MostChanges, $"the advice changes {run.Changes} times");
        Bound(
            FailureCause.BriefInstructions,
            run.BriefInstructions,
            mostBrief,
            $"{run.BriefInstructions} of {run.Instructions} instructions are brief"
        );
        Bound(
            FailureCause.Surprises,
            run.Surprises,
            expect.MostSurprises,
            $"{run.Surprises} of {run.Instructions} instructions are surprises"
        );
        if (expect.Withdraws is { } withdraws && withdraws != run.WasWithdrawn)
        {
            findings.Add(new Finding(FailureCause.Withdrawal, $"the advice is {(withdraws ? "never " : "")}withdrawn"));
        }

        return findings;

        void Bound(FailureCause cause, double value, double? most, string text)
        {
            if (value > most)
            {
                findings.Add(new Finding(cause, $"{text}; at most {most} is expected"));
            }
        }
    }
}
