namespace Ng911.Media;

/// <summary>
/// A participant's video stream: a camera for the others, and a screen that shows one of them as one unbroken stream.
/// </summary>
internal sealed class VideoChannel(RtpSession session, MediaClock clock, PacketHandler onPacket) : MediaChannel(session)
{
    public const int ClockRate = 90000;

    // A request can be lost, so it is repeated until a key frame comes. Many viewers together ask no more often than one.
    private const int MostRequests = 4;
    private static readonly TimeSpan RequestInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Frozen = TimeSpan.FromSeconds(3);

    private readonly Dictionary<PayloadFormat, PayloadFormat?> _matches = new(ReferenceEqualityComparer.Instance);
    private TimeSpan _heardAt;
    private TimeSpan _nextRequestAt;
    private int _requestsLeft;
    private Splice? _splice;
    private (uint Timestamp, TimeSpan At) _shown = (RtpSession.Unguessable(), clock.Now);

    /// <summary>The format of the camera's latest packet.</summary>
    public PayloadFormat? Arriving { get; private set; }

    public bool IsLive => clock.Now - _heardAt < Frozen;

    public override void Configure(StreamSettings settings)
    {
        // The screen may now be another device, which has seen no key frame.
        _matches.Clear();
        KeyFrameWanted();
    }

    public override void Receive(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (format.Codec is Codec.H264 or Codec.Vp8)
        {
            (Arriving, _heardAt) = (format, clock.Now);
            if (_requestsLeft < MostRequests && Depacketizer.StartsKeyFrame(format.Codec, packet.Payload))
            {
                _requestsLeft = 0;
            }

            onPacket(packet, format, index);
        }
    }

    public override void KeyFrameWanted() => _splice?.Camera.NeedKeyFrame();

    public void NeedKeyFrame() => _requestsLeft = MostRequests;

    public void AskForKeyFrameIfDue()
    {
        if (_requestsLeft > 0 && clock.Now >= _nextRequestAt)
        {
            Session.Rtcp.AskForKeyFrame();
            (_requestsLeft, _nextRequestAt) = (_requestsLeft - 1, clock.Now + RequestInterval);
        }
    }

    /// <summary>The format in which this screen can show a camera's, or null when it cannot now.</summary>
    public PayloadFormat? FormatFor(PayloadFormat camera)
    {
        if (!Session.CanSend)
        {
            return null;
        }

        return _matches.TryGetValue(camera, out var match) ? match : _matches[camera] = BestMatch(camera);
    }

    public void Show(VideoChannel camera, in RtpPacket packet, long index)
    {
        var format = FormatFor(camera.Arriving!)!;
        if (_splice?.Camera != camera || _splice.Ssrcs != (packet.Ssrc, Session.Ssrc))
        {
            var resumeAt = _shown.Timestamp + (uint)Math.Max(1, (clock.Now - _shown.At).TotalSeconds * ClockRate);
            _splice = new Splice(camera, (packet.Ssrc, Session.Ssrc), index, Session.NextSequence, resumeAt - packet.Timestamp);
            if (index > 1 || !Depacketizer.StartsKeyFrame(format.Codec, packet.Payload))
            {
                camera.NeedKeyFrame();
            }
        }

        if (index < _splice.FirstIndex)
        {
            return;
        }

        var timestamp = packet.Timestamp + _splice.TimestampShift;
        if (timestamp != _shown.Timestamp)
        {
            _shown = (timestamp, clock.Now);
            Session.Rtcp.Synchronize(timestamp, ClockRate);
        }

        Session.SendNumbered(packet with
        {
            PayloadType = format.PayloadType,
            Sequence = (ushort)(_splice.FirstSequence + index - _splice.FirstIndex),
            Timestamp = timestamp,
            Csrc = null,
        });
    }

    public void StopShowing(VideoChannel camera) => _splice = _splice?.Camera == camera ? null : _splice;

    // RFC 6184 §8.1: a peer may list H.264 once for each packetization mode.
    private PayloadFormat? BestMatch(PayloadFormat camera) => Session.Settings!.Formats
        .Where(format => format.Codec == camera.Codec)
        .OrderBy(format => format.Parameter("packetization-mode") != camera.Parameter("packetization-mode"))
        .FirstOrDefault();

    /// <summary>Where a camera's numbering was joined on to the screen's.</summary>
    private sealed record Splice(
        VideoChannel Camera, (uint Camera, uint Screen) Ssrcs, long FirstIndex, ushort FirstSequence, uint TimestampShift);
}
