using System.Security.Cryptography;
using System.Text;
using Ng911.Emergency;
using Ng911.Sip;
using Ng911.SmsGateway.Locating;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Texts;

/// <summary>Where every network's messages enter: finds the location in one, and puts it on disk.</summary>
internal sealed class Intake(
    TextQueue queue, ServiceNumbers services, TextOptions options, TextMetrics metrics, TimeProvider time)
{
    // A MESSAGE of this many characters still fits a UDP datagram. One that did not would block its sender's queue.
    private const int LongestText = 16_000;

    /// <summary>A network may acknowledge the message once this has returned, and must not if it throws.</summary>
    public async Task AcceptAsync(IncomingText incoming)
    {
        incoming = incoming with { Texter = services.Sort(incoming.Texter) };
        if (Read(incoming, options.Keyword, time.GetUtcNow()) is { Count: > 0 } texts && await queue.AddAsync(texts))
        {
            metrics.Accepted(incoming.Texter.Network);
        }
    }

    /// <summary>What to queue for a message. It is nothing for a location report that has no location.</summary>
    public static IReadOnlyList<QueuedText> Read(IncomingText incoming, string? keyword, DateTimeOffset now)
    {
        var id = incoming.Reference is null ? Tokens.New() : IdOf(incoming.Texter, incoming.Reference);
        var text = incoming.Text is null ? null : WithoutKeyword(Storable(incoming.Text), keyword);
        var place = incoming.Place;
        if (text is not null && !incoming.IsIncomplete)
        {
            var isReport = AdvancedMobileLocation.IsReport(text);
            place = isReport ? AdvancedMobileLocation.PlaceIn(text) : place ?? TextedPlace.In(text);
            text = isReport ? null : text;
        }

        if (incoming.Remarks is { } remarks)
        {
            text = string.IsNullOrWhiteSpace(text) ? Storable(remarks) : $"{text}\n{Storable(remarks)}";
        }

        var queued = new QueuedText(id, incoming.Texter, now)
        {
            Service = incoming.Service,
            Place = place is null ? null : place with { Timestamp = place.Timestamp ?? now },
        };
        if (text is null)
        {
            return place is null ? [] : [queued];
        }

        // Someone who cannot speak may manage no more than to press Send.
        var pieces = Segmenter.Split(string.IsNullOrWhiteSpace(text) ? TextMessage.Empty : text, LongestText);
        return [.. pieces.Select((piece, index) => queued with { Id = index == 0 ? id : $"{id}-{index}", Body = piece })];
    }

    /// <summary>An id that comes out the same for every copy of a message, and says nothing of its sender.</summary>
    public static string IdOf(Texter texter, string reference) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{texter.Id}\n{reference}")), 0, 16);

    // PostgreSQL takes neither NUL nor half a surrogate pair.
    private static string Storable(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace("\0", "");

    // "emer" is not the start of "emergency", and a keyword that stands alone is all that the texter said.
    private static string WithoutKeyword(string text, string? keyword) =>
        keyword is not null && text.TrimStart() is var start && start.StartsWith(keyword, StringComparison.OrdinalIgnoreCase)
        && start[keyword.Length..] is [' ' or '\n' or '\r' or '\t' or ':' or ',', .. var rest]
        && !string.IsNullOrWhiteSpace(rest)
            ? rest.TrimStart()
            : text;
}
