using System.Net.Sockets;

namespace Ng911.Sip;

/// <summary>
/// Places and takes calls, and hands requests inside a dialog to their session (RFC 3261 §8). Used on the loop only.
/// </summary>
/// <remarks>
/// A <c>contactUser</c> is the user part of our Contact in one dialog; a conference names itself that way (RFC 4579 §3.2).
/// </remarks>
public sealed class UserAgent(SipStack stack)
{
    private static readonly string[] OwnMethods = ["INVITE", "ACK", "CANCEL", "BYE", "OPTIONS", "UPDATE", "PRACK"];
    private static readonly string[] OwnExtensions = ["100rel", "timer"];

    private readonly Dictionary<(string CallId, string? LocalTag), Session> _sessions = [];
    private readonly Dictionary<string, Subscription> _subscriptions = [];
    private readonly Dictionary<(string CallId, string? LocalTag), Watch> _watches = [];

    /// <summary>The methods that the owner answers, beyond those of a plain call.</summary>
    public IReadOnlyList<string> Methods { get; init; } = [];

    /// <summary>The option tags that the owner supports, beyond 100rel and timer.</summary>
    public IReadOnlyList<string> Extensions { get; init; } = [];

    /// <summary>Whether to accept an INVITE that requires an unknown extension, since its sender may not try again.</summary>
    public bool IgnoresRequire { get; init; }

    /// <summary>Header parameters of our Contact, such as <c>isfocus</c>.</summary>
    public Parameters ContactParameters { get; init; } = Parameters.None;

    internal SipStack Stack { get; } = stack;

    internal int SessionCount => _sessions.Count;

    /// <summary>Takes an INVITE as a session, not yet answered; or refuses it and returns null.</summary>
    public IncomingSession? Take(ServerTransaction invite, OfferAnswer media, string? contactUser = null) =>
        Take(invite, media, contactUser, invite.Respond);

    /// <summary>The same, but a refusal is given to <paramref name="refuse"/> to send.</summary>
    public IncomingSession? Take(ServerTransaction invite, OfferAnswer media, string? contactUser, Action<SipResponse> refuse)
    {
        Stack.Loop.AssertOnLoop();
        var request = invite.Request;

        // RFC 3329: sec-agree was between a phone and its first proxy, which should have taken it out.
        var unsupported = request.Headers.Values("Require")
            .Except([.. OwnExtensions, .. Extensions, "precondition", "sec-agree"], StringComparer.OrdinalIgnoreCase)
            .ToList();
        if (unsupported.Count > 0 && !IgnoresRequire)
        {
            refuse(invite.CreateResponse(420).With("Unsupported", string.Join(", ", unsupported)));
            return null;
        }

        // An offer that cannot be parsed is treated as absent: the call may still work with an offer of ours.
        var offer = SessionDescription.Of(request);
        var answer = offer is null ? null : media.Answer(offer);
        if (offer is not null && answer is null)
        {
            refuse(NotAcceptable(invite, offer, media));
            return null;
        }

        return Remember(new IncomingSession(this, invite, media, answer, contactUser));
    }

    /// <summary>Sends an INVITE with our offer, followed by any other <paramref name="parts"/>.</summary>
    /// <param name="peer">Where the callee really is, if that is not what its URI says.</param>
    public OutgoingSession Call(
        SipRequest invite, OfferAnswer media, IEnumerable<BodyPart> parts, SipEndPoint? peer = null, string? contactUser = null)
    {
        Stack.Loop.AssertOnLoop();
        invite.SetBody([media.Offer().ToBody(), .. parts]);
        return Remember(new OutgoingSession(this, invite, media, peer, contactUser));
    }

    /// <summary>Sends a request other than INVITE and ACK, and waits for its final response.</summary>
    public Task<SipResponse> RequestAsync(SipRequest request, SipEndPoint? peer = null, string? contactUser = null)
    {
        var final = new TaskCompletionSource<SipResponse>();
        Send(request, peer, contactUser, response =>
        {
            if (response.IsFinal)
            {
                final.TrySetResult(response);
            }
        });
        return final.Task;
    }

    /// <summary>Gives a request that has a To tag to its session, or answers 481.</summary>
    public void HandleInDialog(ServerTransaction transaction)
    {
        Stack.Loop.AssertOnLoop();
        var request = transaction.Request;
        if (request.Method == "SUBSCRIBE"
            && _subscriptions.GetValueOrDefault(Subscription.KeyOf(transaction)) is { } subscription)
        {
            subscription.Renew(transaction);
        }
        else if (request.Method == "NOTIFY" && _watches.GetValueOrDefault((request.CallId, request.To.Tag)) is { } watch)
        {
            watch.Receive(transaction);
        }
        else if (Find(request.CallId, request.To.Tag, request.From.Tag) is { } session)
        {
            session.Receive(transaction);
        }
        else
        {
            transaction.Respond(481);
        }
    }

    public void HandleAck(SipRequest ack) => Find(ack.CallId, ack.To.Tag, ack.From.Tag)?.ReceiveAck(ack);

    /// <summary>The session that a Replaces header names (RFC 3891 §3), or null.</summary>
    public Session? FindReplaced(string replaces) =>
        Parameters.After(replaces) is var (callId, tags)
        && Find(callId, tags["to-tag"], tags["from-tag"]) is { IsEnded: false } session ? session : null;

    /// <summary>
    /// Accepts a SUBSCRIBE, or a REFER with the subscription that it implies (RFC 3515 §2.4.4), and sends the first NOTIFY.
    /// </summary>
    /// <param name="state">The current state, asked for each NOTIFY.</param>
    public Subscription Accept(ServerTransaction transaction, Func<BodyPart> state, string? contactUser = null)
    {
        var request = transaction.Request;
        var dialog = Find(request.CallId, request.To.Tag, request.From.Tag)?.Dialog ?? Dialog.AsServer(transaction);
        var subscription = new Subscription(this, dialog, transaction, state, contactUser);
        _subscriptions[subscription.Key] = subscription;
        subscription.Renew(transaction);
        return subscription;
    }

    /// <summary>
    /// Subscribes to an event package (RFC 6665). <paramref name="onNotify"/> gets each NOTIFY, already answered.
    /// </summary>
    public Watch Subscribe(
        SipUri target, NameAddress from, string package, string accept, TimeSpan lifetime, Action<SipRequest> onNotify)
    {
        Stack.Loop.AssertOnLoop();
        var subscribe = SipRequest.Create("SUBSCRIBE", target, from);
        subscribe.Headers.Add("Event", package);
        subscribe.Headers.Add("Accept", accept);
        subscribe.Headers.Add("Expires", Syntax.Digits((long)lifetime.TotalSeconds));
        var watch = new Watch(this, subscribe, onNotify);
        _watches[watch.Key] = watch;
        _ = watch.SendAsync(subscribe);
        return watch;
    }

    /// <summary>Answers OPTIONS with what we can do, and any other request with 405.</summary>
    public void RespondByDefault(ServerTransaction transaction)
    {
        var response = transaction.CreateResponse(transaction.Request.Method == "OPTIONS" ? 200 : 405);
        Describe(response);
        transaction.Respond(response);
    }

    internal void Forget(Session session) => _sessions.Remove((session.Invite.CallId, session.LocalTag));

    internal void Forget(Subscription subscription) => _subscriptions.Remove(subscription.Key);

    internal void Forget(Watch watch) => _watches.Remove(watch.Key);

    /// <summary>RFC 3261 §13.3.1.3: the Warning tells the sender what to change in its offer.</summary>
    internal static SipResponse NotAcceptable(ServerTransaction transaction, SessionDescription offer, OfferAnswer media)
    {
        var (code, cause) = offer.Addresses.ToList() is [var first, ..] all && !all.Exists(media.IsOurFamily)
            ? (301, $"Media over {(first.AddressFamily == AddressFamily.InterNetworkV6 ? "IPv6" : "IPv4")} is not available")
            : (305, "No offered codec or encryption is usable");
        return transaction.CreateResponse(488, cause).With("Warning", $"{code} {transaction.Local.EndPoint} \"{cause}\"");
    }

    /// <summary>RFC 3261 §12.1.1.</summary>
    internal SipResponse CreateDialogResponse(ServerTransaction transaction, int status, string? contactUser)
    {
        var response = transaction.CreateResponse(status);
        response.Headers.AddRange(transaction.Request.Headers.Named("Record-Route"));
        response.Headers.Add("Contact", ContactAt(transaction.Local, contactUser, transaction.Request));
        Describe(response);
        return response;
    }

    internal OutgoingRequest Send(SipRequest request, SipEndPoint? peer, string? contactUser, Action<SipResponse> onResponse)
    {
        if (request.Method is "INVITE" or "UPDATE")
        {
            Describe(request);
        }

        return Stack.SendStamped(request, onResponse, peer, (sent, flow) =>
        {
            if (sent.Method is "INVITE" or "UPDATE" or "NOTIFY" or "REFER" or "SUBSCRIBE" or "REGISTER")
            {
                sent.Headers.Add("Contact", ContactAt(flow.Local, contactUser, sent));
            }
        });
    }

    private Session? Find(string callId, string? localTag, string? remoteTag)
    {
        Stack.Loop.AssertOnLoop();
        return _sessions.GetValueOrDefault((callId, localTag)) is { Dialog: { } dialog } session && dialog.RemoteTag == remoteTag
            ? session
            : null;
    }

    private T Remember<T>(T session)
        where T : Session
    {
        _sessions[(session.Invite.CallId, session.LocalTag)] = session;
        return session;
    }

    private string ContactAt(SipEndPoint local, string? contactUser, SipRequest request) =>
        new NameAddress(local.UriFor(request, contactUser), null, ContactParameters).ToString();

    private void Describe(SipMessage message)
    {
        message.Headers.Add("Allow", string.Join(", ", [.. OwnMethods, .. Methods]));
        message.Headers.Add("Supported", string.Join(", ", [.. OwnExtensions, .. Extensions]));
    }
}
