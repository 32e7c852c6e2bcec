namespace AtoAdvisor.Core.Advising;

/// <summary>A command that has been judged, and is not in force until <see cref="Advisor.Apply"/>.</summary>
public sealed class Decision
{
    internal Decision(Command command, Answer answer, Orders? orders = null)
    {
        Command = command;
        Answer = answer;
        Orders = orders;
    }

    public Command Command { get; }

    public Answer Answer { get; }

    /// <summary>What must be stored before it is applied and answered. Null for a refusal or a repeat.</summary>
    public Orders? Orders { get; }
}
