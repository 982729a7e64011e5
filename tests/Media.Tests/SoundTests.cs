namespace Ng911.Media.Tests;

public sealed class SoundTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("-r 8000 -e mu-law")]
    [InlineData("-r 8000 -e a-law")]
    [InlineData("-r 11025 -b 8 -e unsigned")]
    [InlineData("-r 16000 -b 16")]
    [InlineData("-r 44100 -b 24 -c 2")]
    [InlineData("-r 48000 -b 32 -e signed")]
    [InlineData("-r 96000 -b 32 -e float -c 2")]
    [InlineData("-r 22050 -b 64 -e float")]
    public async Task Wav_FromSox_KeepsItsLengthPitchAndLevel(string format)
    {
        Assert.True(Sound.TryReadWav(await ToneFileAsync(format, "0.5"), out var sound, out var fault), fault);

        Assert.InRange(sound.Length.TotalMilliseconds, 499, 501);
        Assert.InRange(Sound.LevelOf(sound.At(16000), 1000), 0.48, 0.52);
        Assert.InRange(Sound.LevelOf(sound.At(8000), 2 * 1000), 0.48, 0.52);
    }

    [Fact]
    public async Task Wav_StreamedByEspeak_IsReadDespiteItsLength()
    {
        var path = _scratch.PathOf("speech.wav");
        await ChildProcess.OutputOfAsync("sh", "-c", "espeak-ng --stdout 'Stay on the line' | cat > \"$0\"", path);
        var file = File.ReadAllBytes(path);

        Assert.True(BitConverter.ToUInt32(file, 40) > file.Length);
        Assert.True(Sound.TryReadWav(file, out var sound, out _));
        Assert.InRange(sound.Length.TotalSeconds, 0.5, 3);
    }

    [Fact]
    public async Task Wav_InAnotherEncoding_NamesTheFault()
    {
        Assert.False(Sound.TryReadWav(await ToneFileAsync("-r 8000 -e ima-adpcm", "0.1"), out _, out var fault));
        Assert.Contains("encoding", fault);
    }

    [Fact]
    public async Task Wav_Mutated_NeverThrows()
    {
        byte[][] files =
            [await ToneFileAsync("-r 8000 -b 16", "0.002"), await ToneFileAsync("-r 44100 -e float -c 2", "0.0003")];

        Seeded.ForAll(
            Seeded.Mutations(files), file => Assert.Equal(Sound.TryReadWav(file, out _, out var fault), fault is null), 1000);
    }

    [Fact]
    public void Concat_OfAToneAndSilence_KeepsBothInOrder()
    {
        var sound = Sound.Concat(Sound.Tone(440, TimeSpan.FromSeconds(1), 0.5), Sound.Silence(TimeSpan.FromSeconds(0.5)));

        Assert.Equal(TimeSpan.FromSeconds(1.5), sound.Length);
        Assert.Equal(0.5, Sound.LevelOf(sound.At(16000)[..16000], 440), 3);
        Assert.Equal(0, Sound.LevelOf(sound.At(16000)[16000..], 440));
        Assert.Equal(0, Sound.LevelOf([], 440));
    }

    private async Task<byte[]> ToneFileAsync(string format, string seconds)
    {
        var path = _scratch.PathOf("tone.wav");
        string[] effects = ["synth", seconds, "sine", "1000", "vol", "0.5"];
        await ChildProcess.OutputOfAsync("sox", ["-R", "-n", .. format.Split(' '), path, .. effects]);
        return File.ReadAllBytes(path);
    }
}
