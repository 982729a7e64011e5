using Concentus;
using Concentus.Enums;

namespace Ng911.Media;

/// <summary>RFC 7587. Opus decodes directly to 16 kHz mono, whatever rate and channels the peer encoded.</summary>
/// <param name="maxBitRate">The peer's limit (§6.1).</param>
internal sealed class OpusCodec(int maxBitRate = int.MaxValue) : AudioCodec(AudioFrame.Wideband, 48000)
{
    private static readonly Lazy<bool> WarmedUp = new(RunOnce);
    private static readonly TimeSpan MaxPacketDuration = TimeSpan.FromMilliseconds(120);

    // Most legs that offer Opus end up using another codec, so the large encoder and decoder are created on first use.
    private IOpusEncoder Encoder => field ??= CreateEncoder();

    private IOpusDecoder Decoder => field ??= OpusCodecFactory.CreateDecoder(SampleRate, 1);

    public static OpusCodec Create(PayloadFormat format) =>
        new(int.TryParse(format.Parameter("maxaveragebitrate"), out var limit) ? limit : int.MaxValue);

    /// <summary>
    /// Runs the codec once, so that the JIT compiles it on the calling thread and does not stall the media thread.
    /// </summary>
    public static void WarmUp() => _ = WarmedUp.Value;

    /// <summary>RFC 6716 §3.1: the first byte gives the duration of each frame, and says how the frame count is coded.</summary>
    public override TimeSpan DurationOf(ReadOnlySpan<byte> payload)
    {
        if (payload.IsEmpty)
        {
            return TimeSpan.Zero;
        }

        var configuration = payload[0] >> 3;
        var milliseconds = configuration switch
        {
            < 12 => Math.Max(10, 20 * (configuration & 3)),
            < 16 => 10 << (configuration & 1),
            _ => 2.5 * (1 << (configuration & 3)),
        };
        var frames = (payload[0] & 3) switch
        {
            0 => 1,
            1 or 2 => 2,
            _ => payload.Length > 1 ? payload[1] & 0x3F : 0,
        };
        var duration = TimeSpan.FromMilliseconds(milliseconds * frames);
        return duration <= MaxPacketDuration ? duration : TimeSpan.Zero;
    }

    public override int Decode(ReadOnlySpan<byte> payload, Span<short> samples)
    {
        var count = (int)Math.Round(DurationOf(payload).TotalSeconds * SampleRate);
        if (!TryDecode(payload, samples[..count]))
        {
            samples[..count].Clear();
        }

        return count;
    }

    public override int Encode(ReadOnlySpan<short> frame, Span<byte> payload) =>
        Encoder.Encode(frame, frame.Length, payload, payload.Length);

    public override bool TryConceal(Span<short> samples) => TryDecode([], samples);

    private IOpusEncoder CreateEncoder()
    {
        var encoder = OpusCodecFactory.CreateEncoder(AudioFrame.Wideband, 1, OpusApplication.OPUS_APPLICATION_VOIP);
        encoder.Bitrate = Math.Clamp(maxBitRate, 6000, 32000);
        encoder.Complexity = 3;
        encoder.UseInbandFEC = true;
        encoder.PacketLossPercent = 5;
        return encoder;
    }

    private static bool RunOnce()
    {
        // Payloads come from the network: keep them in managed code, whatever libraries the host has.
        OpusCodecFactory.AttemptToUseNativeLibrary = false;
        var codec = new OpusCodec();
        var voice = Sound.Tone(200, 5 * MediaClock.Period).At(codec.SampleRate).ToArray();
        Span<byte> payload = stackalloc byte[MaxPayloadSize];
        foreach (var frame in voice.Chunk(AudioFrame.LengthAt(codec.SampleRate)))
        {
            codec.Decode(payload[..codec.Encode(frame, payload)], frame);
            codec.TryConceal(frame);
        }

        return true;
    }

    private bool TryDecode(ReadOnlySpan<byte> payload, Span<short> samples)
    {
        try
        {
            return Decoder.Decode(payload, samples, samples.Length) == samples.Length;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Concentus throws several types of exception for a corrupt payload.
            Decoder.ResetState();
            return false;
        }
    }
}
