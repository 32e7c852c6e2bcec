using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Cli.Reports.Savings;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Cli.Reports.Proof;

internal enum EnergyBasis
{
    Metered,
    Modelled,
    Mixed,
}

/// <summary>What a trial has shown, and what it has not, in words and figures for someone who did not run it.</summary>
internal sealed class ProofWording(ProofFindings found, Worth worth)
{
    private const double DaysAYear = 365;

    // With less of the runs than this on days, or on vehicles, that had both kinds, the trial is lopsided.
    private const double BalancedShare = 0.5;

    public Worth Worth => worth;

    /// <summary>Null if no run has an energy.</summary>
    public EnergyBasis? Basis =>
        (Metered, Valued) switch
        {
            (_, 0) => null,
            (0, _) => EnergyBasis.Modelled,
            _ => Metered == Valued ? EnergyBasis.Metered : EnergyBasis.Mixed,
        };

    /// <summary>By the lit runs. Null unless a saving or a loss is shown.</summary>
    public double? SavedKwh => ShownKwh(Whole.Saving);

    public string Verdict =>
        Whole.Saving switch
        {
            null => $"No saving can be given: {WhyNoSaving}",
            { Evidence: Evidence.Saving } saving =>
                $"The advice saved {Percent(saving.Share)}% of the traction energy, {Interval(saving)}.",
            { Evidence: Evidence.Loss } loss =>
                $"The advice cost {Percent(-loss.Share)}% more traction energy. As a saving it is {Interval(loss)}.",
            { Evidence: Evidence.NoDifference } none => $"No saving is shown. Any that there is lies {Interval(none)}.",
            var thin => Thin(thin),
        };

    private RunGroup Whole => found.Whole;

    private int Metered => Whole.Dark.MeteredRuns + Whole.Lit.MeteredRuns;

    private int Valued => Whole.Dark.ValuedRuns + Whole.Lit.ValuedRuns;

    private string WhyNoSaving =>
        Whole switch
        {
            { Runs: 0 } => "the journals hold no run from stop to stop in this period.",
            { Dark.Runs: 0 } => "no run was in the dark. "
                + $"About {Plural.Of(Whole.RunsNeeded!.Value, "more run")} in shadow mode would make a trial of it.",
            { Lit.Runs: 0 } => $"no run was lit. About {Plural.Of(Whole.RunsNeeded!.Value, "more run")} "
                + "with the advice shown would make a trial of it.",
            _ => "no section has dark and lit runs that can be compared, "
                + "or those that it has need no energy. More runs are needed.",
        };

    public static double? ShownKwh(SavingEstimate? saving) =>
        saving is { Evidence: Evidence.Saving or Evidence.Loss } ? Units.ToKwh(saving.Share * saving.UnadvisedJ) : null;

    /// <summary>None unless a saving or a loss is shown.</summary>
    public Figure[] Savings()
    {
        if (SavedKwh is not { } savedKwh)
        {
            return [];
        }

        SavingEstimate saving = Whole.Saving!;
        Tone tone = savedKwh < 0 ? Tone.Bad : Tone.Good;
        string outcome = savedKwh < 0 ? "Lost" : "Saved";
        double yearKwh = Units.ToKwh(saving.Share * (saving.UnadvisedJ + saving.DarkJ)) * DaysAYear / found.Days.Count;
        return
        [
            new($"{outcome} by the lit runs", Amount(savedKwh), tone),
            new($"{outcome} in a year of such days, all lit", Amount(yearKwh), tone),
        ];
    }

    public Figure[] Service() =>
        [
            ("Runs, dark and lit", $"{Whole.Dark.Runs:N0} and {Whole.Lit.Runs:N0}"),
            (
                $"Within {RunTally.PunctualS} s, dark and lit",
                $"{Share(Whole.Dark.PunctualShare)} and {Share(Whole.Lit.PunctualShare)}"
            ),
            ("Mean delay, dark and lit", $"{Seconds(Whole.Dark.MeanDelayS)} and {Seconds(Whole.Lit.MeanDelayS)}"),
            ("Time with advice", Share(Whole.Lit.AdvisedShare)),
            ("Followed, dark and lit", $"{Share(Whole.Dark.FollowedShare)} and {Share(Whole.Lit.FollowedShare)}"),
        ];

    /// <summary>What weakens the result.</summary>
    public IEnumerable<string> Cautions()
    {
        if (Basis == EnergyBasis.Modelled)
        {
            yield return "No run had a sound meter, so the energy is modelled from the recorded speeds.";
        }
        else if (Basis == EnergyBasis.Mixed)
        {
            yield return $"Of {Valued:N0} runs, {Valued - Metered:N0} had no sound meter. "
                + "Their energy is modelled from their speeds, and is compared only with that of others like them.";
        }

        if (found.HasEditedLines)
        {
            yield return "A track or a train was changed during the trial. "
                + "The runs before and after that are not compared with each other.";
        }

        if (Whole.Saving is not null && IsLopsided(found.Days.Values))
        {
            yield return "Most days were all dark or all lit. "
                + "The interval does not allow for weather or traffic that the whole fleet shared.";
        }

        if (Whole.Saving is not null && IsLopsided(found.Vehicles.Values))
        {
            yield return "Most vehicles were always dark or always lit. "
                + "The interval does not allow for lasting differences between them.";
        }
    }

    /// <summary>What was counted, and what was not.</summary>
    public IEnumerable<string> Counts()
    {
        yield return $"{Plural.Of(found.Files, "journal file")} held {Whole.Runs:N0} runs from stop to stop, "
            + $"and {found.IncompleteRuns:N0} more whose beginning or end is missing.";
        if (Whole.Saving is not { } saving)
        {
            yield break;
        }

        int compared = saving.DarkRuns + saving.LitRuns;
        yield return $"The saving rests on {compared:N0} runs, from {saving.DarkDays} dark and {saving.LitDays} lit vehicle days."
            + (
                compared < Whole.Runs
                    ? " The others have a gap, were partly dark, or have no run of the other kind to be compared with."
                    : ""
            );
        if (saving.PlainShare is { } plain)
        {
            yield return $"A plain comparison of the same runs would give {Percent(plain)}%. "
                + "It takes other loads and running times for a saving or a loss.";
        }
    }

    private static string Thin(SavingEstimate saving)
    {
        string days = saving.LacksDays
            ? $", with at least {SavingEstimate.WantedDays} vehicle days dark and as many lit"
            : "";
        string soFar = saving.HasInterval ? $" So far it lies {Interval(saving)}." : "";
        return "The evidence is too thin to claim a saving. "
            + $"It takes about {Plural.Of(saving.RunsNeeded, "more run")}{days}.{soFar}";
    }

    private static string Percent(double share) => ProofTables.Percent(share, 1);

    private static string Share(double? share) => share is null ? "-" : $"{ProofTables.Percent(share)}%";

    private static string Seconds(double? timeS) => timeS is null ? "-" : $"{SavingTables.Cell(timeS, 0)} s";

    private static string Interval(SavingEstimate saving) =>
        $"between {Percent(saving.LowShare)} and {Percent(saving.HighShare)}% with 95% confidence";

    private bool IsLopsided(IEnumerable<RunGroup> groups) =>
        groups.Where(group => group is { Dark.Runs: > 0, Lit.Runs: > 0 }).Sum(group => group.Runs)
        < BalancedShare * Whole.Runs;

    private string Amount(double signedKwh)
    {
        double kwh = Math.Abs(signedKwh);
        string money = worth.Price is { } price ? $" · {kwh * price:N0} in money" : "";
        string co2 = worth.Co2KgPerKwh is { } factor ? $" · {SavingTables.Co2(kwh * factor)} CO₂" : "";
        return $"{kwh:N0} kWh{money}{co2}";
    }
}
