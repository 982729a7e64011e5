using Microsoft.AspNetCore.Http;
using Ng911.Rescue.Aprs;
using Ng911.Rescue.Beacons;
using Ng911.Rescue.Sarontar;
using Ng911.Rescue.Trails;

namespace Ng911.Fuzz.Targets;

internal static class RescueTargets
{
    // A UI frame from N0CALL-7 to T2SP0W, which is a latitude in Mic-E.
    private static readonly byte[] Ax25Head = Convert.FromHexString("A864A6A060AEE09C6086829898EF03F0");

    /// <summary>The input is a line from APRS-IS, an AX.25 frame, and what follows some of a good frame's head.</summary>
    public static void Aprs(byte[] input)
    {
        PacketResult[] results =
        [
            AprsPacket.Parse(Encoding.Latin1.GetString(input)),
            Ax25Frame.Read(input),
            Ax25Frame.Read([.. Ax25Head.AsSpan(0, input.Length % (Ax25Head.Length + 1)), .. input]),
        ];
        foreach (var packet in results.Select(result => result.Packet).OfType<AprsPacket>())
        {
            var report = AprsDecoder.Decode(packet, Input.Now, TimeZoneInfo.Utc).Report;
            Expect.That(report is null || report.Points.All(point => point.Position.IsValid));
        }
    }

    /// <summary>The input goes in as it is, and each piece with a checksum, which a mutation would hardly find.</summary>
    public static void Sarontar(byte[] input)
    {
        var reassembly = new Reassembly(4, TimeProvider.System, _ => { });
        byte[] stream = [.. input.Pieces().SelectMany(body => Envelope.Seal(body)), .. input];
        foreach (var sentence in new SentenceSplitter().Add(stream))
        {
            if (SentenceReader.Read(sentence).Message is { } part && reassembly.Add(part).Message is { } message
                && SentenceWriter.FaultOf(message) is null)
            {
                Expect.That(SentenceWriter.Write(message).All(written => SentenceReader.Read(written).Fault is null));
            }
        }

        _ = PhotoCaption.Find(input);
    }

    /// <summary>The input is pasted text, and its first bytes are the bits of a long, a short and a 15-digit message.</summary>
    public static void Beacon(byte[] input)
    {
        var hex = Convert.ToHexString(input).PadRight(30, '0');
        foreach (var text in new[] { input.Text(), hex[..30], hex[..22], hex[..15] })
        {
            if (BeaconMessage.Decode(text).Message is { } message)
            {
                Expect.That(message.Position?.IsValid != false);
                _ = (BeaconReport.Text(message), BeaconReport.Json(message));
            }
        }
    }

    public static void Detections(byte[] input)
    {
        var alerts = Alerts.From(DetectionFile.Read("detections", input, _ => { }), Input.Now);
        _ = (BeaconReport.Text(alerts), BeaconReport.Json(alerts));
    }

    public static void Track(byte[] input) => Gpx.Read(input, "tracker");

    /// <summary>A position in the OsmAnd protocol, as JSON or as a query.</summary>
    public static void Report(byte[] input)
    {
        var request = new DefaultHttpContext().Request;
        if (input is [(byte)'{', ..])
        {
            (request.ContentType, request.Body) = ("application/json", new MemoryStream(input));
        }
        else
        {
            request.QueryString = new QueryString($"?{input.Text()}");
        }

        var report = OsmAnd.ReadAsync(request).GetAwaiter().GetResult();
        report.PointOf(report.Device, Input.Now);
    }
}
