using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>What the disk says of the commands that were accepted.</summary>
/// <param name="Withheld">Set if they cannot be read, to what the operator is told.</param>
/// <param name="NeedsRepair">
/// One of the two files is missing, damaged or behind, so they should be written again.
/// </param>
internal sealed record StoredOrders(Orders Orders, string? Withheld = null, bool NeedsRepair = false);

/// <summary>Keeps the orders in two files, so that damage to one loses no restriction.</summary>
internal sealed class OrdersStore(string folder, StateBasis basis, QuietLog log)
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
        int unplaced = orders.Restrictions.Count(restriction => restriction.Place is null);
        if (!basis.IsOnNetwork && orders.TrackId is { } other && other != basis.Track.Name && unplaced > 0)
        {
            log.Event(
                "orders",
                $"The restrictions of track '{other}' ({unplaced}) are kept aside: this is '{basis.Track.Name}'."
            );
        }

        return new StoredOrders(orders, NeedsRepair: main.Orders is null || main.Text != copy.Text);
    }

    /// <summary>
    /// The main file alone decides whether they are stored, and the copy never runs ahead of it. So orders that could
    /// not be stored are in neither.
    /// </summary>
    /// <exception cref="InputException">The orders are not on the disk.</exception>
    public void Store(Orders orders)
    {
        StateFiles.WriteOrders(MainPath, basis.Times, orders);
        try
        {
            StateFiles.WriteOrders(CopyPath, basis.Times, orders);
            log.Recovered(CopyName);
        }
        catch (InputException error)
        {
            // An old copy must not pass for the orders in force, should the main file be damaged.
            log.Fault(CopyName, $"{error.Message} The commands are in force, but have no second copy.");
            SetAside.Move(CopyPath, SetAside.Outdated(CopyPath), log);
        }
    }

    private Found Read(string path)
    {
        if (!File.Exists(path))
        {
            return default;
        }

        try
        {
            (Orders orders, bool isForTimetable) = StateFiles.ReadAnyOrders(path, basis.Times);
            string text = TextFile.Read(path);
            if (isForTimetable && basis.Fits(orders))
            {
                return new Found(orders, Damage: null, text);
            }

            if (path == MainPath)
            {
                SetAside.Copy(path, SetAside.Outdated(path), log);
            }

            return new Found(orders.ForLineAlone(), Damage: null, text);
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

    /// <summary>All are null for a file that is not there.</summary>
    private readonly record struct Found(Orders? Orders, string? Damage, string? Text = null);
}
