using System.Runtime.InteropServices;
using System.Threading.Channels;
using Ng911.Media;

namespace Ng911.Psapd.Distribution;

/// <summary>
/// A console's headset while its socket is open: a phone that is plugged into whichever call its owner answers.
/// </summary>
internal sealed class BrowserPhone
{
    private const int MostFramesBehind = 15;

    private readonly Channel<byte[]> _toBrowser = Channel.CreateBounded<byte[]>(
        new BoundedChannelOptions(MostFramesBehind) { FullMode = BoundedChannelFullMode.DropOldest, SingleReader = true });

    private volatile Headset? _line;

    /// <summary>Frames of 16-bit samples at 16 kHz. It ends when another page takes the headset over.</summary>
    public ChannelReader<byte[]> ToBrowser => _toBrowser.Reader;

    public void Plug(Participant? participant) =>
        _line = participant?.Wear(frame => _toBrowser.Writer.TryWrite(MemoryMarshal.AsBytes(frame).ToArray()));

    public void FromBrowser(ReadOnlySpan<byte> samples) => _line?.Say(MemoryMarshal.Cast<byte, short>(samples));

    public void Retire() => _toBrowser.Writer.TryComplete();
}
