using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Onboard.Duties;

/// <summary>
/// The few things that a driver may choose on the vehicle's own page. The page sends back only the token of something
/// that is on offer, so it can give no other command. Thread-safe.
/// </summary>
/// <param name="show">Takes what is on offer to the page.</param>
/// <param name="order">Takes a command to the advisor, unless too many are waiting.</param>
internal sealed class DriverDesk(Action<byte[]> show, Func<byte[], bool> order)
{
    public const string Name = "cab";
    private const int MostTrips = 6;
    private (DatedTrip[] Trips, RequestStop? Stop) _offered = ([], null);
    private volatile Dictionary<string, byte[]> _commands = [];

    /// <param name="fitting">One alone leaves nothing to choose.</param>
    public void Offer(NetworkIndex network, IReadOnlyList<DatedTrip> fitting, RequestStop? stop)
    {
        // In an order that does not change under the driver's finger.
        DatedTrip[] trips =
            fitting.Count > 1 ? [.. fitting.Take(MostTrips).OrderBy(trip => (trip.DepartureS, trip.Key.Id))] : [];
        if (stop == _offered.Stop && trips.SequenceEqual(_offered.Trips))
        {
            return;
        }

        Dictionary<string, byte[]> commands = [];
        byte[] message = JsonOutput.Bytes(json =>
        {
            json.Objects("trips", trips, trip => Write(json, trip, network, commands));
            if (stop is not null)
            {
                json.Nested("request_stop", () => Write(json, stop, commands));
            }
        });
        _offered = (trips, stop);
        _commands = commands;
        show(message);
    }

    /// <returns>Whether it names something that is on offer, and that has been passed on.</returns>
    public bool Take(byte[] request) =>
        _commands.TryGetValue(Encoding.UTF8.GetString(request), out byte[]? command) && order(command);

    private static void Write(Utf8JsonWriter json, RequestStop stop, Dictionary<string, byte[]> commands)
    {
        json.WriteString("name", stop.Name);
        json.WriteString(
            "token",
            Add(commands, $"{stop.Trip} {stop.Call}", "skip", skip => skip.WriteString("stop", stop.Name))
        );
    }

    /// <summary>The same choice has the same id, so a second tap changes nothing more.</summary>
    private static string Add(
        Dictionary<string, byte[]> commands,
        string choice,
        string type,
        Action<Utf8JsonWriter> write
    )
    {
        string token = $"{Name}-{Fingerprint.Text(XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(choice)))}";
        commands[token] = JsonOutput.Bytes(json =>
        {
            json.WriteString("id", token);
            json.WriteString("type", type);
            write(json);
        });
        return token;
    }

    private static void Write(
        Utf8JsonWriter json,
        DatedTrip trip,
        NetworkIndex network,
        Dictionary<string, byte[]> commands
    )
    {
        string token = Add(commands, $"{trip.Key}", "duty", duty =>
        {
            duty.WriteString("trip", trip.Key.Id);
            duty.Day("date", trip.Key.Date);
            duty.Time("departure", trip.DepartureS);
        });
        json.WriteString("route", network.Routes.FirstOrDefault(route => route.Id == trip.Trip.Route)?.ShortName);
        json.WriteString("to", trip.Destination);
        json.Time("departure", trip.DepartureS);
        json.WriteString("token", token);
    }
}
