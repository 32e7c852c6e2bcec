using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>The part of the orders that says which trip or train a vehicle works.</summary>
internal static class StoredDuty
{
    public static void WriteMembers(Utf8JsonWriter json, Orders orders)
    {
        if (orders.Duty is { } duty)
        {
            json.Nested("duty", () =>
            {
                json.WriteString("id", duty.Id);
                json.TextIfAny("block", duty.Block);
                json.TextIfAny("trip", duty.Trip);
                json.TextIfAny("train", duty.Train);
                json.Day("date", duty.Date);
                json.Written("departure", duty.Departure);
            });
        }

        if (orders.Trip is { Key: var key } worked)
        {
            json.Nested("trip", () =>
            {
                json.WriteString("line", key.Line);
                json.WriteString("id", key.Id);
                json.Day("date", key.Date);
                json.WriteNumber("start_s", key.StartS);
                json.WriteBoolean("sure", worked.IsSure);
                json.TextIfAny("duty", worked.DutyId);
            });
        }
    }

    public static DutyCommand? ReadDuty(JsonInput orders) =>
        orders.Optional("duty") is { } duty
            ? new DutyCommand(duty["id"].Text())
            {
                Block = duty.Optional("block")?.Text(),
                Trip = duty.Optional("trip")?.Text(),
                Train = duty.Optional("train")?.Text(),
                Date = duty.Optional("date")?.Day(),
                Departure = duty.Written("departure"),
            }
            : null;

    public static WorkedTrip? ReadTrip(JsonInput orders)
    {
        if (orders.Optional("trip") is not { } trip)
        {
            return null;
        }

        TripKey key = new(
            trip["line"].Text(),
            trip["id"].Text(),
            trip["date"].Day(),
            (int)trip["start_s"].Number(0, 1e7)
        );
        return new WorkedTrip(key, trip["sure"].Flag(), trip.Optional("duty")?.Text());
    }
}
