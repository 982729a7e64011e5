using Ng911.Platform.Accounts;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Distribution;

/// <summary>
/// Someone with an account at this PSAP. Their status is never stored: it follows from their phones and their calls.
/// </summary>
internal sealed class CallTaker(Account account)
{
    public Account Account { get; set; } = account;

    public string Name => Account.Name;

    /// <summary>The most recently registered first.</summary>
    public IReadOnlyList<Binding> Phones { get; set; } = [];

    /// <summary>Their console's headset. While it is on, calls go to it rather than to a phone.</summary>
    public BrowserPhone? Browser { get; set; }

    /// <summary>Their places in voice calls.</summary>
    public List<(Interaction Call, Party Party)> Calls { get; } = [];

    public bool IsAway { get; set; }

    /// <summary>Their phone gave no sign of life when it was last rung, and has not been heard from since.</summary>
    public bool IsUnresponsive { get; set; }

    /// <summary>Set during wrap-up, and for a moment after a call that they did not take.</summary>
    public Alarm? Pause { get; set; }

    /// <summary>The status that was last logged, and since when it has held.</summary>
    public (CallTakerStatus Status, DateTimeOffset Since, long Order) Noted { get; set; }

    /// <summary>The contacts of phones that refused a multipart body and then took plain SDP, until they next register.</summary>
    public HashSet<SipUri> PlainPhones { get; } = [];

    /// <summary>The same for MESSAGE, which many phones take only as plain text.</summary>
    public HashSet<SipUri> PlainTextPhones { get; } = [];

    public CallTakerStatus Status =>
        Calls.Exists(each => each.Party.IsConnected) ? CallTakerStatus.Busy
        : Calls.Count > 0 ? CallTakerStatus.Ringing
        : Phones.Count == 0 && Browser is null ? CallTakerStatus.Offline
        : IsAway ? CallTakerStatus.Away
        : Pause is { IsSet: true } ? CallTakerStatus.WrapUp
        : CallTakerStatus.Available;
}
