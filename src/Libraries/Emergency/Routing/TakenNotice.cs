using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Tells a PSAP that a caller it refused has been answered elsewhere, and so needs no callback. The PSAP asks for this by putting
/// a reference in its refusal, which the NOTIFY repeats.
/// </summary>
public static class TakenNotice
{
    private const string ReferenceHeader = "Ng911-Turned-Away";
    private const string Event = "ng911-taken";

    public static SipResponse Ask(SipResponse refusal, string reference) => refusal.With(ReferenceHeader, reference);

    /// <summary>Null if the request is no such notice.</summary>
    public static string? ReferenceIn(SipRequest request) =>
        request.Method == "NOTIFY" && request.Headers["Event"] == Event ? request.Headers[ReferenceHeader] : null;

    /// <summary>Null if the refusal does not ask for one. Its From is the hop that took the call.</summary>
    internal static SipRequest? For(SipResponse refusal, SipUri refusedBy, SipUri takenBy)
    {
        if (refusal.Headers[ReferenceHeader] is not { } reference)
        {
            return null;
        }

        var notice = SipRequest.Create("NOTIFY", refusedBy.WithoutHeaders(), new NameAddress(takenBy));
        notice.Headers.Add("Event", Event);
        notice.Headers.Add("Subscription-State", "terminated");
        notice.Headers.Add(ReferenceHeader, reference);
        return notice;
    }
}
