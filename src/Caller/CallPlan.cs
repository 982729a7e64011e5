using Ng911.Emergency;
using Ng911.Location;
using Ng911.Media;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>
/// An emergency call to place. Nothing is sent anywhere but to the proxy or LoST server named here, and where they lead.
/// </summary>
public sealed record CallPlan
{
    /// <summary>Sent as PIDF-LO. Without it, the gateway must find the caller.</summary>
    public Place? Place { get; init; }

    /// <summary>Further ways to find the location. The most accurate is used, allowing for its age.</summary>
    public IReadOnlyList<LocationSource> Sources { get; init; } = [];

    /// <summary>The longest that the call waits for the sources. What comes later is sent as an update.</summary>
    public TimeSpan LocationWait { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>Adds the floor to the location.</summary>
    public FloorTrace? Trace { get; init; }

    /// <summary>How long to follow the location before calling.</summary>
    public TimeSpan Delay { get; init; }

    /// <summary>A gateway or an ESRP. With a LoST server too, it is used when LoST gives no mapping.</summary>
    public SipUri? Proxy { get; init; }

    public Uri? Lost { get; init; }

    /// <summary>The caller's number or user name.</summary>
    public string From { get; init; } = "+12025550100";

    public ServiceUrn Service { get; init; } = ServiceUrn.Sos;

    /// <summary>Dials this number at the proxy instead of the service URN, as a telephone would.</summary>
    public string? Dial { get; init; }

    /// <summary>How long to stay on the line after the answer.</summary>
    public TimeSpan Duration { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The pitch of the tone that the caller sends.</summary>
    public double Hertz { get; init; } = 440;

    /// <summary>Played once, in place of the tone.</summary>
    public Sound? Audio { get; init; }

    /// <summary>Pressed after the answer. A comma waits for a second.</summary>
    public string Keys { get; init; } = "";

    /// <summary>Typed as real-time text after the answer. Without it, no text stream is offered.</summary>
    public string? Typing { get; init; }

    /// <summary>A VEDS document (RFC 8148).</summary>
    public byte[]? CrashData { get; init; }

    /// <summary>A WAV file for what the caller hears.</summary>
    public string? RecordTo { get; init; }

    /// <summary>How long to wait for a callback afterwards.</summary>
    public TimeSpan CallbackWait { get; init; }
}

/// <summary>Something that happened, and how long after the call began.</summary>
public sealed record CallStep(TimeSpan At, string Text);

/// <summary>How a call went.</summary>
/// <param name="Status">The final SIP status; 503 or 408 if nobody gave one.</param>
/// <param name="HeardAudio">Whether anything but silence came back.</param>
public sealed record CallReport(int Status, string Reason, bool HeardAudio)
{
    public bool WasAnswered => Status is >= 200 and < 300;

    public bool WasCalledBack { get; init; }
}
