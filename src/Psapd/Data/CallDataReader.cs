using System.Xml.Linq;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>
/// Collects what comes with a call besides its media: locations, additional data (RFC 7852), crash data (RFC 8148) and another
/// PSAP's EIDO. What must be fetched is added when it arrives, and the call does not wait. Used on the loop only.
/// </summary>
internal sealed class CallDataReader(Exchange exchange, Fetcher fetcher)
{
    private const string DataPurpose = "EmergencyCallData.";
    private const string Eido = "eido";
    private const int MostBlocks = 32;
    private const int LongestTrail = 10_000;

    /// <summary>A request that the caller sends during the call.</summary>
    public void ReadUpdate(Call call, SipRequest request)
    {
        if (ConveyedLocation.Of(request).Combined is { } place && place != call.Record.Location?.Place && call.Record.Trail.Count < LongestTrail)
        {
            exchange.Log.Add(call.Record, new Fix(place, FixSource.Update, exchange.Now));
            call.Note("moved", call.Caller?.Name, place.ToString());
            foreach (var responder in call.Legs.OfType<SipLeg>().Where(leg => leg is { Role: LegRole.Responder, IsConnected: true, Session.PeerAllowsUpdate: true }))
            {
                _ = responder.Session!.SendAsync(
                    "UPDATE", update => ConveyedLocation.Attach(update, place, call.Record.Entity, exchange.Options.ElementId));
            }
        }

        Read(call, request);
    }

    public void Read(Call call, SipRequest request)
    {
        var parts = request.Parts();
        var named = request.Headers.Addresses("Call-Info").Select(info => (info.Uri, Kind: KindFor(info))).Where(info => info.Kind is not null).ToList();
        List<DataBlock> blocks = [];
        foreach (var part in parts)
        {
            if ((named.Find(info => part.IsNamedBy(info.Uri)).Kind ?? KindFor(part)) is { } kind)
            {
                blocks.Add(new DataBlock(kind, null, part.ReadText(), null));
            }
            else if (part.MediaType == PidfLo.MediaType && part.Content.Span.IndexOf("provided-by"u8) >= 0)
            {
                blocks.AddRange(ProvidedBy(DataFields.Parse(part.ReadText())));
            }
        }

        blocks.AddRange(named.Where(info => !parts.Any(part => part.IsNamedBy(info.Uri))).Select(info => info.Uri.Scheme == "cid"
            ? new DataBlock(info.Kind!, null, null, "Call-Info names a body part that is not there")
            : new DataBlock(info.Kind!, info.Uri.ToString(), null, null)));
        foreach (var block in blocks.Where(block => block.Url is null || !call.Record.Data.Exists(known => known.Url == block.Url)).Take(MostBlocks))
        {
            _ = AddAsync(call, block);
        }
    }

    // Older telematics services give their crash data as a bare URL, or with the purpose "info".
    private static string? KindFor(NameAddress info) => info.Parameters["purpose"] switch
    {
        { } purpose when purpose.StartsWith(DataPurpose, StringComparison.OrdinalIgnoreCase) => purpose[DataPurpose.Length..],
        { } purpose when purpose.Equals(IncidentLinks.Purpose, StringComparison.OrdinalIgnoreCase) => Eido,
        null or "info" when info.Uri.Scheme is "http" or "https" => "Link",
        _ => null,
    };

    private static string? KindFor(BodyPart part) =>
        part.MediaType == EidoWriter.MediaType ? Eido
        : part.MediaType.StartsWith("application/emergencycalldata.", StringComparison.Ordinal) ? part.MediaType.Split('.', '+')[1]
        : null;

    // RFC 7852 §6.2: blocks may ride inside a PIDF-LO.
    private static IEnumerable<DataBlock> ProvidedBy(XElement? presence)
    {
        foreach (var element in presence?.Descendants() ?? [])
        {
            if (element.Name.LocalName == "EmergencyCallDataReference" && (string?)element.Attribute("ref") is { } url)
            {
                yield return new DataBlock(((string?)element.Attribute("purpose"))?.Split('.')[^1] ?? "Link", url, null, null);
            }
            else if (element.Parent?.Name.LocalName == "EmergencyCallDataValue" && DataFields.KindOf(element) is { } kind)
            {
                yield return new DataBlock(kind, null, element.ToString(), null);
            }
        }
    }

    private async Task AddAsync(Call call, DataBlock block)
    {
        if (block.Url is not null)
        {
            var (content, fault) = await fetcher.GetAsync(block.Url);
            block = block with { Content = content, Fault = fault };
        }

        if (block is { Kind: Eido, Content: { } eido })
        {
            block = block with { Content = null, Fault = TakeOver(call, eido) ? null : "It is not an EIDO" };
        }
        else if (block.Content is not null && DataFields.Parse(block.Content) is { } root)
        {
            block = block with { Kind = DataFields.KindOf(root) ?? block.Kind };
        }

        if (block is not { Content: null, Fault: null } && !call.Record.Data.Contains(block) && call.Record.Data.Count < 2 * MostBlocks)
        {
            exchange.Log.Add(call.Record, block);
            call.Note("data", text: block.Fault is null ? DataFields.TitleOf(block.Kind) : $"{DataFields.TitleOf(block.Kind)}: {block.Fault}");
        }
    }

    private bool TakeOver(Call call, string eido)
    {
        if (EidoReader.Read(eido, exchange.Now) is not { } handover)
        {
            return false;
        }

        var known = exchange.Incidents.Of(call.Record);
        exchange.Incidents.Save(known with
        {
            Type = known.Type ?? handover.Type,
            Place = known.Place ?? handover.Place ?? call.Record.Location?.Place,
            IsCorrected = known.Place is null ? handover.Place is not null : known.IsCorrected,
        });

        // A note of ours that comes back with the call may have been added to since.
        foreach (var note in handover.Notes.Where(note => note.Agency != exchange.Options.ElementId || !known.Notes.Any(ours => ours.Id == note.Id)))
        {
            exchange.Incidents.Save(exchange.Incidents.Of(call.Record), note);
        }

        call.Note("handed-over", text: $"{handover.Notes.Count} notes");
        return true;
    }
}
