namespace AtoAdvisor.Onboard.Display;

/// <summary>What a demo adds to the driver's page. A service on a train has none.</summary>
public interface IDemoDesk
{
    /// <summary>
    /// Has the desk send its state as JSON: at once, and at each change. It replaces any earlier listener.
    /// </summary>
    void ShowOn(Action<byte[]> pages);

    /// <summary>A page has begun to follow the events, or has ceased to.</summary>
    void NoteWatcher(bool hasCome);

    /// <param name="request">As the page sent it.</param>
    /// <returns>Whether it was understood.</returns>
    bool Take(byte[] request);
}
