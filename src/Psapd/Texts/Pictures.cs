using System.Security.Cryptography;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Texts;

/// <summary>Keeps the pictures and other files that a texter sends, beside the recordings.</summary>
internal sealed class Pictures(Switchboard switchboard, CallLog log, PsapOptions options)
{
    private const int MostInAConversation = 100;

    /// <param name="id">The id of the line that will show it.</param>
    public async Task KeepAsync(Interaction conversation, BodyPart part, string id)
    {
        var (record, bytes) = (conversation.Record, part.Decode());
        var extension = PictureFormat.ExtensionOf(bytes.Span);
        var (path, kind) =
            ($"{log.RecordingPathOf(record)}-{id}{extension ?? ".bin"}",
                extension is null ? LineKinds.Attachment : LineKinds.Picture);
        var fault = record.Recordings.Count >= MostInAConversation ? $"more than {MostInAConversation} were sent" : null;
        if ((fault ?? await Task.Run(() => Write(path, bytes))) is { } why)
        {
            var words = $"[A file from the texter could not be kept: {why}]";
            switchboard.Send(conversation, new ReceiveLine(id, LineAuthor.Caller, options.Name, words));
            return;
        }

        var hash = await Task.Run(() => Convert.ToHexStringLower(SHA256.HashData(bytes.Span)));
        var file = new CallRecording(Path.GetRelativePath(options.Recordings, path), kind, bytes.Length, hash);
        switchboard.Send(conversation, new ReceiveFile(id, file));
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
