using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.HilSim.Sfera;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>Makes a scenario's events happen. A command changes the truth whatever the advisor answers.</summary>
internal sealed class EventPlayer(Truth truth, SimulatedSensors sensors, IAdvisorLink? link, Judge judge)
{
    private const int GarbageBytes = 1500;
    private readonly List<ScenarioEvent> _waiting = [.. truth.Scenario.Events];
    private readonly HashSet<string> _commandIds = [];

    public void Play()
    {
        SimulatedTrain train = truth.Train;
        while (_waiting.FindIndex(IsDue) is >= 0 and int due)
        {
            Begin(_waiting[due]);
            _waiting.RemoveAt(due);
        }

        train.LineTakesRegeneration = !truth.Lasts(Happening.NoRegeneration);
        if (truth.NowS >= truth.DryAgainS)
        {
            train.Physics = train.Physics with { Adhesion = 1 };
            truth.DryAgainS = null;
        }

        var inForce = truth.Restrictions.InForce(truth.NowS);
        if (!inForce.SequenceEqual(train.Physics.Restrictions))
        {
            train.Physics = train.Physics with { Restrictions = inForce };
        }
    }

    /// <summary>Someone else has sent it. It joins the scenario, so that a run for comparison meets it too.</summary>
    public void Overhear(string command)
    {
        Obey(command);
        Scenario scenario = judge.Verdict.Scenario;
        ScenarioEvent sent = new(Happening.Command, AtS: truth.NowS - truth.ZeroS, Command: command);
        judge.Verdict.Scenario = scenario with { Events = [.. scenario.Events, sent] };
    }

    private bool IsDue(ScenarioEvent next) =>
        truth.Train.TravelledM >= next.AtM && truth.NowS - truth.ZeroS >= next.AtS;

    private void Begin(ScenarioEvent next)
    {
        switch (next.What)
        {
            case Happening.Command:
                Send(next.Command!);
                break;
            case Happening.Load:
                truth.Train.Physics = truth.Train.Physics with { Load = next.By };
                break;
            case Happening.ClockGlitch:
                // It lasts for one sample.
                truth.Begin(next with { ForS = sensors.StepS / 2 });
                break;
            case Happening.Garbage:
                byte[] noise = new byte[GarbageBytes];
                new Random(truth.Scenario.Seed).NextBytes(noise);
                link?.SendNoise([.. noise, .. "\r\n$PATO,1,2\r\n"u8]);
                break;
            default:
                truth.Begin(next);
                break;
        }
    }

    private void Send(string text)
    {
        Command? obeyed = Obey(text);
        if (link is SimulatedGround ground && obeyed is not null && SimulatedGround.Carries(obeyed))
        {
            ground.Issue(truth);
        }
        else if (link is not null)
        {
            // As a control centre would, it sends a command again that was not answered.
            judge.NoteAnswer(link.Order(text) ?? link.Order(text));
        }
    }

    /// <returns>Null if it is no command.</returns>
    private Command? Obey(string text)
    {
        Scenario scenario = truth.Scenario;
        Command? command = CommandMessage
            .Read(Encoding.UTF8.GetBytes(text), scenario.Track, scenario.Timetable.Zone)
            .Command;
        if (command is not null && _commandIds.Add(command.Id))
        {
            Apply(command);
            judge.NoteCommand();
        }

        return command;
    }

    private void Apply(Command command)
    {
        switch (command)
        {
            case RestrictCommand restrict:
                truth.Restrictions.Impose(restrict, truth.NowS);
                break;
            case LiftCommand lift:
                truth.Restrictions.Lift(lift.RestrictionId);
                break;
            case AdhesionCommand adhesion:
                truth.Train.Physics = truth.Train.Physics with { Adhesion = adhesion.Factor };
                truth.DryAgainS = adhesion.ValidUntil?.Next(truth.NowS, truth.Scenario.Timetable.Zone);
                break;
            case AuthorityCommand authority:
                truth.Signal = authority.Authority is { } end ? RedSignal.PutToDanger(end.EndM, truth.Train) : null;
                break;
            case RetimeCommand retime:
                truth.Timetable.Retime(retime, truth.NowS, truth.HasLeft);
                break;
            case SkipCommand skip:
                truth.Timetable.Skip(skip);
                break;
            case HoldCommand hold:
                truth.Timetable.Hold(hold, truth.NowS, truth.HasLeft);
                break;
            case TimetableCommand replace:
                truth.Timetable.Replace(replace.Timetable, truth.NowS);
                truth.FaceNextStop();
                break;
        }
    }
}
