using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Planning;

/// <summary>Records which answer of the planners reached the advisor at which sample, for a replay.</summary>
/// <param name="onRequest">Hears each problem before the planners do.</param>
internal sealed class JournalledSequences(ISequenceSource source, Journal journal, Action<PlanningProblem> onRequest)
    : ISequenceSource
{
    private long? _askedAt;

    /// <summary>Null while no answer is awaited.</summary>
    public TimeSpan? SearchingFor => _askedAt is { } at ? Stopwatch.GetElapsedTime(at) : null;

    public void Request(SequenceRequest request)
    {
        _askedAt = Stopwatch.GetTimestamp();
        onRequest(request.Problem);
        source.Request(request);
    }

    public SequenceOffer? Take()
    {
        SequenceOffer? offer = source.Take();
        if (offer is not null)
        {
            _askedAt = offer.IsFinal ? null : _askedAt;
            journal.Append(JournalLines.Offer(offer));
        }

        return offer;
    }
}
