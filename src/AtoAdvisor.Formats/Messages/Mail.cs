using AtoAdvisor.Core.Advising;

namespace AtoAdvisor.Formats.Messages;

/// <summary>An order as it has come in: a command, or a fleet's list.</summary>
/// <param name="Fleet">Null for a command.</param>
public sealed record Mail(byte[] Payload, string? Fleet = null)
{
    /// <summary>The command, or else the answer that refuses it.</summary>
    public (Command? Command, Answer? Refusal) Read(AdvisorSetup setup) =>
        Fleet is null ? CommandMessage.Read(Payload, setup.Track, setup.Zone) : FleetMessage.Read(Payload, Fleet);
}
