using Ng911.Platform.Accounts;
using Ng911.Psapd.Legs;
using Ng911.Sip;

namespace Ng911.Psapd.Distribution;

internal enum CallTakerStatus
{
    Offline,
    Available,
    Ringing,
    Busy,
    WrapUp,
    Away,
}

/// <summary>Someone with an account at this PSAP. Their status is never stored: it follows from their phones and their calls.</summary>
internal sealed class CallTaker(Account account)
{
    public Account Account { get; set; } = account;

    public string Name => Account.Name;

    /// <summary>The most recently registered first.</summary>
    public IReadOnlyList<Binding> Phones { get; set; } = [];

    public List<Leg> Legs { get; } = [];

    public bool IsAway { get; set; }

    /// <summary>Set during wrap-up, and for a moment after a call that they did not take.</summary>
    public Alarm? Pause { get; set; }

    /// <summary>The status that was last logged, and since when it has held.</summary>
    public (CallTakerStatus Status, DateTimeOffset Since, long Order) Noted { get; set; }

    /// <summary>The contacts of phones that refused a multipart body and then took plain SDP.</summary>
    public HashSet<SipUri> PlainPhones { get; } = [];

    public CallTakerStatus Status =>
        Legs.Exists(leg => leg.IsConnected) ? CallTakerStatus.Busy
        : Legs.Count > 0 ? CallTakerStatus.Ringing
        : Phones.Count == 0 ? CallTakerStatus.Offline
        : IsAway ? CallTakerStatus.Away
        : Pause is { IsSet: true } ? CallTakerStatus.WrapUp
        : CallTakerStatus.Available;
}
