namespace Ng911.Media;

/// <summary>One medium between a participant's device and the conference, on a pair of ports.</summary>
public sealed class RtpStream : IDisposable
{
    private readonly Participant _participant;
    private readonly CodecTable _codecs;

    internal RtpStream(Participant participant, MediaChannel channel, CodecTable codecs)
    {
        _participant = participant;
        _codecs = codecs;
        Channel = channel;
    }

    /// <summary>The even port that RTP uses. RTCP uses the one above.</summary>
    public int Port => Channel.Session.Port;

    public StreamStatistics Statistics
    {
        get
        {
            lock (_participant.Gate)
            {
                return Channel.Session.Statistics;
            }
        }
    }

    internal MediaChannel Channel { get; }

    /// <summary>
    /// Starts the stream, or changes its address, formats, direction or keys. Only new keys change its SSRC and sequence.
    /// </summary>
    public void Configure(StreamSettings settings)
    {
        // The media thread reads the formats from now on, so it gets a copy that the caller cannot change.
        settings = settings with { Formats = [.. settings.Formats] };
        foreach (var format in settings.Formats)
        {
            _codecs.Find(format)?.WarmUp?.Invoke();
        }

        lock (_participant.Gate)
        {
            if (_participant.IsOpen(this))
            {
                Channel.Session.Configure(settings);
                Channel.Configure(settings);
            }
        }
    }

    /// <summary>Sends an RTCP BYE and frees the ports. The participant may then open another stream of this kind.</summary>
    public void Dispose()
    {
        lock (_participant.Gate)
        {
            if (_participant.TryRemove(this))
            {
                Channel.Finish();
                Channel.Session.Dispose();
            }
        }
    }
}
