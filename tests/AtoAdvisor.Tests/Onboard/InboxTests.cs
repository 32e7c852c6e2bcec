using System.Diagnostics;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Onboard;
using AtoAdvisor.Onboard.Operations;
using Microsoft.Extensions.Logging.Abstractions;

namespace AtoAdvisor.Tests.Onboard;

public class InboxTests
{
    [Theory]
    [InlineData(100.004, 100.5, 0.496)]
    [InlineData(100, 100.5, 0.5)]
    [InlineData(100.004, 103, null)]
    public void A_fix_on_a_sample_that_is_passed_over_joins_the_next_while_it_is_fresh(
        double fixS,
        double nextS,
        double? ageS
    )
    {
        using Health health = new(new QuietLog(NullLogger.Instance));
        using Inbox inbox = new(health);

        inbox.Add(new Sample(100));
        inbox.Add(new Sample(fixS) { Gnss = Railway.FixAt(500) });
        inbox.Add(new Sample(nextS));
        Sample last = Enumerable
            .Range(0, 3)
            .Select(_ => inbox.Take(TimeSpan.Zero, false)?.Sample)
            .OfType<Sample>()
            .Last();

        Assert.Equal(ageS, last.Gnss is { } fix ? Math.Round(fix.AgeS, 3) : null);
    }

    [Fact]
    public void A_simulator_in_lockstep_is_held_to_ten_times_the_clock()
    {
        using Health health = new(new QuietLog(NullLogger.Instance));
        using Inbox inbox = new(health);
        inbox.Add(new Sample(99.9));
        inbox.Take(TimeSpan.Zero, false);
        inbox.Add(new Sample(100));
        long lastAt = Stopwatch.GetTimestamp();

        inbox.HoldBackLockstep(lastAt);

        Assert.True(Stopwatch.GetElapsedTime(lastAt).TotalSeconds > 0.0099);
        Assert.Equal(100, inbox.Take(TimeSpan.Zero, false)?.Sample?.TimeS);
    }

    [Fact]
    public async Task Samples_that_queue_up_are_not_held_back()
    {
        using Health health = new(new QuietLog(NullLogger.Instance));
        using Inbox inbox = new(health);
        inbox.Add(new Sample(100));
        inbox.Add(new Sample(101));
        long inAnHour = Stopwatch.GetTimestamp() + 3600 * Stopwatch.Frequency;

        await Task.Run(() => inbox.HoldBackLockstep(inAnHour), TestContext.Current.CancellationToken)
            .WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken);

        Assert.Equal(100, inbox.Take(TimeSpan.Zero, false)?.Sample?.TimeS);
    }
}
