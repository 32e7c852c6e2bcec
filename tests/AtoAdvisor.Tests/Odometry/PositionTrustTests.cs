using AtoAdvisor.Core;
using AtoAdvisor.Core.Odometry;
using static AtoAdvisor.Core.Odometry.PositionTrust;

namespace AtoAdvisor.Tests.Odometry;

public class PositionTrustTests
{
    private PositionTrust _trust = new Unknown();
    private int _second;
    private double _travelledM;

    private double DoubtM => Assert.IsType<Conflicting>(_trust).DoubtM(Tuning.Usual);

    [Fact]
    public void One_fix_is_only_an_assumption()
    {
        Assert.Equal(1, Read(seconds: 1));
        Assert.IsType<Assumed>(_trust);
    }

    [Fact]
    public void The_trains_own_position_is_confirmed_at_once()
    {
        Assert.Equal(1, Read(seconds: 1, isOwn: true));
        Assert.IsType<Confirmed>(_trust);
    }

    [Fact]
    public void Fixes_that_agree_for_3_s_confirm_an_assumption()
    {
        _trust = Assumed.Unsupported;

        Read(seconds: 3);
        Assert.IsType<Assumed>(_trust);
        Read(seconds: 1);
        Assert.IsType<Confirmed>(_trust);
    }

    [Fact]
    public void An_assumption_is_in_doubt_at_once_and_yields_to_fixes_that_agree_for_3_s()
    {
        _trust = Assumed.Unsupported;

        Assert.Equal(0, Read(seconds: 1, offsetM: 4300));
        Assert.Equal(4300, DoubtM);
        Assert.Equal(0, Read(seconds: 2, offsetM: 4300));
        Assert.Equal(1, Read(seconds: 1, offsetM: 4300));
        Assert.IsType<Confirmed>(_trust);
    }

    [Fact]
    public void Fixes_that_disagree_with_one_another_replace_nothing()
    {
        _trust = Assumed.Unsupported;

        Assert.Equal(0, Enumerable.Range(1, 30).Sum(step => Read(seconds: 1, offsetM: 100 * step)));
    }

    [Fact]
    public void One_wild_fix_raises_no_doubt_of_a_confirmed_position_but_the_second_does()
    {
        Read(seconds: 10);

        Read(seconds: 1, offsetM: -100);
        Assert.Equal(0, DoubtM);
        Read(seconds: 1, offsetM: -100);
        Assert.Equal(100, DoubtM);
    }

    [Fact]
    public void A_conflict_ends_when_the_fixes_come_back()
    {
        Read(seconds: 10);
        Read(seconds: 5, offsetM: 100);

        Assert.Equal(0, Read(seconds: 1));
        Assert.IsType<Confirmed>(_trust);
    }

    [Theory]
    [InlineData(6, 0, 13)]
    [InlineData(600, 0, 60)]
    [InlineData(6, 20, 60)]
    [InlineData(600, 20, 180)]
    public void A_position_holds_out_the_longer_the_better_it_was_confirmed(int confirmedS, double speedMps, int holdsS)
    {
        Read(confirmedS, speedMps: speedMps);

        Assert.Equal(0, Read(holdsS, offsetM: 100));
        Assert.Equal(1, Read(seconds: 1, offsetM: 100));
    }

    [Fact]
    public void A_jump_in_the_trains_own_position_is_taken_after_2_s()
    {
        Read(seconds: 100, speedMps: 20, isOwn: true);

        Assert.Equal(0, Read(seconds: 2, offsetM: 100, isOwn: true, isImpossible: true));
        Assert.Equal(100, DoubtM);
        Assert.Equal(1, Read(seconds: 1, offsetM: 100, isOwn: true));
    }

    [Theory]
    [InlineData(20, 0)]
    [InlineData(0, 500)]
    public void Impossible_fixes_are_dismissed_only_by_a_position_that_was_proven_on_the_move(
        double speedMps,
        double doubtM
    )
    {
        Read(seconds: 100, speedMps: speedMps);

        Read(seconds: 50, offsetM: 500, isImpossible: true);

        Assert.Equal(doubtM, DoubtM);
    }

    [Fact]
    public void A_dismissed_rival_raises_doubt_once_its_offset_moves()
    {
        Read(seconds: 100, speedMps: 20);
        Read(seconds: 5, offsetM: 500, isImpossible: true);

        Read(seconds: 2, offsetM: 540, isImpossible: true);

        Assert.Equal(540, DoubtM);
    }

    [Fact]
    public void A_dismissed_rival_raises_doubt_after_three_minutes_and_is_taken_after_six()
    {
        Read(seconds: 1000, speedMps: 20);

        Assert.Equal(0, Read(seconds: 190, offsetM: 500, isImpossible: true));
        Assert.Equal(500, DoubtM);
        Assert.Equal(1, Read(seconds: 172, offsetM: 500, isImpossible: true));
    }

    [Fact]
    public void With_no_speed_to_reckon_by_even_scattered_fixes_are_taken_after_a_minute()
    {
        Read(seconds: 100, speedMps: 20);
        Read(seconds: 1, offsetM: 100);

        Assert.True(
            Next(
                _trust,
                new PositionEvidence(_second + 61, 900, 14, _travelledM) { IsUnreckoned = true },
                Tuning.Usual
            ).Replaces
        );
    }

    [Fact]
    public void Fixes_that_go_on_drifting_are_taken_after_three_minutes()
    {
        Read(seconds: 100, speedMps: 20);

        int replacedAtS = Enumerable.Range(1, 300).First(second => Read(seconds: 1, offsetM: 50 + 2 * second) > 0);

        Assert.InRange(replacedAtS, 181, 185);
    }

    [Fact]
    public void A_rival_that_falls_silent_is_forgotten_by_a_confirmed_position_but_not_by_an_assumed_one()
    {
        Read(seconds: 10);
        Read(seconds: 3, offsetM: 100);
        Assert.IsType<Confirmed>(Reckoned(_trust, _second + 6, sigmaM: 3, Tuning.Usual));

        _trust = Assumed.Unsupported;
        Read(seconds: 1, offsetM: 100);
        Assert.IsType<Conflicting>(Reckoned(_trust, _second + 6, sigmaM: 3, Tuning.Usual));
    }

    [Fact]
    public void Long_reckoning_leaves_an_assumption_that_must_be_confirmed_anew()
    {
        Read(seconds: 100, speedMps: 20);

        _trust = Reckoned(_trust, _second, sigmaM: 20, Tuning.Usual);
        Assert.IsType<Assumed>(_trust);
        Read(seconds: 2);
        Assert.IsType<Assumed>(_trust);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_position_that_was_lost_with_the_wheel_yields_at_once_to_any_place_within_reach(bool isWithinReach)
    {
        Read(seconds: 100, speedMps: 20);
        _trust = Reckoned(_trust, _second, sigmaM: 50, Tuning.Usual);
        Read(seconds: 3, offsetM: 400);

        PositionEvidence seen = new(_second + 1, 400, 14, _travelledM) { IsWithinUnseenRun = isWithinReach };
        Assert.Equal(isWithinReach, Next(_trust, seen, Tuning.Usual).Replaces);
    }

    [Fact]
    public void Long_reckoning_ends_the_dismissal_of_a_rival()
    {
        Read(seconds: 100, speedMps: 20);
        Read(seconds: 5, offsetM: 500, isImpossible: true);

        _trust = Reckoned(_trust, _second, sigmaM: 20, Tuning.Usual);

        Assert.Equal(500, DoubtM);
    }

    /// <summary>One reading a second.</summary>
    /// <returns>How many replaced the estimate.</returns>
    private int Read(
        int seconds,
        double offsetM = 0,
        double speedMps = 0,
        bool isOwn = false,
        bool isImpossible = false
    )
    {
        int replacements = 0;
        for (int i = 0; i < seconds; i++)
        {
            _travelledM += speedMps;
            PositionEvidence seen = new(++_second, offsetM, ToleranceM: 14, _travelledM)
            {
                Fits = offsetM == 0,
                IsAuthoritative = isOwn,
                IsImpossible = isImpossible,
            };
            (_trust, bool replaces) = Next(_trust, seen, Tuning.Usual);
            replacements += replaces ? 1 : 0;
        }

        return replacements;
    }
}
