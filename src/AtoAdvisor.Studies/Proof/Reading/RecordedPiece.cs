using AtoAdvisor.Core.Model;
using AtoAdvisor.Studies.Analysis.Learning;
using AtoAdvisor.Studies.Analysis.Recorded;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>The way from one stand to the next. Energies are net, and without auxiliaries.</summary>
/// <param name="Modelled">The train of the file, with the mass that was known when the journal began.</param>
/// <param name="ModelledJ">What that train needs for the recorded speeds.</param>
internal sealed record RecordedPiece(
    double StartM,
    double EndM,
    double StartS,
    double EndS,
    Train Modelled,
    double ModelledJ
)
{
    /// <summary>Null without a sound meter.</summary>
    public double? MeteredJ { get; init; }

    /// <summary>As it was learned by the end of the piece.</summary>
    public double MassKg { get; init; }

    /// <summary>Null if the train ran in too slowly to tell.</summary>
    public FinalBraking? Braking { get; init; }

    /// <summary>Null unless the meter has proved itself under power.</summary>
    public WeighedRun? Balances { get; init; }

    /// <summary>The temporary ones that the advice knew of.</summary>
    public IReadOnlyList<Restriction> Restrictions { get; init; } = [];

    /// <summary>The position was missing for a while, so a halt may have gone unseen.</summary>
    public bool HasGap { get; init; }

    public int Sign => EndM < StartM ? -1 : 1;

    public double RunningS => EndS - StartS;

    public double LengthM => Math.Abs(EndM - StartM);
}

/// <summary>A run from stop to stop, as a journal has it. It is filled in while it is read.</summary>
internal sealed class JournalledRun(string from)
{
    public string From => from;

    public string To { get; set; } = "";

    public List<RecordedPiece> Pieces { get; } = [];

    public string? Driver { get; set; }

    /// <summary>The stop that the advice last led to, and when the train was due there.</summary>
    public (string? Stop, double? DueS) Heading { get; set; }

    /// <summary>In motion, or without a position. The times below are parts of it.</summary>
    public double MovingS { get; set; }

    public double DarkS { get; set; }

    public double AdvisedS { get; set; }

    public double FollowedS { get; set; }

    public bool IsDark => DarkS > MovingS / 2;

    /// <summary>The display was switched on the way.</summary>
    public bool IsMixed => DarkS > 0 && DarkS < MovingS;
}
