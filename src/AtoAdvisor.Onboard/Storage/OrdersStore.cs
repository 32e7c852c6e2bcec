using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>What the disk says of the commands that were accepted.</summary>
/// <param name="Withheld">Set if they cannot be read, to what the operator is told.</param>
/// <param name="NeedsRepair">One of the two files is missing or damaged, so they should be written again.</param>
internal sealed record StoredOrders(Orders Orders, string? Withheld = null, bool NeedsRepair = false);

/// <summary>Keeps the orders in two files, so that damage to one loses no restriction.</summary>
/// <param name="timetable">The fingerprint of the one in the settings.</param>
internal sealed class OrdersStore(string folder, Track track, ulong timetable, QuietLog log)
{
    private const string MainName = "orders.json";
    private const string CopyName = "orders.copy.json";
    private const string Lost =
        "The stored commands cannot be read, so a restriction may be missing. Stop the service, delete "
        + $"{MainName} and {CopyName} from its state folder, start it, and send again the commands that still apply.";

    private string MainPath => Path.Combine(folder, MainName);

    private string CopyPath => Path.Combine(folder, CopyName);

    public StoredOrders Load()
    {
        Found main = Read(MainPath);
        Found copy = Read(CopyPath);
        if ((main.Orders ?? copy.Orders) is not { } orders)
        {
            // The files stay where they are, so that no restart clears this by itself.
            string? damage = main.Damage ?? copy.Damage;
            if (damage is not null)
            {
                log.Fault(MainName, $"{damage} {Lost}");
            }

            return new StoredOrders(Orders.None, damage is null ? null : Lost);
        }

        KeepIfDamaged(MainPath, main);
        KeepIfDamaged(CopyPath, copy);
        return new StoredOrders(orders, NeedsRepair: main.Orders is null || copy.Orders is null);
    }

    /// <summary>The copy comes first, so a command counts as stored only once the main file has it.</summary>
    /// <exception cref="InputException">The orders are not on the disk.</exception>
    public void Store(Orders orders)
    {
        StateFiles.WriteOrders(CopyPath, timetable, orders);
        StateFiles.WriteOrders(MainPath, timetable, orders);
    }

    private Found Read(string path)
    {
        if (!File.Exists(path))
        {
            return default;
        }

        try
        {
            (Orders orders, bool isForTimetable) = StateFiles.ReadAnyOrders(path, timetable);
            bool fitsTrack = orders.OtherDays.Add(orders).TrueForAll(day => day.Timetable?.FindFault(track) is null);
            if (isForTimetable && fitsTrack)
            {
                return new Found(orders, Damage: null);
            }

            if (path == MainPath)
            {
                SetAside.Copy(path, SetAside.Outdated(path), log);
            }

            return new Found(orders.ForLineAlone(), Damage: null);
        }
        catch (InputException error)
        {
            return new Found(Orders: null, error.Message);
        }
    }

    private void KeepIfDamaged(string path, Found found)
    {
        if (found.Damage is { } damage)
        {
            string aside = SetAside.Unreadable(path);
            log.Fault(
                Path.GetFileName(path),
                $"{damage} It is kept as {Path.GetFileName(aside)}, and the commands are recovered from the other file."
            );
            SetAside.Move(path, aside, log);
        }
    }

    /// <summary>Both are null for a file that is not there.</summary>
    private readonly record struct Found(Orders? Orders, string? Damage);
}
