using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Legs;

/// <summary>Shapes what the other parties are offered after what the caller has.</summary>
internal static class OfferedMedia
{
    /// <summary>
    /// Audio always, with the caller's codec first so that nothing is lost or spent in converting it. Text and video only if the
    /// caller has them, and video only in the caller's codec, because it is relayed as it comes.
    /// </summary>
    public static IReadOnlyList<MediaCapability> For(Leg? caller)
    {
        var streams = (caller as SipLeg)?.Session?.Media.Streams ?? [];
        RtpFormat? CodecOf(string kind) => streams.FirstOrDefault(stream => stream.Kind == kind)?.Formats[0].Remote;
        var voice = CodecOf("audio")?.Encoding ?? "";
        var languages = streams.Where(stream => stream.Kind == "audio").SelectMany(stream => stream.Description.Attributes)
            .Where(attribute => attribute.StartsWith("hlang-", StringComparison.Ordinal));
        return
        [
            CallMedia.Audio with
            {
                Formats = [.. CallMedia.Audio.Formats.OrderBy(format => !format.Is(voice) || format.Is("telephone-event"))],
                Attributes = [.. CallMedia.Audio.Attributes, .. languages],
            },
            CallMedia.Text with { IsOffered = CodecOf("text") is not null },
            CodecOf("video") is { } video
                ? CallMedia.Video with { IsOffered = true, Formats = [video with { PayloadType = 96 }] }
                : CallMedia.Video,
        ];
    }

    /// <summary>A caller who turns on text or video in mid-call must reach those who are already there.</summary>
    public static void Extend(VoiceCall call)
    {
        if (call.Interaction.Caller?.Media.Kinds.Any(kind => kind != "audio") != true)
        {
            return;
        }

        foreach (var leg in call.Legs.OfType<SipLeg>().Where(leg => leg.IsConnected && leg != call.Caller).ToList())
        {
            foreach (var capability in call.MediaOnOffer.Where(capability => capability.IsOffered))
            {
                leg.Add(capability);
            }
        }
    }
}
