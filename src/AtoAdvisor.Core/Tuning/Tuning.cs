namespace AtoAdvisor.Core;

/// <summary>
/// Every threshold of the advisor, each with its unit and its reason. The other files here hold its parts.
/// </summary>
internal sealed partial record Tuning
{
    public static Tuning Usual { get; } = new();
}
