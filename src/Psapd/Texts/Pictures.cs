using System.Security.Cryptography;
using Ng911.Emergency;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Keeps the pictures and other files that a texter sends, beside the recordings.</summary>
internal sealed class Pictures(CallLog log, PsapOptions options)
{
    private const int MostInAConversation = 100;

    /// <summary>Anything but the text itself, a location, a status, the call's data and a session description's keys.</summary>
    public static bool IsAttachment(BodyPart part) =>
        TextMessage.IsEnclosure(part) && !Contents.IsCallData(part) && part.MediaType != SessionDescription.MediaType;

    /// <param name="id">The id of the line that will show it.</param>
    public async Task KeepAsync(Conversation conversation, BodyPart part, string id)
    {
        var (record, bytes) = (conversation.Record, part.Decode());
        var extension = PictureFormat.ExtensionOf(bytes.Span);
        var (path, kind) =
            ($"{log.RecordingPathOf(record)}-{id}{extension ?? ".bin"}", extension is null ? "attachment" : "picture");
        var fault = record.Recordings.Count >= MostInAConversation ? $"more than {MostInAConversation} were sent" : null;
        if ((fault ?? await Task.Run(() => Write(path, bytes))) is { } why)
        {
            conversation.Note("text", options.Name, $"[A file from the texter could not be kept: {why}]", id);
            return;
        }

        var hash = await Task.Run(() => Convert.ToHexStringLower(SHA256.HashData(bytes.Span)));
        var file = new CallRecording(Path.GetRelativePath(options.Recordings, path), kind, bytes.Length, hash);
        record.Recordings.Add(file);
        log.Write(record, file);
        conversation.Note(kind, record.CallerLabel, file.File, id);
    }

    private static string? Write(string path, ReadOnlyMemory<byte> bytes)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using var file = File.Create(path);
            file.Write(bytes.Span);
            file.Flush(flushToDisk: true);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }
}
