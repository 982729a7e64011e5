#pragma warning disable
namespace Ng911.Media;

// Text and video carry nothing yet; the next commits replace this file.
internal sealed class TextSource;
internal sealed class TextExchange(Conference c) { public void Deliver() { } public void Tell(Participant p, string t, string? f) { } public void Forget(Participant p) { } public void Post(Participant p, TextSource s, string t) { } }
internal sealed class VideoRelay(Conference c);
internal class IdleChannel(RtpSession s) : MediaChannel(s) { public override void Configure(StreamSettings x) { } public override void Receive(in RtpPacket p, PayloadFormat f, long i) { } }
internal sealed class TextChannel(RtpSession s, MediaClock c, string l, Action<TextSource, string> t) : IdleChannel(s) { public void Release() { } public void Send() { } }
internal sealed class VideoChannel(RtpSession s, MediaClock c, Participant p, VideoRelay r) : IdleChannel(s) { public void AskForKeyFrameIfDue() { } }
internal class IdleTrack(string p) : Track(p, MediaKind.Text, 0) { protected override void Store(ReadOnlySpan<byte> s, bool l) { } }
internal sealed class TranscriptTrack(string p, MediaClock c) : IdleTrack(p) { public const string Extension = ".txt"; public void WriteIdleLines() { } public void WriteAllLines() { } public void Add(TextSource s, string? o, string t) { } }
internal sealed class VideoTrack(string p, PayloadFormat f, string l, MediaClock c) : IdleTrack(p) { public const string Infix = ".video"; public static string PathOf(string p, int n, Codec c) => p; public bool Add(in RtpPacket p, long i) => false; }
