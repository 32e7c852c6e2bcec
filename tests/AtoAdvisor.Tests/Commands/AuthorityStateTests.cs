using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using static AtoAdvisor.Core.Commands.AuthorityState;

namespace AtoAdvisor.Tests.Commands;

/// <summary>The authority ends at 1000 m. The train is seen once a second, at 20 m/s and to within 1 m.</summary>
public class AuthorityStateTests
{
    private static readonly Orders Red = Orders.None with
    {
        Authority = new AuthorityCommand("a", new Authority(1000)),
    };
    private readonly MovementAuthority _authority = new(Red, passed: null, Tuning.Usual);
    private double _timeS;

    [Theory]
    [InlineData(1002, nameof(Ahead))]
    [InlineData(1004, nameof(Passed))]
    public void It_is_passed_only_beyond_three_sigmas(double toM, string state) =>
        Assert.Equal(state, After(990, toM).GetType().Name);

    [Fact]
    public void It_is_ahead_again_once_the_train_is_back() => Assert.IsType<Ahead>(After(990, 1010, 999));

    [Fact]
    public void It_is_left_behind_by_300_m_of_running()
    {
        Assert.IsType<Passed>(After(Run(990, 1290)));
        Assert.IsType<None>(After(1310));
        Assert.IsType<None>(After(Run(1310, 500)));
    }

    [Fact]
    public void An_estimate_that_jumps_far_beyond_it_does_not_leave_it_behind()
    {
        Assert.IsType<Passed>(After([800, .. Run(1800, 1900)]));
        Assert.IsType<Ahead>(After(920));
    }

    [Fact]
    public void It_holds_again_if_the_estimate_that_left_it_behind_is_taken_back()
    {
        Assert.IsType<None>(After([500, .. Run(1100, 1500)]));
        Assert.IsType<Ahead>(After(900));
        Assert.Equal(Red.Authority, _authority.Amend(Orders.None).Authority);
    }

    private static double[] Run(int fromM, int toM) =>
        [
            .. Enumerable
                .Range(0, Math.Abs(toM - fromM) / 20 + 1)
                .Select(step => fromM + 20.0 * step * Math.Sign(toM - fromM)),
        ];

    private AuthorityState After(params double[] positionsM)
    {
        foreach (double positionM in positionsM)
        {
            _authority.Follow(
                new Motion(++_timeS, positionM, 1, 20, 0.1, 0, Direction.Along, false, null),
                Direction.Along
            );
        }

        return _authority.State;
    }
}
