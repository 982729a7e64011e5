using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>
/// Locations that came by themselves, as Advanced Mobile Location does, just ahead of a call or a text. Used on the loop only.
/// </summary>
internal sealed class EarlyLocations(EventLoop loop)
{
    private readonly SoftState<Place> _byCaller = new(loop, TimeSpan.FromMinutes(2), 20_000);

    public void Keep(string caller, Place place) => _byCaller.Set(caller, place);

    /// <summary>Null if there is none, or if the call brought a sharper one of its own.</summary>
    public Place? For(CallRecord record) =>
        _byCaller.Find(record.CallerKey ?? "") is { Shape: { } shape } early
        && (record.Location?.Place is not { Shape: { } own, Method: not "Manual", IsDefault: false }
            || own.UncertaintyMetres > shape.UncertaintyMetres)
            ? early
            : null;
}
