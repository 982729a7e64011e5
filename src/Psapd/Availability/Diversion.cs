using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Platform.Storage;
using Ng911.Psapd.Interactions;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Availability;

/// <summary>The <c>Neighbours</c> setting: the PSAPs to which this one may send its calls.</summary>
internal sealed record Neighbours(IReadOnlyList<Destination> All)
{
    public static Neighbours Read(Settings settings) => new(
    [
        .. (settings.Sections("Neighbours") ?? [])
        .Select(each => new Destination(each.Required("Name", ValueForms.Text), each.Required("Target", SipSettings.NextHop))),
    ]);
}

/// <summary>
/// A supervisor's order to send new calls and texts to a neighbour. It outlasts a restart. Used on the loop only.
/// </summary>
internal sealed class Diversion(Neighbours neighbours, SharedValues values)
{
    private const string Key = "diversion";

    private bool _isSetHere;

    public event Action? Changed;

    public Destination? To { get; private set; }

    public string? By { get; private set; }

    public async Task RestoreAsync()
    {
        if ((await values.FindAsync(Key, TimeSpan.FromSeconds(5)))?.Split('\n') is [var name, var by] && !_isSetHere)
        {
            To = neighbours.All.FirstOrDefault(neighbour => neighbour.Name == name);
            By = by;
            Changed?.Invoke();
        }
    }

    /// <param name="neighbour">Null takes the calls back.</param>
    public void Set(Destination? neighbour, string by)
    {
        To = neighbour;
        By = by;
        _isSetHere = true;
        values.Set(Key, $"{neighbour?.Name}\n{by}", SharedValues.Indefinitely);
        Changed?.Invoke();
    }

    /// <summary>Sends a new call or text on with a 302, unless the ESRP has found nowhere else for it.</summary>
    public bool TryRedirect(ServerTransaction transaction)
    {
        if (To is null || RoutingDecision.IsLastResort(transaction.Request))
        {
            return false;
        }

        transaction.Respond(transaction.CreateResponse(302).With("Contact", $"<{To.Uri}>"));
        return true;
    }
}
