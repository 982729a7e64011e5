using Ng911.Media;

namespace Ng911.Fuzz.Targets;

internal static class MediaTargets
{
    private static readonly SrtpKey Key = new(SrtpSuite.AesCm128HmacSha1Tag80, new byte[30], mki: [1]);

    /// <summary>RTP, RTCP and telephone events. Each packet also goes to SRTP as a forgery, and then protected.</summary>
    public static void Packets(byte[] input)
    {
        var clock = new MediaClock(TimeProvider.System);
        var (reception, digits) = (new ReceiverState(clock), new DigitReceiver(clock));
        var reporter = new RtcpReporter(1, "fuzz", reception, clock);
        using var sender = new SrtpSender(Key);
        using var receiver = new SrtpReceiver(Key);
        foreach (var datagram in input.Pieces())
        {
            clock.AdvanceTo(clock.Frame + 1);
            Expect.That(receiver.UnprotectRtp(datagram).IsEmpty && receiver.UnprotectRtcp(datagram).IsEmpty);
            byte[] buffer = [.. datagram, .. new byte[32]];
            if (RtcpPacket.TryParse(datagram, 1, out var report))
            {
                reporter.Read(report);
                var opened = receiver.UnprotectRtcp(sender.ProtectRtcp(buffer, datagram.Length).ToArray());
                Expect.That(opened.SequenceEqual(datagram));
            }
            else if (RtpPacket.TryParse(datagram, out var packet) && reception.TryNumber(packet, out _))
            {
                reception.UpdateJitter(packet.Timestamp, 8000);
                digits.TryReadEvent(packet, out _);
                var opened = receiver.UnprotectRtp(sender.ProtectRtp(buffer, datagram.Length).ToArray());
                Expect.That(opened.IsEmpty || opened.SequenceEqual(datagram));
            }
        }

        reporter.Write(new byte[UdpPort.MaxDatagramSize], leaving: true);
    }

    /// <summary>An even payload type stands for RED, and an odd one for plain T.140.</summary>
    public static void RealTimeText(byte[] input)
    {
        foreach (var isMultiparty in new[] { false, true })
        {
            var clock = new MediaClock(TimeProvider.System);
            var (reception, turns) = (new ReceiverState(clock), new TurnTaking(clock));
            var receiver = new TextReceiver(clock, (origin, text) => turns.Add(new TextSource(origin, "Caller"), text))
            {
                Multiparty = isMultiparty,
            };
            foreach (var datagram in input.Pieces())
            {
                if (RtpPacket.TryParse(datagram, out var packet) && reception.TryNumber(packet, out var index))
                {
                    receiver.Add(packet, packet.PayloadType % 2 == 0, index);
                }

                clock.AdvanceTo(clock.Frame + 15);
                receiver.Flush();
                turns.Compose(needsLabels: isMultiparty);
            }
        }
    }

    /// <summary>H.264 and VP8 payloads; an empty one is a loss. The first and last are also SDP's parameter sets.</summary>
    public static void Video(byte[] input)
    {
        var sets = $"{Convert.ToBase64String(input.Pieces().First())},{input.Pieces().Last().Text()}";
        foreach (var reader in new Depacketizer[] { new H264Depacketizer(sets), new Vp8Depacketizer() })
        {
            foreach (var payload in input.Pieces())
            {
                _ = Depacketizer.StartsKeyFrame(reader is Vp8Depacketizer ? Codec.Vp8 : Codec.H264, payload);
                reader.Add(payload);
                if (payload.Length == 0)
                {
                    reader.OnPacketLoss();
                }

                if (reader.IsKey)
                {
                    reader.Describe();
                }
            }
        }
    }

    public static void Wav(byte[] input)
    {
        if (Sound.TryReadWav(input, out var sound, out _))
        {
            _ = (sound.Length, sound.At(8000).Length, sound.At(16000).Length);
        }
    }
}
