using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>Makes a scenario's events happen, and keeps the true line and train in step with the commands that were accepted.</summary>
internal sealed class EventPlayer(
    Scenario scenario,
    SimulatedTrain train,
    Line line,
    IAdvisorLink link,
    Verdict verdict
)
{
    private readonly List<ScenarioEvent> _waiting = [.. scenario.Events];
    private readonly Dictionary<Happening, (double UntilS, double By)> _lasting = [];
    private readonly Dictionary<string, (Restriction Zone, double FromS, double UntilS)> _restrictions = [];
    private double _nowS;
    private double _glitchS;

    /// <summary>A restriction came too close to brake for, so the overspeed that follows is not the advice's.</summary>
    public bool ExcusesOverspeed { get; set; }

    /// <summary>The size of a fault while it lasts, otherwise null.</summary>
    public double? Lasting(Happening what) =>
        _lasting.TryGetValue(what, out var fault) && _nowS < fault.UntilS ? fault.By : null;

    public double TakeClockGlitchS() => Interlocked.Exchange(ref _glitchS, 0);

    public void Add(ScenarioEvent later) => _waiting.Add(later);

    /// <returns>Whether the run is being disturbed in a way that may cost time.</returns>
    public bool Play(double nowS, double departureS)
    {
        _nowS = nowS;
        bool disturbs = false;
        for (
            int i;
            (i = _waiting.FindIndex(next => train.TravelledM >= next.AtM && nowS - departureS >= next.AtS)) >= 0;
            _waiting.RemoveAt(i)
        )
        {
            Begin(_waiting[i]);
            disturbs |= _waiting[i].What == Happening.Command;
        }

        line.Restrictions.Clear();
        foreach ((string id, (Restriction zone, double fromS, double untilS)) in _restrictions)
        {
            _ = nowS >= fromS && nowS < untilS && line.Restrictions.TryAdd(id, zone);
        }

        train.LineTakesRegeneration = Lasting(Happening.NoRegeneration) is null;
        return disturbs
            || (Lasting(Happening.Hold) ?? Lasting(Happening.Ignore) ?? Lasting(Happening.Silence)) is not null;
    }

    private void Begin(ScenarioEvent next)
    {
        _lasting[next.What] = (_nowS + next.ForS, next.By);
        switch (next.What)
        {
            case Happening.Load:
                train.Load = next.By;
                break;
            case Happening.ClockGlitch:
                _glitchS = next.By;
                break;
            case Happening.Garbage:
                byte[] noise = new byte[1500];
                new Random(scenario.Seed).NextBytes(noise);
                link.SendNoise([.. noise, .. "\r\n$PATO,1,2\r\n"u8]);
                break;
            case Happening.Command:
                Order(next.Command!);
                break;
        }
    }

    private void Order(string text)
    {
        if (link.Order(text) is not { Accepted: true } answer)
        {
            Answer? again = link.Order(text);
            verdict.Breaches.Add($"a command is {(again is null ? "not answered" : $"refused: {again.Reason}")}");
            return;
        }

        JsonInput command = JsonInput.Parse(text, "the command");
        ExcusesOverspeed |= answer.Reason is not null;
        switch (command["type"].Text().ToLowerInvariant())
        {
            case "restrict":
                (double oneM, double otherM) = (command["from_m"].Number(), command["to_m"].Number());
                _restrictions[answer.Id] = (
                    new Restriction(
                        Math.Min(oneM, otherM),
                        Math.Max(oneM, otherM),
                        command["speed_kmh"].Number() / 3.6
                    ),
                    Time("valid_from") ?? 0,
                    Time("valid_until") ?? double.PositiveInfinity
                );
                break;
            case "lift":
                _restrictions.Remove(command["restriction"].Text());
                break;
            case "adhesion":
                train.Adhesion = command["factor"].Number();
                break;
        }

        double? Time(string key) =>
            command.Optional(key) is { } time && TimeText.Read(time.Text(), time.Place) is WrittenTime written
                ? written.Nearest(_nowS, scenario.Timetable.Zone)
                : null;
    }
}
