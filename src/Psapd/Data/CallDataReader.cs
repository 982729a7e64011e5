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
    private static readonly TimeSpan FollowEvery = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan FollowFor = TimeSpan.FromMinutes(10);

    /// <summary>A request that the caller sends during the call.</summary>
    public void ReadUpdate(Call call, SipRequest request)
    {
        if (ConveyedLocation.Of(request).Combined is { IsDefault: false } place && place != call.Record.Location?.Place)
        {
            Moved(call, place, FixSource.Update);
        }

        Read(call, request);
    }

    /// <summary>Adds to the caller's trail, and tells the responders on the call.</summary>
    public void Moved(Call call, Place place, FixSource source)
    {
        if (call.Record.Trail.Count >= LongestTrail)
        {
            return;
        }

        exchange.Log.Add(call.Record, new Fix(place, source, exchange.Now));
        call.Note("located", text: place.ToString());
        foreach (var leg in call.Legs)
        {
            if (!leg.IsOutsider
                && leg is SipLeg { Role: LegRole.Responder, IsConnected: true, Session: { PeerAllowsUpdate: true } session })
            {
                _ = session.SendAsync("UPDATE", update =>
                    ConveyedLocation.Attach(update, place, call.Record.Entity, exchange.Options.ElementId));
            }
        }
    }

    public void Read(ILiveCall call, SipRequest request)
    {
        var parts = request.Parts();
        var named = request.Headers.Addresses("Call-Info")
            .Select(info => (info.Uri, Kind: KindFor(info)))
            .Where(info => info.Kind is not null)
            .ToList();
        List<DataBlock> blocks = [];

        // A session description may hold SRTP keys, which are never stored.
        foreach (var part in parts.Where(part => part.MediaType != "application/sdp"))
        {
            if ((named.Find(info => part.IsNamedBy(info.Uri)).Kind ?? KindFor(part)) is { } kind)
            {
                blocks.Add(new DataBlock(kind, null, part.ReadText(), null));
            }
            else if (part.MediaType == PidfLo.MediaType && part.Content.Span.IndexOf("provided-by"u8) >= 0)
            {
                blocks.AddRange(ProvidedBy(DataFields.Parse(part.ReadText())));
            }
            else if (request.Method == "INVITE" && part.MediaType != PidfLo.MediaType && !SessionDescription.IsDescription(part))
            {
                // Such as a gateway's ISUP. It is passed on to those whom we invite, and the call-taker knows that it came.
                blocks.Add(new DataBlock("Attachment", null, TextMessage.DescribeEnclosures([part]) ?? part.ReadText(), null));
            }
        }

        blocks.AddRange(named.Where(info => !parts.Any(part => part.IsNamedBy(info.Uri))).Select(info => info.Uri.Scheme == "cid"
            ? new DataBlock(info.Kind!, null, null, "Call-Info names a body part that is not there")
            : new DataBlock(info.Kind!, info.Uri.ToString(), null, null)));
        var fresh = blocks.Where(block => block.Url is null || !call.Record.Data.Exists(known => known.Url == block.Url));
        foreach (var block in fresh.Take(MostBlocks))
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
        : part.MediaType.StartsWith("application/emergencycalldata.", StringComparison.Ordinal)
            ? part.MediaType.Split('.', '+')[1]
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

    private async Task AddAsync(ILiveCall call, DataBlock block)
    {
        if (block.Url is not null)
        {
            var (content, fault) = await fetcher.FetchAsync(block.Url);
            block = block with { Content = content, Fault = fault };
        }

        // Only an EIDO from a listed host is believed. One in the body could be any caller's, and is shown as the caller's data.
        if (block is { Kind: Eido, Url: { } url, Content: { } eido })
        {
            block = block with { Content = null, Fault = TakeOver(call, eido) ? null : "It is not an EIDO" };
            _ = block.Fault is null ? FollowAsync(call, url) : null;
        }
        else if (block.Content is not null && DataFields.Parse(block.Content) is { } root)
        {
            block = block with { Kind = DataFields.KindOf(root) ?? block.Kind };
        }

        if (block is not { Content: null, Fault: null }
            && !call.Record.Data.Contains(block)
            && call.Record.Data.Count < 2 * MostBlocks)
        {
            exchange.Log.Add(call.Record, block);
            var title = DataFields.TitleOf(block.Kind);
            call.Note("data", text: block.Fault is null ? title : $"{title}: {block.Fault}");
        }
    }

    // The other call-taker goes on typing after the transfer.
    private async Task FollowAsync(ILiveCall call, string url)
    {
        call.Note("handed-over");
        for (var until = exchange.Now + FollowFor; call.Record.Outcome is null && exchange.Now < until;)
        {
            await Task.Delay(FollowEvery, exchange.Loop.Time);
            if (await fetcher.FetchAsync(url) is ({ } eido, _))
            {
                TakeOver(call, eido);
            }
        }
    }

    private bool TakeOver(ILiveCall call, string eido)
    {
        if (EidoReader.Read(eido, exchange.Now) is not { } handover)
        {
            return false;
        }

        var known = exchange.Incidents.Of(call.Record);
        var merged = known with
        {
            Type = known.Type ?? handover.Type,
            Place = known.IsCorrected ? known.Place : handover.Place ?? known.Place ?? call.Record.Location?.Place,
            IsCorrected = known.IsCorrected || handover.Place is not null,
        };
        if (merged != known)
        {
            exchange.Incidents.Save(merged);
        }

        // A note of ours that comes back with the call may have been added to since.
        bool IsKnown(IncidentNote note) =>
            known.Notes.Any(old => old.Id == note.Id && (old.Text == note.Text || note.Agency == exchange.Options.ElementId));
        foreach (var note in handover.Notes.Where(note => !IsKnown(note)))
        {
            exchange.Incidents.Save(exchange.Incidents.Of(call.Record), note);
        }

        return true;
    }
}
