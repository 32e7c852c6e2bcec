namespace AtoAdvisor.HilSim.Drivers;

public enum DriverKind
{
    /// <summary>Follows the advice at once.</summary>
    Ato,

    /// <summary>Follows it after a reaction time, and brakes only when told to.</summary>
    Person,

    /// <summary>A person who now and then overlooks it for a while.</summary>
    Inattentive,

    /// <summary>Never looks at it, and drives at a steady speed.</summary>
    Ignores,

    /// <summary>Follows its instructions as people do, and brakes for stops and limits by eye.</summary>
    Experienced,

    /// <summary>An ATO that tracks the reference speed and its acceleration, and reads nothing else.</summary>
    Tracker,
}

internal static class DriverKinds
{
    public static bool IsMachine(this DriverKind kind) => kind is DriverKind.Ato or DriverKind.Tracker;
}
