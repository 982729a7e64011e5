using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>
/// Asks the caller's network where the caller is now: through a location URI that came with the call, by HELD (RFC 6753) or by
/// presence (RFC 6442 §4.6), or else from a location server by the caller's number. Used on the loop only.
/// </summary>
internal sealed class Rebids(
    Switchboard switchboard, UserAgent agent, CallJournal journal, PsapOptions options, TimeProvider time)
    : ISubscriber, IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    private readonly Locator _locator = new(options.Locating with { Timeout = Timeout }, time);
    private readonly Dictionary<Interaction, Following> _followed = [];

    public bool ArePossible(Interaction call) =>
        call.LocationUris.Any(reference => Locator.UrlOf(reference) is not null || PresentityOf(reference) is not null)
        || (options.Locating.Lis.Count > 0 && call.Record.CallerUri is not null);

    /// <summary>Fetches the location of a call that came without one, and follows one that is offered by presence.</summary>
    public void Begin(Interaction call)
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

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (happened is Ended && _followed.TryGetValue(interaction, out var following))
        {
            following.Watch.End();
        }
    }

    /// <summary>Adds the answer to the call's trail.</summary>
    /// <returns>Why there was none, or null.</returns>
    public async Task<string?> AskAsync(Interaction call)
    {
        if (!ArePossible(call))
        {
            return "The call came with no location URI, so its network cannot be asked again";
        }

        var notified = Follow(call)?.NextAsync(time);
        var fetched = await _locator.LocateAsync(
            call.LocationUris, null, call.Record.CallerUri, HeldPurpose.Dispatch, journal.Of(call.Record).Asked);
        if (fetched.Best is { } listed && WouldWorsen(call, listed))
        {
            fetched = fetched with { Places = [], Fault = OnlyRecords(fetched.Combined) };
        }

        if (fetched.Combined is { } place)
        {
            switchboard.Send(call, new Locate(place, FixSource.Rebid));
            return null;
        }

        var cause = notified is null ? fetched.Fault ?? "the location URI's host is not listed in FetchFrom" : await notified;
        if (cause is not null)
        {
            cause = $"No location was fetched: {cause}";
            switchboard.Send(call, new Note("rebid-failed", Text: cause));
        }

        return cause;
    }

    public void Dispose() => _locator.Dispose();

    // A place from the network's records must not push aside one that the caller's device has found.
    private static bool WouldWorsen(Interaction call, Place place) =>
        IsUnmeasured(place) && call.Record.Location is { } known && !IsUnmeasured(known.Place);

    private static string OnlyRecords(Place? place) => $"the network has only its records ({place})";

    private static bool IsUnmeasured(Place place) =>
        place.IsDefault || "Manual".Equals(place.Method, StringComparison.OrdinalIgnoreCase);

    private static SipUri? PresentityOf(AbsoluteUri reference) =>
        reference as SipUri ?? (reference.Scheme == "pres" ? SipUri.Read($"sip:{reference.ToString()[5..]}") : null);

    private Following? Follow(Interaction call)
    {
        if (_followed.TryGetValue(call, out var known))
        {
            known.Watch.Refresh();
            return known;
        }

        // A maddr parameter would send the request to a host other than the one that is listed.
        var target = call.LocationUris.Select(PresentityOf).FirstOrDefault(uri =>
            uri is not null && !uri.Parameters.Has("maddr") && options.Locating.Lists(uri.Host, uri.Port ?? 5060));
        if (target is null)
        {
            return null;
        }

        var following = _followed[call] = new Following();
        var us = new NameAddress(SipUri.Of("psap", options.ElementId));
        following.Watch = agent.Subscribe(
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

    private void Notified(Interaction call, Following following, Place place)
    {
        if (WouldWorsen(call, place))
        {
            following.Settle(OnlyRecords(place));
            return;
        }

        if (place != call.Record.Location?.Place)
        {
            switchboard.Send(call, new Locate(place, following.IsAwaited ? FixSource.Rebid : FixSource.Update));
        }

        following.Settle(null);
    }

    private async Task ForgetAsync(Interaction call, Following following)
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
            return await Task.WhenAny(next, Task.Delay(Timeout, time)) == next ? await next : "no location was notified in time";
        }

        public void Settle(string? fault) => Interlocked.Exchange(ref _next, null)?.SetResult(fault);
    }
}
