using System.Xml.Linq;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Data;

/// <summary>
/// Collects what comes with a call besides its media: locations, additional data (RFC 7852), crash data (RFC 8148) and another
/// PSAP's EIDO. What must be fetched is added when it arrives, and the call does not wait. Used on the loop only.
/// </summary>
internal sealed class CallDataReader(
    Switchboard switchboard, IncidentBook incidents, Fetcher fetcher, PsapOptions options, TimeProvider time)
{
    private const string DataPurpose = "EmergencyCallData.";
    private const string Eido = "eido";
    private const int MostBlocks = 32;
    private static readonly TimeSpan FollowEvery = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan FollowFor = TimeSpan.FromMinutes(10);

    /// <summary>A request that the caller sends during the call.</summary>
    public void ReadUpdate(Interaction call, SipRequest request)
    {
        if (ConveyedLocation.Of(request).Combined is { IsDefault: false } place && place != call.Record.Location?.Place)
        {
            switchboard.Send(call, new Locate(place, FixSource.Update));
        }

        Read(call, request);
    }

    public void Read(Interaction call, SipRequest request)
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

    private async Task AddAsync(Interaction call, DataBlock block)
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
            if (block.Fault is null)
            {
                _ = FollowAsync(call, url);
            }
        }
        else if (block.Content is not null && DataFields.Parse(block.Content) is { } root)
        {
            block = block with { Kind = DataFields.KindOf(root) ?? block.Kind };
        }

        if (block is not { Content: null, Fault: null })
        {
            switchboard.Send(call, new AddData(block, DataFields.TitleOf(block.Kind)));
        }
    }

    // The other call-taker goes on typing after the transfer.
    private async Task FollowAsync(Interaction call, string url)
    {
        switchboard.Send(call, new Note("handed-over"));
        for (var until = time.GetUtcNow() + FollowFor; call.Record.Outcome is null && time.GetUtcNow() < until;)
        {
            await Task.Delay(FollowEvery, time);
            if (await fetcher.FetchAsync(url) is ({ } eido, _))
            {
                TakeOver(call, eido);
            }
        }
    }

    private bool TakeOver(Interaction call, string eido)
    {
        if (EidoReader.Read(eido, time.GetUtcNow()) is not { } handover)
        {
            return false;
        }

        var known = incidents.Of(call.Record);
        var merged = known with
        {
            Type = known.Type ?? handover.Type,
            Place = known.IsCorrected ? known.Place : handover.Place ?? known.Place ?? call.Record.Location?.Place,
            IsCorrected = known.IsCorrected || handover.Place is not null,
        };
        if (merged != known)
        {
            incidents.Save(merged);
        }

        // A note of ours that comes back with the call may have been added to since.
        bool IsKnown(IncidentNote note) =>
            known.Notes.Any(old => old.Id == note.Id && (old.Text == note.Text || note.Agency == options.ElementId));
        foreach (var note in handover.Notes.Where(note => !IsKnown(note)))
        {
            incidents.Save(incidents.Of(call.Record), note);
        }

        return true;
    }
}
