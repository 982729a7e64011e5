using Ng911.Psapd.Records;

namespace Ng911.Psapd.Calls;

/// <summary>What a voice call and a text conversation have in common while they last.</summary>
internal interface ILiveCall
{
    CallRecord Record { get; }

    /// <summary>Goes up with each change, so that a console can tell when to look again.</summary>
    int Version { get; }

    /// <summary>Adds a line to the timeline.</summary>
    void Note(string kind, string? party = null, string? text = null);

    void Touch();
}
