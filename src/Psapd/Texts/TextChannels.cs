using System.Runtime.CompilerServices;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Msrp;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>The live side of a conversation: its MSRP session, and the sending and the waiting that are under way.</summary>
internal sealed class TextChannel
{
    public MsrpSession? Session { get; set; }

    /// <summary>Completes when the last reply has been sent, or has failed.</summary>
    public Task LastReply { get; set; } = Task.CompletedTask;

    /// <summary>When the holder or the other PSAP last showed that they were there, on the loop's clock.</summary>
    public TimeSpan AttendedAt { get; set; }

    /// <summary>When it was last taken from an absent holder, on the loop's clock.</summary>
    public TimeSpan TakenAwayAt { get; set; }

    public RelayAttempt? Relaying { get; set; }
}

/// <summary>The relaying of a conversation to one recipient.</summary>
internal sealed class RelayAttempt(int turn)
{
    public int Turn => turn;

    /// <summary>The earliest that it may run again; never, while it runs.</summary>
    public TimeSpan NextAt { get; set; }

    public bool HasFailed { get; set; }
}

/// <summary>Gives each conversation its channel, for as long as the conversation is referred to. Used on the loop only.</summary>
internal sealed class TextChannels(EventLoop loop)
{
    private readonly ConditionalWeakTable<Interaction, TextChannel> _channels = [];

    public TextChannel Of(Interaction text) => _channels.GetValue(text, _ => new TextChannel { AttendedAt = loop.Elapsed });
}
