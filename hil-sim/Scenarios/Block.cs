using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Links;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>The trips that one vehicle works on a day, each a scenario that begins where the last has ended.</summary>
public sealed record Block(NetworkFolder Network, string Id, DateOnly Date, IReadOnlyList<Scenario> Trips)
{
    // A service that is still starting hears none of the first.
    private const int MostDutiesSent = 15;
    private const int LongestSearchDays = 3660;

    /// <summary>Otherwise no duty is sent, and the advisor has to recognise the first trip.</summary>
    public bool IsAnnounced { get; init; } = true;

    /// <param name="date">The default is the first day on which it runs.</param>
    /// <param name="terms">Makes each trip's scenario from the plainest one.</param>
    public static Block Of(
        NetworkFolder network,
        string id,
        DateOnly? date,
        Core.Model.Train train,
        Func<Scenario, Scenario> terms
    )
    {
        Roster roster = new(network, new DutyCommand("") { Block = id });
        if (roster.IsEmpty)
        {
            throw new InputException(
                network.Folder,
                $"has no block '{Spelling.Shorten(id)}'. 'ato check --network' names some."
            );
        }

        DateOnly first = network.Validity?.From ?? DateOnly.FromDateTime(DateTime.UtcNow);
        IEnumerable<DateOnly> days = date is { } given
            ? [given]
            : Enumerable.Range(0, LongestSearchDays).Select(first.AddDays);
        DatedTrip[] trips = days.Select(roster.On).FirstOrDefault(day => day.Length > 0)
            ?? throw new InputException(
                network.Folder,
                $"the block '{Spelling.Shorten(id)}' does not run on that day."
            );
        return new Block(network, id, trips[0].Key.Date, [.. trips.Select(Plain).Select(terms)]);

        Scenario Plain(DatedTrip trip) =>
            new($"Trip {trip.Key.Id}", trip.Line, train, trip.ToTimetable())
            {
                Trip = trip.Key.Id,
                Sensors = trip.Line.Coordinates.Count > 1 ? SensorKind.Nmea : SensorKind.Pato,
            };
    }

    /// <summary>An advisor in this process, set up as it would be on this vehicle.</summary>
    public IAdvisorLink NewAdvisor() => new NetworkLink(Network, Trips[0].ToSetup());

    /// <summary>Sends the duty, as a control centre would at the start of the day.</summary>
    /// <exception cref="InputException">It is refused, or nobody answers.</exception>
    public void Announce(IAdvisorLink link)
    {
        string command = JsonOutput.Text(json =>
        {
            json.WriteString("id", $"duty-{Guid.NewGuid():N}");
            json.WriteString("type", "duty");
            json.WriteString("block", Id);
            json.Day("date", Date);
        });
        Answer? answer = Enumerable
            .Range(0, MostDutiesSent)
            .Select(_ => link.Order(command))
            .FirstOrDefault(each => each is not null);
        if (answer is not { Accepted: true })
        {
            throw new InputException(
                answer is null
                    ? "The duty was not answered. Is 'ato run' on the same broker, with the same train id?"
                    : $"The duty was refused: {answer.Reason}"
            );
        }
    }

    /// <summary>Ends early where the train does not get through.</summary>
    /// <param name="simulate">Makes a trip's simulation, given that of the trip before.</param>
    public List<Verdict> Run(
        IAdvisorLink link,
        Func<Scenario, Simulation?, Simulation> simulate,
        CancellationToken cancellation
    )
    {
        if (IsAnnounced)
        {
            Announce(link);
        }

        List<Verdict> verdicts = [];
        Simulation? last = null;
        foreach (Scenario trip in Trips.TakeWhile(_ => verdicts is not [.., { StopsNotReached: > 0 }]))
        {
            last = simulate(
                trip with
                {
                    IsTripAnnounced = IsAnnounced,
                    Seed = unchecked(trip.Seed + verdicts.Count),
                },
                last
            );
            verdicts.Add(last.Run(cancellation));
        }

        return verdicts;
    }
}
