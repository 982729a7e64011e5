using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>The whole conference as 16-bit mono WAV, whose header is updated after every write.</summary>
internal sealed class AudioTrack(string path, MediaClock clock) : Track(path, MediaKind.Audio, maxBufferedBytes: 2 << 20, clock)
{
    public const string Extension = ".wav";

    private const int HeaderLength = 44;
    private const int RateOffset = 24;
    private const long MaxAudioBytes = uint.MaxValue - HeaderLength - 1;

    private readonly Mix _mix = new();

    // Zero until some party has audio.
    private volatile int _rate;

    protected override bool FillsGaps => true;

    protected override long MaxBytes => MaxAudioBytes;

    /// <summary>
    /// Makes the header agree with the audio that reached the disk. A file that was closed properly does not change.
    /// </summary>
    public static void Repair(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite);
        Span<byte> found = stackalloc byte[HeaderLength];
        RandomAccess.Read(file, found, 0);
        var stated = ReadInt32LittleEndian(found[RateOffset..]);
        var rate = stated == AudioFrame.Wideband ? AudioFrame.Wideband : AudioFrame.Narrowband;
        var bytes = Math.Clamp(RandomAccess.GetLength(file) - HeaderLength, 0, MaxAudioBytes) & ~1;
        RandomAccess.Write(file, WavHeader(rate, bytes), 0);
        RandomAccess.SetLength(file, HeaderLength + bytes);
        RandomAccess.FlushToDisk(file);
    }

    public void WriteFrame(ReadOnlySpan<MediaParty> parties)
    {
        // The first audio leg is the caller's. The file takes its sample rate, so that none of the caller's audio is lost.
        for (var index = 0; _rate == 0 && index < parties.Length; index++)
        {
            _rate = parties[index].Audio?.SampleRate ?? 0;
        }

        if (_rate == 0)
        {
            return;
        }

        _mix.Begin(_rate);
        foreach (var party in parties)
        {
            if (!party.Muted)
            {
                _mix.Add(party.Voice);
            }

            party.Playback?.AddTo(_mix);
        }

        Buffer(MemoryMarshal.AsBytes(_mix.End()));
    }

    protected override byte[] Header(long fileLength) =>
        WavHeader(Math.Max(_rate, AudioFrame.Narrowband), Math.Max(0, fileLength - HeaderLength));

    private static byte[] WavHeader(int rate, long bytes)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        "RIFF....WAVEfmt "u8.CopyTo(header);
        WriteUInt32LittleEndian(header[4..], (uint)(HeaderLength - 8 + bytes));
        WriteInt32LittleEndian(header[16..], 16); // The length of the format.
        WriteInt16LittleEndian(header[20..], 1); // PCM.
        WriteInt16LittleEndian(header[22..], 1); // Channels.
        WriteInt32LittleEndian(header[RateOffset..], rate);
        WriteInt32LittleEndian(header[28..], rate * sizeof(short));
        WriteInt16LittleEndian(header[32..], sizeof(short));
        WriteInt16LittleEndian(header[34..], 8 * sizeof(short));
        "data"u8.CopyTo(header[36..]);
        WriteUInt32LittleEndian(header[40..], (uint)bytes);
        return header.ToArray();
    }
}
