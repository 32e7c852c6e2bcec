using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>What a session needs of the vehicle that it runs on.</summary>
public interface ISferaBoard
{
    /// <summary>As the vehicle's own file has it.</summary>
    Train OwnTrain { get; }

    /// <summary>The issue that the advisor has, and its latest advice.</summary>
    (SferaRoute? Route, Advice? Advice) InUse { get; }

    void Send(SferaMessage message);

    /// <summary>A new issue is complete, and is to be stored and driven.</summary>
    void Use(SferaRoute route);

    /// <param name="fault">What keeps the session from its work. Null once nothing does.</param>
    void Report(string? fault);

    /// <summary>A message has changed nothing.</summary>
    void Refuse(string why);
}
