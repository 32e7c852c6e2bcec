using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Planning;

/// <summary>
/// Gets instructions within the budget whatever becomes of any one rung. Each has its own thread, and starts when those
/// before it have ended or had their slice of time. A rung is skipped if one at least as good has answered already.
/// The advisor is never kept waiting.
/// </summary>
internal sealed class PlannerLadder : ISequenceSource, IDisposable
{
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(1);
    private readonly IReadOnlyList<Rung> _rungs;
    private readonly TimeSpan _budget;
    private readonly Health _health;
    private readonly object _gate = new();
    private readonly long?[] _busySince;
    private Round? _round;
    private bool _isStopped;

    public PlannerLadder(IReadOnlyList<Rung> rungs, TimeSpan budget, Health health)
    {
        _rungs = rungs;
        _budget = budget;
        _health = health;
        _busySince = new long?[rungs.Count];
        foreach (int rung in All)
        {
            new Thread(() => Work(rung)) { IsBackground = true, Name = $"plan {rungs[rung].Name}" }.Start();
        }
    }

    private IEnumerable<int> All => Enumerable.Range(0, _rungs.Count);

    public void Request(SequenceRequest request)
    {
        lock (_gate)
        {
            _round?.Cancellation.Cancel();
            _round = new Round(request, _rungs.Count) { Delay = _rungs[0].FindDelay(request.Problem) };
            _round.Cancellation.CancelAfter(_budget);
            foreach (int rung in All.Where(IsStuck))
            {
                Drop(_round, rung, "it is still busy with an earlier problem.");
            }

            Monitor.PulseAll(_gate);
        }
    }

    public SequenceOffer? Take()
    {
        lock (_gate)
        {
            if (_round is not { IsClosed: false } round)
            {
                return null;
            }

            foreach (int rung in All.Where(rung => round.Age >= _budget && IsAwaited(rung, round)))
            {
                Drop(round, rung, "it overran the budget.");
            }

            round.IsClosed = !All.Any(rung => IsAwaited(rung, round));
            return round.IsClosed ? Close(round) : TakeInterim(round);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isStopped = true;
            _round?.Cancellation.Cancel();
            Monitor.PulseAll(_gate);
        }
    }

    private static SequenceOffer? TakeInterim(Round round)
    {
        SequenceOffer? offer = null;
        if (round.Best != round.Offered)
        {
            offer = new SequenceOffer(round.Best, IsBest: false, IsFinal: false);
        }
        else if (round.Delay is { } delay)
        {
            offer = new SequenceOffer(Sequence: null, IsBest: false, IsFinal: false) { Refusal = delay };
        }

        round.Offered = round.Best;
        round.Delay = null;
        return offer;
    }

    private SequenceOffer Close(Round round)
    {
        if (round.Best is null)
        {
            string refusal = round.Refusal?.Reason ?? "No planner gave a valid plan in time.";
            return new SequenceOffer(Sequence: null, IsBest: false) { Refusal = refusal };
        }

        bool isBest = !All.Any(rung => Improves(rung, round));
        _health.Count("fallbacks", isBest ? 0 : 1);
        return new SequenceOffer(round.Best, isBest);
    }

    private bool IsStuck(int rung) => _busySince[rung] is { } since && Stopwatch.GetElapsedTime(since) > _budget;

    private bool Improves(int rung, Round round) => round.Best is null || _rungs[rung].Rank < round.BestRank;

    private bool IsAwaited(int rung, Round round) => !round.IsOver[rung] && Improves(rung, round);

    private void Drop(Round round, int rung, string why)
    {
        round.IsOver[rung] = true;
        _health.Dropped(_rungs[rung].Name, why);
    }

    private void Work(int rung)
    {
        ThreadNiceness.YieldToAdvice();
        while (AwaitTurn(rung) is { } round)
        {
            long began = Stopwatch.GetTimestamp();
            RungResult result = _rungs[rung].Climb(round.Request, round.Cancellation.Token);
            lock (_gate)
            {
                _busySince[rung] = null;
                if (round == _round && !round.IsOver[rung] && !_isStopped)
                {
                    Record(round, rung, result, Stopwatch.GetElapsedTime(began));
                }

                Monitor.PulseAll(_gate);
            }
        }
    }

    private Round? AwaitTurn(int rung)
    {
        lock (_gate)
        {
            while (!_isStopped)
            {
                if (_round is not { IsClosed: false } round || !IsAwaited(rung, round))
                {
                    Monitor.Wait(_gate);
                    continue;
                }

                TimeSpan untilTurn = rung * Slice - round.Age;
                if (untilTurn > TimeSpan.Zero && All.Take(rung).Any(before => IsAwaited(before, round)))
                {
                    Monitor.Wait(_gate, untilTurn + Tick);
                    continue;
                }

                _busySince[rung] = Stopwatch.GetTimestamp();
                return round;
            }

            return null;
        }
    }

    private void Record(Round round, int rung, RungResult result, TimeSpan took)
    {
        round.IsOver[rung] = true;
        if (result.Refusal is { Kind: RefusalKind.Invalid } fault)
        {
            _health.Dropped(_rungs[rung].Name, fault.Reason);
        }
        else if (result.Refusal is { } refusal)
        {
            round.Refusal = refusal.Kind == RefusalKind.Impossible ? refusal : round.Refusal ?? refusal;
        }
        else
        {
            _health.Solved(_rungs[rung].Name, took);
        }

        if (result.Sequence is not null && Improves(rung, round))
        {
            round.Best = result.Sequence;
            round.BestRank = _rungs[rung].Rank;
        }
    }

    private sealed class Round(SequenceRequest request, int rungs)
    {
        private readonly long _began = Stopwatch.GetTimestamp();

        public SequenceRequest Request => request;

        public CancellationTokenSource Cancellation { get; } = new();

        public bool[] IsOver { get; } = new bool[rungs];

        public TimeSpan Age => Stopwatch.GetElapsedTime(_began);

        /// <summary>Why the first rung will be slow, until the advisor has been told.</summary>
        public string? Delay { get; set; }

        public Sequence? Best { get; set; }

        public int BestRank { get; set; }

        public Sequence? Offered { get; set; }

        public Refusal? Refusal { get; set; }

        public bool IsClosed { get; set; }
    }
}
