using System.Text;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.Onboard.Display;

namespace AtoAdvisor.Cli.Demo;

internal enum DemoPhase
{
    Running,
    Arrived,

    /// <summary>The page has asked for another run.</summary>
    Restarting,
    Closed,
}

/// <summary>What the demo's page shows of the demo itself, and what it has asked for. Thread-safe.</summary>
/// <param name="chosenPace">Null leaves it to whether anyone is watching.</param>
internal sealed class DemoDesk(bool isDriven, double? chosenPace) : IDemoDesk
{
    public const double WatchedPace = 5;
    public const double UnwatchedPace = 20;
    private readonly Lock _gate = new();
    private double? _chosenPace = chosenPace ?? (isDriven ? 1 : null);
    private DemoPhase _phase;
    private DemoResult? _result;
    private Action<byte[]>? _pages;
    private byte[] _shown = [];

    public Audience Audience { get; } = new();

    /// <summary>Null where an ATO drives.</summary>
    public Controller? Controller { get; } = isDriven ? new Controller() : null;

    public double Pace => _chosenPace ?? (Audience.IsWatching ? WatchedPace : UnwatchedPace);

    public DemoPhase Phase => _phase;

    public void BeginRun() =>
        Change(() =>
        {
            _phase = DemoPhase.Running;
            _result = null;
            Controller?.Position = Regime.Brake;
        });

    public void Show(DemoResult result) => Change(() => _result = result);

    public void Arrive() => Change(() => _phase = _phase == DemoPhase.Running ? DemoPhase.Arrived : _phase);

    public void Close() => Change(() => _phase = DemoPhase.Closed);

    /// <summary>The simulator moves the controller too, when the train arrives.</summary>
    public void Refresh() => Change(() => { });

    public void ShowOn(Action<byte[]> pages) =>
        Change(() =>
        {
            _pages = pages;
            _shown = [];
        });

    public void NoteWatcher(bool hasCome) => Change(() => Audience.Note(hasCome));

    public bool Take(byte[] request)
    {
        try
        {
            Action? change = Read(JsonInput.Parse(Encoding.UTF8.GetString(request), "the request"));
            Change(() => change?.Invoke());
            return change is not null;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private Action? Read(JsonInput request)
    {
        if (request.Optional("pace")?.Number(1, UnwatchedPace) is { } pace)
        {
            return () => _chosenPace = pace;
        }

        if (
            Controller is not null
            && request.Optional("lever")?.Choice("power", "cruise", "coast", "brake") is { } word
        )
        {
            return () => Controller.Position = Enum.Parse<Regime>(word, ignoreCase: true);
        }

        return request.Optional("again")?.Flag() == true ? () => _phase = DemoPhase.Restarting : null;
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            byte[] state = State();
            if (!state.AsSpan().SequenceEqual(_shown))
            {
                _shown = state;
                _pages?.Invoke(state);
            }
        }
    }

    private byte[] State() =>
        JsonOutput.Bytes(json =>
        {
            json.Word("phase", _phase);
            json.WriteNumber("pace", Pace);
            json.WriteBoolean("drives", Controller is not null);
            json.TextIfAny("lever", Controller?.Position.Word());
            if (_result is { } result)
            {
                json.Nested("result", () => result.WriteJson(json));
            }
        });
}
