using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>Gives the advisor each sequence of a journal at the sample at which it came.</summary>
internal sealed class RecordedSequences : ISequenceSource
{
    public RecordedOffer? Offer { get; set; }

    public void Request(SequenceRequest request) { }

    public SequenceOffer? Take() =>
        Offer is { } offer
            ? new SequenceOffer(offer.Sequence, offer.IsBest, offer.IsFinal) { Refusal = offer.Refusal }
            : null;
}
