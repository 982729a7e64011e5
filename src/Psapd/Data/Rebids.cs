using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>
/// Asks the caller's network where the caller is now: through a location URI that came with the call, by HELD (RFC 6753) or by
/// presence (RFC 6442 §4.6), or else from a location server by the caller's number. Used on the loop only.
/// </summary>
internal sealed class Rebids(Exchange exchange, CallJournal journal) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Locator _locator = new(exchange.Options.Locating with { Timeout = Patience }, exchange.Loop.Time);
    private readonly Dictionary<Call, Following> _followed = [];

    public static bool ArePossible(Call call) =>
        ReferencesOf(call).Any(reference => Locator.UrlOf(reference) is not null || PresentityOf(reference) is not null)
        || (call.Exchange.Options.Locating.Lis.Count > 0 && call.Record.CallerUri is not null);

    /// <summary>Fetches the location of a call that came without one, and follows one that is offered by presence.</summary>
    public void Begin(Call call)
    {
        if (call.Record.Location is null or { Place.IsDefault: true } && ArePossible(call))
        {
            _ = AskAsync(call);
        }
        else
        {
            Follow(call);
        }
    }

    public void End(Call call) => _followed.GetValueOrDefault(call)?.Watch.End();

    /// <summary>Adds the answer to the call's trail.</summary>
    /// <returns>Why there was none, or null.</returns>
    public async Task<string?> AskAsync(Call call)
    {
        if (!ArePossible(call))
        {
            return "The call came with no location URI, so its network cannot be asked again";
        }

        var notified = Follow(call)?.NextAsync(exchange.Loop.Time);
        var fetched = await _locator.LocateAsync(
            ReferencesOf(call), null, call.Record.CallerUri, HeldPurpose.Dispatch, journal.Of(call.Record).Asked);
        if (fetched.Best is { } listed && WouldWorsen(call, listed))
        {
            fetched = fetched with { Places = [], Fault = OnlyRecords(fetched.Combined) };
        }

        if (fetched.Combined is { } place)
        {
            exchange.CallData.Moved(call, place, FixSource.Rebid);
            return null;
        }

        var cause = notified is null ? fetched.Fault ?? "the location URI's host is not listed in FetchFrom" : await notified;
        if (cause is not null)
        {
            call.Note("rebid-failed", text: cause = $"No location was fetched: {cause}");
        }

        return cause;
    }

    public void Dispose() => _locator.Dispose();

    // A place from the network's records must not push aside one that the caller's device has found.
    private static bool WouldWorsen(Call call, Place place) =>
        IsUnmeasured(place) && call.Record.Location is { } known && !IsUnmeasured(known.Place);

    private static string OnlyRecords(Place? place) => $"the network has only its records ({place})";

    private static bool IsUnmeasured(Place place) =>
        place.IsDefault || "Manual".Equals(place.Method, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<AbsoluteUri> ReferencesOf(Call call) =>
        call.Origin?.Headers.Addresses("Geolocation").Select(value => value.Uri) ?? [];

    private static SipUri? PresentityOf(AbsoluteUri reference) =>
        reference as SipUri ?? (reference.Scheme == "pres" ? SipUri.Read($"sip:{reference.ToString()[5..]}") : null);

    private Following? Follow(Call call)
    {
        if (_followed.TryGetValue(call, out var known))
        {
            known.Watch.Refresh();
            return known;
        }

        // A maddr parameter would send the request to a host other than the one that is listed.
        var target = ReferencesOf(call).Select(PresentityOf).FirstOrDefault(uri =>
            uri is not null && !uri.Parameters.Has("maddr") && exchange.Options.Locating.Lists(uri.Host, uri.Port ?? 5060));
        if (target is null)
        {
            return null;
        }

        var following = _followed[call] = new Following();
        var us = new NameAddress(SipUri.Of("psap", exchange.Options.ElementId));
        following.Watch = exchange.Agent.Subscribe(
            target.WithoutHeaders(), us, "presence", PidfLo.MediaType, TimeSpan.FromMinutes(10), notify =>
        {
            if (ConveyedLocation.Of(notify).Combined is { } place)
            {
                Notified(call, following, place);
            }
        });
        _ = ForgetAsync(call, following);
        return following;
    }

    private void Notified(Call call, Following following, Place place)
    {
        if (WouldWorsen(call, place))
        {
            following.Settle(OnlyRecords(place));
            return;
        }

        if (place != call.Record.Location?.Place)
        {
            exchange.CallData.Moved(call, place, following.IsAwaited ? FixSource.Rebid : FixSource.Update);
        }

        following.Settle(null);
    }

    private async Task ForgetAsync(Call call, Following following)
    {
        var reason = await following.Watch.Ended;
        _followed.Remove(call);
        following.Settle($"the subscription ended ({reason})");
    }

    private sealed class Following
    {
        private TaskCompletionSource<string?>? _next;

        public Watch Watch { get; set; } = null!;

        public bool IsAwaited => _next is not null;

        /// <returns>Null once a location is notified, or else why none was.</returns>
        public async Task<string?> NextAsync(TimeProvider time)
        {
            var next = (_next ??= new()).Task;
            return await Task.WhenAny(next, Task.Delay(Patience, time)) == next ? await next : "no location was notified in time";
        }

        public void Settle(string? fault) => Interlocked.Exchange(ref _next, null)?.SetResult(fault);
    }
}
