using System.Diagnostics;
using static Ng911.Rescue.Sarontar.FieldWriter;

namespace Ng911.Rescue.Sarontar;

/// <summary>Writes messages of either direction, splitting sectors and photos into their parts.</summary>
internal static class SentenceWriter
{
    // §5.3.2: the payload fills a sentence up to 2,000 bytes.
    private const int PhotoSentenceBytes = 2000;
    private const int MaxPhotoParts = 999;

    /// <summary>Why the protocol cannot carry the message, or null if it can. Ask first about what a user supplied.</summary>
    public static string? FaultOf(SarontarMessage message) => message switch
    {
        Sector { Vertices.Count: < Sector.MinVertices or > Sector.MaxVertices } =>
            $"A sector must have {Sector.MinVertices} to {Sector.MaxVertices} vertices",
        Photo photo when photo.Content.IsEmpty || photo.Content.Length > MaxPhotoParts * PayloadBytes(photo.Name) =>
            $"A photo must have 1 to {MaxPhotoParts * PayloadBytes(photo.Name)} bytes",
        Photo { Caption: { } caption } photo when !caption.Fits(photo.Content.Length) => "The photo cannot hold its caption",
        _ => Sentences(message).Select(sentence => SentenceReader.Read(sentence).Fault).OfType<string>().FirstOrDefault(),
    };

    /// <summary>The sentences, each with its line end. A message that has a fault throws.</summary>
    public static IReadOnlyList<byte[]> Write(SarontarMessage message) =>
        FaultOf(message) is { } fault ? throw new ArgumentException(fault, nameof(message)) : [.. Sentences(message)];

    private static IEnumerable<byte[]> Sentences(SarontarMessage message) => message switch
    {
        Sector sector => Split(sector).Select(Sentence),
        Photo photo => Split(photo).Select(Sentence),
        _ => [Sentence(message)],
    };

    private static IEnumerable<SarontarMessage> Split(Sector sector)
    {
        var parts = sector.Vertices.Chunk(SectorPart.MaxVertices).ToList();
        return parts.Select(
            (part, index) => new SectorPart(sector.Team, sector.Id, sector.LocalTime, parts.Count, index + 1, part));
    }

    private static IEnumerable<SarontarMessage> Split(Photo photo)
    {
        var content = photo.Content.ToArray();
        photo.Caption?.Hide(content, PayloadBytes(photo.Name));
        var parts = content.Chunk(PayloadBytes(photo.Name)).ToList();
        return parts.Select((part, index) => new PhotoPart(photo.Team, photo.Name, parts.Count, index, part));
    }

    private static int PayloadBytes(string name) => PhotoSentenceBytes - Sentence(new PhotoPart(1, name, 1, 0, default)).Length;

    private static byte[] Sentence(SarontarMessage message) => Envelope.Seal(message switch
    {
        TeamLogin(var team, var address, var name) => Bytes($"MTLOG,{team:00},{Address(address)},{Text(name)}"),
        TeamPosition(var team, var time, var position, var elevation, var course, var quality) =>
            Bytes($"MTPOS,{team:00},{Time(time)},{Place(position)},{elevation:0000.0},{course:000},{(int)quality}"),
        TeamStatus(var team, var time, var position, var code, var remark) =>
            Bytes($"MTSTA,{team:00},{Time(time)},{Place(position)},{(int)code:00}{(remark is "" ? "" : ",")}{Text(remark)}"),
        TeamLogout(var team, var time, var position) =>
            Bytes($"MTSTA,{team:00},{Time(time)},{Place(position)},{SentenceReader.LogoutCode},OnOk"),
        PhotoPart(var team, var name, var total, var number, var payload) =>
            [.. Bytes($"MTPHO,{team:00},{FileName(name)},{total:000},{number:000},"), .. payload.Span],
        CentreLogin(var address, var name) => Bytes($"EZLOG,{CentreMessage.Sender},{Address(address)},{Text(name)}"),
        CentreText(var team, var time, var text) => Bytes($"EZTXT,{team:00},{Time(time)},{Text(text)}"),
        PointOfInterest(var team, var id, var time, var position, var category, var remark) =>
            Bytes($"EZPOI,{team:00},{id:000},{Time(time)},{Place(position)},{category:00},{Text(remark)}"),
        SectorPart(var team, var id, var time, var total, var number, var vertices) =>
            Bytes($"EZSCT,{team:00},{id:000},{Time(time)},{total},{number},{Places(vertices)}"),
        CentreLogout(var time) => Bytes($"EZSTA,{CentreMessage.Sender},{Time(time)},{SentenceReader.LogoutCode},OnOk"),
        _ => throw new UnreachableException(),
    });

    private static string Address(string address) => Text(address).Replace(',', ' ');
}
