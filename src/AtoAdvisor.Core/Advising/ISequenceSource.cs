using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising;

/// <summary>Instructions for the last request, or why there are none.</summary>
/// <param name="IsBest">No other rung is preferred to this one.</param>
/// <param name="IsFinal">Nothing more will come for this request.</param>
public sealed record SequenceOffer(Sequence? Sequence, bool IsBest = true, bool IsFinal = true)
{
    /// <summary>In an offer that is not final, it says why the first answer will take a while.</summary>
    public string? Refusal { get; init; }
}

/// <summary>Where an advisor gets its instructions. It is its only contact with anything that takes time.</summary>
public interface ISequenceSource
{
    /// <summary>Replaces any earlier request.</summary>
    void Request(SequenceRequest request);

    /// <summary>Called at most once for each sample. Null means nothing new yet.</summary>
    SequenceOffer? Take();
}

/// <summary>Makes instructions of each plan as it is taken, on the caller's thread.</summary>
internal sealed class InstructedPlans(IPlanSource plans) : ISequenceSource
{
    private SequenceRequest? _request;

    public void Request(SequenceRequest request)
    {
        _request = request;
        plans.Request(request.Problem);
    }

    public SequenceOffer? Take()
    {
        if (_request is null || plans.Take() is not { } offer)
        {
            return null;
        }

        Sequence? sequence = offer.Result.Plan is Plan curve ? _request.Instruct(curve) : null;
        return new SequenceOffer(sequence, offer.IsBest, offer.IsFinal) { Refusal = offer.Result.Refusal?.Reason };
    }
}
