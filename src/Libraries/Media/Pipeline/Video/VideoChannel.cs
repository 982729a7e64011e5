namespace Ng911.Media;

/// <summary>
/// A participant's video stream. It receives the participant's camera, and sends it other cameras, one at a time, renumbered as
/// one continuous RTP stream.
/// </summary>
internal sealed class VideoChannel(RtpSession session, MediaClock clock, PacketHandler onPacket) : MediaChannel(session)
{
    public const int ClockRate = 90000;

    // A request can be lost, so it is repeated until a key frame comes. The interval applies to all viewers together.
    private const int MaxRequests = 4;
    private static readonly TimeSpan RequestInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LiveTimeout = TimeSpan.FromSeconds(3);

    private readonly Dictionary<PayloadFormat, PayloadFormat?> _matches = new(ReferenceEqualityComparer.Instance);
    private TimeSpan _heardAt;
    private TimeSpan _nextRequestAt;
    private int _requestsLeft;
    private Mapping? _mapping;
    private (uint Timestamp, TimeSpan At) _shown = (RtpSession.RandomUInt32(), clock.Now);

    /// <summary>The format of the camera's latest packet.</summary>
    public PayloadFormat? IncomingFormat { get; private set; }

    public bool IsLive => clock.Now - _heardAt < LiveTimeout;

    public override void Configure(StreamSettings settings)
    {
        // The viewer may now be another device, which has not had a key frame.
        _matches.Clear();
        OnKeyFrameRequested();
    }

    public override void Receive(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (format.Codec is Codec.H264 or Codec.Vp8)
        {
            IncomingFormat = format;
            _heardAt = clock.Now;
            if (_requestsLeft < MaxRequests && Depacketizer.StartsKeyFrame(format.Codec, packet.Payload))
            {
                _requestsLeft = 0;
            }

            onPacket(packet, format, index);
        }
    }

    public override void OnKeyFrameRequested() => _mapping?.Camera.RequestKeyFrame();

    public void RequestKeyFrame() => _requestsLeft = MaxRequests;

    public void SendKeyFrameRequestIfDue()
    {
        if (_requestsLeft > 0 && clock.Now >= _nextRequestAt)
        {
            Session.Rtcp.QueuePictureLoss();
            _requestsLeft = _requestsLeft - 1;
            _nextRequestAt = clock.Now + RequestInterval;
        }
    }

    /// <summary>This viewer's format for a camera's video. Null if it has none, or we may not send to it now.</summary>
    public PayloadFormat? FormatFor(PayloadFormat camera)
    {
        if (!Session.CanSend)
        {
            return null;
        }

        if (!_matches.TryGetValue(camera, out var match))
        {
            match = BestMatch(camera);
            _matches.Add(camera, match);
        }

        return match;
    }

    public void Show(VideoChannel camera, in RtpPacket packet, long index)
    {
        var format = FormatFor(camera.IncomingFormat!)!;
        if (_mapping?.Camera != camera || _mapping.Ssrcs != (packet.Ssrc, Session.Ssrc))
        {
            var resumeAt = _shown.Timestamp + (uint)Math.Max(1, (clock.Now - _shown.At).TotalSeconds * ClockRate);
            var timestampShift = resumeAt - packet.Timestamp;
            _mapping = new Mapping(camera, (packet.Ssrc, Session.Ssrc), index, Session.NextSequence, timestampShift);
            if (index > 1 || !Depacketizer.StartsKeyFrame(format.Codec, packet.Payload))
            {
                camera.RequestKeyFrame();
            }
        }

        if (index < _mapping.FirstIndex)
        {
            return;
        }

        var timestamp = packet.Timestamp + _mapping.TimestampShift;
        if (timestamp != _shown.Timestamp)
        {
            _shown = (timestamp, clock.Now);
            Session.Rtcp.Synchronize(timestamp, ClockRate);
        }

        Session.SendNumbered(packet with
        {
            PayloadType = format.PayloadType,
            Sequence = (ushort)(_mapping.FirstSequence + index - _mapping.FirstIndex),
            Timestamp = timestamp,
            Csrc = null,
        });
    }

    public void StopShowing(VideoChannel camera)
    {
        if (_mapping?.Camera == camera)
        {
            _mapping = null;
        }
    }

    // RFC 6184 §8.1: a peer may list H.264 once for each packetization mode.
    private PayloadFormat? BestMatch(PayloadFormat camera) => Session.Settings!.Formats
        .Where(format => format.Codec == camera.Codec)
        .OrderBy(format => format.Parameter("packetization-mode") != camera.Parameter("packetization-mode"))
        .FirstOrDefault();

    /// <summary>Maps a camera's sequence numbers and timestamps to those of the stream that we send.</summary>
    private sealed record Mapping(
        VideoChannel Camera, (uint Camera, uint Viewer) Ssrcs, long FirstIndex, ushort FirstSequence, uint TimestampShift);
}
