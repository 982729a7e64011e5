using Ng911.Emergency;
using Ng911.Psapd.Incidents;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>Decides what a call-taker is shown for a message, so that none is acknowledged and then seen by nobody.</summary>
internal static class Contents
{
    private const string DataPrefix = "application/emergencycalldata.";

    // RFC 7852 §4: these come with every request, and say nothing of the emergency.
    private static readonly string[] RoutineData = ["providerinfo", "serviceinfo", "deviceinfo", "subscriberinfo"];

    private static readonly string[] Signals =
        ["application/dtmf-relay", "application/dtmf", "application/media_control+xml", SessionDescription.MediaType];

    /// <summary>Whether a part is filed under the call's data.</summary>
    public static bool IsCallData(BodyPart part) =>
        part.MediaType.StartsWith(DataPrefix, StringComparison.Ordinal) || part.MediaType == EidoWriter.MediaType;

    /// <summary>Anything but the text itself, a location, a status, the call's data and a session description's keys.</summary>
    public static bool IsAttachment(BodyPart part) =>
        TextMessage.IsEnclosure(part) && !IsCallData(part) && part.MediaType != SessionDescription.MediaType;

    /// <summary>The line of text for a message, or null if it has only files that cannot be read, or nothing.</summary>
    public static string? WordsIn(IReadOnlyList<BodyPart> parts)
    {
        var files = parts.Where(IsAttachment).ToList();
        var text = TextMessage.TextIn(parts);
        if (!string.IsNullOrWhiteSpace(text))
        {
            return text;
        }

        // The file is kept too, but nobody should have to download one to learn that it says "help".
        return TextMessage.DescribeEnclosures(files.Where(MayHoldWords))
            ?? (text is not null && files.Count == 0 ? TextMessage.Empty : null);
    }

    /// <summary>The same for a MESSAGE, where no body at all is an empty text unless the request has another purpose.</summary>
    /// <param name="isOnACall">Whether its sender has a voice call here, which then shows their data.</param>
    public static string? WordsIn(SipRequest message, IReadOnlyList<BodyPart> parts, bool isOnACall)
    {
        if (Alerts.IsAlert(message))
        {
            return TextMessage.TextIn(parts);
        }

        var words = WordsIn(parts);
        if (words is not null || parts.Any(IsAttachment))
        {
            return words;
        }

        if (parts.Any(part => IsCallData(part) && !RoutineData.Contains(part.MediaType.Split('.', '+')[1])))
        {
            return isOnACall ? null : "[Data came without any text. See the call's data.]";
        }

        var hasPurpose = message.Headers.Has(TextMessage.UndeliveredHeader) || TextMessage.IsStatusOnly(parts)
            || ConveyedLocation.Of(message).Combined is { IsDefault: false };
        return hasPurpose ? null : TextMessage.Empty;
    }

    /// <summary>What a MESSAGE or an INFO says during a voice call, where no file is kept. Null if nothing.</summary>
    public static string? WordsInCall(SipRequest request)
    {
        var parts = request.Parts().SelectMany(TextMessage.Unwrap)
            .Where(part => !IsCallData(part) && !Signals.Contains(part.MediaType))
            .ToList();

        // An INFO also carries the telephone network's own signalling, such as ISUP, which says nothing to a person.
        var enclosures = request.Method == "INFO" ? parts.FindAll(MayHoldWords) : parts;
        var words = $"{TextMessage.TextIn(parts)}\n{TextMessage.DescribeEnclosures(enclosures)}".Trim('\n');
        return words.Length > 0 ? words : null;
    }

    private static bool MayHoldWords(BodyPart part) =>
        part.MediaType.Split('/', '+') is ["text" or "multipart" or "message", ..] or ["application", .., "xml" or "json"];
}
