using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Psapd.Records;

internal enum CallKind
{
    Emergency,
    Test,
    Callback,

    /// <summary>Placed by one of our own people to a colleague or an outside party.</summary>
    Dialled,

    /// <summary>A conversation by SMS, instant message or MSRP.</summary>
    Text,
}

internal enum CallOutcome
{
    Completed,

    /// <summary>The caller hung up while nobody attended them.</summary>
    Abandoned,

    /// <summary>The network lost the caller.</summary>
    Dropped,

    /// <summary>The PSAP stopped while the call was in progress.</summary>
    CutOff,

    /// <summary>The caller told the IVR that they were reporting a known incident, and chose not to wait.</summary>
    Duplicate,

    /// <summary>The queue was full.</summary>
    Overflow,

    /// <summary>No media could be set up.</summary>
    Failed,

    /// <summary>A call that we placed was not answered.</summary>
    Unanswered,

    /// <summary>Another PSAP took the text conversation over.</summary>
    Transferred,
}

internal enum FixSource
{
    Call,
    Update,
    Rebid,
    EarlierCall,
}

/// <summary>One location of a caller, and how it reached us.</summary>
internal sealed record Fix(Place Place, FixSource Source, DateTimeOffset ReceivedAt);

/// <summary>One line of a call's timeline.</summary>
internal sealed record CallEvent(DateTimeOffset At, string Kind, string? Party, string? Text)
{
    public string Id { get; init; } = Tokens.New();

    /// <summary>Known for the lines of a conversation.</summary>
    internal LineAuthor Author { get; set; }

    /// <summary>Whether it came from the texter's side.</summary>
    internal bool IsIncoming => Author is LineAuthor.Caller or LineAuthor.Machine;
}

/// <param name="File">Relative to the folder of recordings.</param>
internal sealed record CallRecording(string File, string Kind, long Bytes, string Sha256);
