using System.Runtime.InteropServices;

namespace Ng911.Media;

/// <summary>What a player must know before the first frame.</summary>
internal sealed record VideoDescription(Codec Codec, int Width, int Height, byte[] CodecPrivate);

/// <summary>Rebuilds coded frames from RTP payloads, which it must get in order.</summary>
internal abstract class Depacketizer
{
    protected const int MaxFrameSize = 4 << 20;

    public ReadOnlySpan<byte> Frame => CollectionsMarshal.AsSpan(Bytes);

    /// <summary>The frame holds at least part of a picture.</summary>
    public bool HasPicture { get; protected set; }

    public bool IsKey { get; protected set; }

    protected List<byte> Bytes { get; } = [];

    public static Depacketizer For(PayloadFormat format) =>
        format.Codec == Codec.H264 ? new H264Depacketizer(format.Parameter("sprop-parameter-sets")) : new Vp8Depacketizer();

    public static bool StartsKeyFrame(Codec codec, ReadOnlySpan<byte> payload) =>
        codec == Codec.H264 ? H264Depacketizer.StartsKeyFrame(payload) : Vp8Depacketizer.StartsKeyFrame(payload);

    public void Add(ReadOnlySpan<byte> payload)
    {
        if (Bytes.Count > MaxFrameSize)
        {
            Clear();
        }

        Read(payload);
    }

    /// <summary>Call where packets are missing. It drops the data that is useless without them.</summary>
    public abstract void OnPacketLoss();

    /// <summary>The description of a stream that starts with this key frame, or null if its parameters are missing.</summary>
    public abstract VideoDescription? Describe();

    public void Clear()
    {
        Bytes.Clear();
        HasPicture = false;
        IsKey = false;
    }

    protected abstract void Read(ReadOnlySpan<byte> payload);
}
