using System.Numerics;

namespace Ng911.EndToEnd.Tests;

/// <summary>Measures audio without the product's help.</summary>
internal static class Sounds
{
    private const int Frame = 160;

    /// <summary>The amplitude of a tone in 8 kHz samples, where 32768 is full scale.</summary>
    public static double Level(IReadOnlyList<short> samples, double hertz)
    {
        var terms = samples.Select((sample, at) => Complex.FromPolarCoordinates(sample, 2 * Math.PI * hertz * at / 8000));
        return 2 * terms.Aggregate(Complex.Add).Magnitude / samples.Count;
    }

    /// <summary>For how long a tone is loud in a file of any format, as ffmpeg decodes it.</summary>
    public static async Task<double> SecondsOfAsync(string file, double hertz)
    {
        using var scratch = new Scratch();
        using var ffmpeg = await ChildProcess.RunAsync(
            "ffmpeg", "-v", "error", "-i", file, "-ac", "1", "-ar", "8000", "-f", "s16le", scratch.PathOf("raw"));
        var bytes = ffmpeg.ExitCode == 0 ? await File.ReadAllBytesAsync(scratch.PathOf("raw")) : [];
        var samples = bytes.Chunk(2).Select(pair => BitConverter.ToInt16(pair));
        return samples.Chunk(Frame).Count(frame => frame.Length == Frame && Level(frame, hertz) > 2500) * 0.02;
    }

    public static short FromMuLaw(byte code)
    {
        var bits = ~code;
        var magnitude = ((((bits & 15) << 3) + 132) << ((bits >> 4) & 7)) - 132;
        return (short)((bits & 128) != 0 ? -magnitude : magnitude);
    }

    public static byte[] MuLaw(int count, params double[] hertz) =>
    [
        .. from at in Enumerable.Range(0, count)
           let sample = hertz.Sum(tone => 6000 * Math.Sin(2 * Math.PI * tone * at / 8000))
           select (byte)Enumerable.Range(0, 256).MinBy(code => Math.Abs(FromMuLaw((byte)code) - sample)),
    ];
}
