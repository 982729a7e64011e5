using NAudio.Codecs;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>Reads a RIFF WAVE file into 16-bit mono.</summary>
internal static class WavReader
{
    private const int Pcm = 1;
    private const int Float = 3;
    private const int ALaw = 6;
    private const int MuLaw = 7;
    private const int Extensible = 0xFFFE;

    private static readonly TimeSpan MaxDuration = TimeSpan.FromHours(1);

    private delegate double SampleReader(ReadOnlySpan<byte> bytes);

    /// <summary>Returns what is wrong with the file, or null.</summary>
    public static string? Read(ReadOnlySpan<byte> file, out short[] samples, out int rate)
    {
        samples = [];
        rate = 0;
        if (file.Length < 12 || !file.StartsWith("RIFF"u8) || !file[8..].StartsWith("WAVE"u8))
        {
            return "It is not a WAV file.";
        }

        if (!TryFindChunk(file, "fmt "u8, out var format) || format.Length < 16 || !TryFindChunk(file, "data"u8, out var data))
        {
            return "Its format or its audio is missing.";
        }

        int encoding = ReadUInt16LittleEndian(format);
        if (encoding == Extensible && format.Length >= 26)
        {
            encoding = ReadUInt16LittleEndian(format[24..]);
        }

        int channels = ReadUInt16LittleEndian(format[2..]);
        int bits = ReadUInt16LittleEndian(format[14..]);
        rate = ReadInt32LittleEndian(format[4..]);
        if (ReaderOf(encoding, bits) is not { } reader)
        {
            return $"Its encoding (number {encoding}, {bits} bits) is not PCM, floating point, µ-law or A-law.";
        }

        if (channels is < 1 or > 8 || rate is < 4000 or > 192000)
        {
            return $"It has {channels} channels at {rate} Hz; 1 to 8 channels at 4000 to 192000 Hz can be read.";
        }

        var width = bits / 8;
        var count = data.Length / (width * channels);
        if (MediaClock.TimeOf(count, rate) > MaxDuration)
        {
            return "It is longer than an hour.";
        }

        samples = new short[count];
        for (var index = 0; index < count; index++)
        {
            var sum = 0.0;
            for (var channel = 0; channel < channels; channel++)
            {
                sum += reader(data[(((index * channels) + channel) * width)..]);
            }

            samples[index] = short.CreateSaturating(Math.Round(sum / channels));
        }

        return null;
    }

    private static bool TryFindChunk(ReadOnlySpan<byte> file, ReadOnlySpan<byte> name, out ReadOnlySpan<byte> chunk)
    {
        var rest = file[12..];
        while (rest.Length >= 8)
        {
            // A program that writes to a pipe cannot go back to fill in the length, so it gives a huge one.
            chunk = rest.Slice(8, (int)Math.Min(ReadUInt32LittleEndian(rest[4..]), rest.Length - 8));
            if (rest.StartsWith(name))
            {
                return true;
            }

            // A chunk is padded to an even length.
            rest = rest[Math.Min(rest.Length, 8 + chunk.Length + (chunk.Length & 1))..];
        }

        chunk = default;
        return false;
    }

    private static SampleReader? ReaderOf(int encoding, int bits) => (encoding, bits) switch
    {
        (Pcm, 8) => bytes => (bytes[0] - 128) * 256,
        (Pcm, 16) => bytes => ReadInt16LittleEndian(bytes),
        (Pcm, 24) => bytes => ReadInt16LittleEndian(bytes[1..]),
        (Pcm, 32) => bytes => ReadInt16LittleEndian(bytes[2..]),
        (Float, 32) => bytes => ReadSingleLittleEndian(bytes) * short.MaxValue,
        (Float, 64) => bytes => ReadDoubleLittleEndian(bytes) * short.MaxValue,
        (ALaw, 8) => bytes => ALawDecoder.ALawToLinearSample(bytes[0]),
        (MuLaw, 8) => bytes => MuLawDecoder.MuLawToLinearSample(bytes[0]),
        _ => null,
    };
}
