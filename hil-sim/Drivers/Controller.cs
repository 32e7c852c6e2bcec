using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>The handle of a simulated train that a real person drives. Any thread may move it.</summary>
public sealed class Controller
{
    private volatile Regime _position = Regime.Brake;

    public Regime Position
    {
        get => _position;
        set => _position = value;
    }
}
