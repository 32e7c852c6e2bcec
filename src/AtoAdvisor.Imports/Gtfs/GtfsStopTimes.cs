using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Gtfs;

internal enum Boarding : byte
{
    Regular,
    OnRequest,
    None,
}

/// <summary>
/// One row of the stop times. A feed has millions, so a missing number is NaN and takes no more room.
/// </summary>
internal readonly record struct StopTime(int Line, double Order, string Stop, int? ArrivalS, int? DepartureS)
{
    public double Distance { get; init; }

    public bool IsApproximate { get; init; }

    public Boarding Boarding { get; init; }

    public (string, int?, int?) Call => (Stop, ArrivalS, DepartureS);
}

/// <summary>Reads the stop times of some trips, in one pass.</summary>
internal sealed class GtfsStopTimes
{
    private readonly GtfsFeed _feed;
    private readonly Dictionary<string, Rows> _trips;
    private readonly HashSet<string> _stops = [];

    public GtfsStopTimes(GtfsFeed feed, IEnumerable<string> trips)
    {
        _feed = feed;
        _trips = trips.ToDictionary(trip => trip, _ => new Rows());
        using GtfsTable table = feed.Open("stop_times");
        ReadAll(table);
    }

    public IEnumerable<string> Stops => _stops;

    /// <summary>In the order of the file.</summary>
    /// <exception cref="InputException">One of the trip's rows is wrong.</exception>
    public IReadOnlyList<StopTime> Of(string trip) => _trips[trip].Fault is { } fault ? throw fault : _trips[trip].Read;

    public string PlaceOf(StopTime row) => $"{_feed.Path}, stop_times.txt, line {row.Line}";

    private void ReadAll(GtfsTable table)
    {
        Columns columns = new(table);
        var byId = _trips.GetAlternateLookup<ReadOnlySpan<char>>();
        Rows? last = null;
        Rows? lastButOne = null;
        while (table.MoveNext())
        {
            lastButOne = last;
            if (byId.TryGetValue(table[columns.Trip], out last) && last.Fault is null)
            {
                Add(last, table, columns);
            }

            if (lastButOne != last && lastButOne is { IsTrimmed: false })
            {
                // A trip's rows mostly stand together, and its list is then not twice as long as it need be.
                lastButOne.Read.TrimExcess();
                lastButOne.IsTrimmed = true;
            }
        }

        // The row that is cut may have lost a part of its trip's id too.
        if (table.IsCutShort && (last ?? lastButOne) is { } cut)
        {
            cut.Fault ??= new InputException(
                _feed.Path,
                "stop_times.txt is cut short within this trip. Fetch the feed again."
            );
        }
    }

    private void Add(Rows trip, GtfsTable table, Columns columns)
    {
        try
        {
            trip.Read.Add(
                trip.Read.Count < Limits.TimetableRows
                    ? ReadRow(table, columns)
                    : throw new InputException(
                        _feed.Path,
                        $"the trip has more calls than the limit of {Limits.TimetableRows}."
                    )
            );
        }
        catch (InputException fault)
        {
            trip.Fault = fault;
        }
    }

    private StopTime ReadRow(GtfsTable table, Columns columns)
    {
        if (!_stops.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(table[columns.Stop], out string? stop))
        {
            _stops.Add(stop = table.Text(columns.Stop));
        }

        double order = table.Number(columns.Order) ?? double.NaN;
        return new StopTime(table.Line, order, stop, table.ClockS(columns.Arrival), table.ClockS(columns.Departure))
        {
            Distance = table.Number(columns.Distance) ?? double.NaN,
            IsApproximate = table[columns.Timepoint] is "0",
            Boarding = BoardingOf(table[columns.Pickup], table[columns.DropOff]),
        };
    }

    private static Boarding BoardingOf(ReadOnlySpan<char> pickup, ReadOnlySpan<char> dropOff)
    {
        if (pickup is "1" && dropOff is "1")
        {
            return Boarding.None;
        }

        return pickup is "1" or "2" or "3" && dropOff is "1" or "2" or "3" ? Boarding.OnRequest : Boarding.Regular;
    }

    private sealed class Rows
    {
        public List<StopTime> Read { get; } = [];

        public InputException? Fault { get; set; }

        public bool IsTrimmed { get; set; }
    }

    private sealed class Columns(GtfsTable table)
    {
        public int Trip { get; } = table.Required("trip_id");

        public int Order { get; } = table.Required("stop_sequence");

        public int Stop { get; } = table.Required("stop_id");

        public int Arrival { get; } = table.Optional("arrival_time");

        public int Departure { get; } = table.Optional("departure_time");

        public int Distance { get; } = table.Optional("shape_dist_traveled");

        public int Timepoint { get; } = table.Optional("timepoint");

        public int Pickup { get; } = table.Optional("pickup_type");

        public int DropOff { get; } = table.Optional("drop_off_type");
    }
}
