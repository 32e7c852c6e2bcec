namespace AtoAdvisor.HilSim.Drivers;

/// <summary>One way of turning advice into the handling of a train.</summary>
internal interface IAdviceFollower
{
    /// <summary>There is advice that is fresh enough to drive by.</summary>
    bool IsAdvised { get; }

    void Show(SeenAdvice advice);

    /// <summary>The train has arrived, so what was shown on the way holds no longer.</summary>
    void Arrive();

    /// <summary>Takes in what there has been time to react to.</summary>
    void React();

    /// <returns>The wanted acceleration, or null to coast.</returns>
    double? Follow();
}
