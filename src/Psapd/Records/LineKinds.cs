namespace Ng911.Psapd.Records;

/// <summary>Who wrote a line of a conversation.</summary>
internal enum LineAuthor
{
    /// <summary>The PSAP's own notes and automatic replies.</summary>
    Psap,

    Caller,

    /// <summary>A sensor or a beacon.</summary>
    Machine,

    CallTaker,
}

/// <summary>The kinds of timeline line that the program reads again. They are stored, and the API shows them.</summary>
internal static class LineKinds
{
    public const string Arrived = "arrived";
    public const string Queued = "queued";
    public const string Returned = "returned";
    public const string Invited = "invited";
    public const string Joined = "joined";
    public const string NotConnected = "not-connected";
    public const string Left = "left";
    public const string Held = "held";
    public const string Resumed = "resumed";
    public const string Ended = "ended";
    public const string Located = "located";
    public const string Text = "text";
    public const string Undelivered = "undelivered";
    public const string Picture = "picture";
    public const string Attachment = "attachment";
    public const string Played = "played";
}
