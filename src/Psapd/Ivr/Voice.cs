using System.ComponentModel;
using System.Diagnostics;
using Ng911.Location;
using Ng911.Media;
using Ng911.Platform;
using Ng911.Psapd.Incidents;

namespace Ng911.Psapd.Ivr;

/// <summary>
/// What the PSAP says to callers: the operator's recordings first, then espeak-ng for what varies, then shipped prompts.
/// </summary>
internal sealed class Voice
{
    public const string WaitingText = "9-1-1: all call-takers are busy. Do not hang up. You can start typing now.\u2028";

    private const int MostRemembered = 100;
    private static readonly TimeSpan SynthesisLimit = TimeSpan.FromSeconds(3);

    private readonly Dictionary<string, Sound> _prompts = [];
    private readonly Dictionary<string, Task<Sound?>> _spoken = [];

    /// <exception cref="InputException">One of the operator's recordings cannot be used.</exception>
    public Voice(PsapOptions options)
    {
        var assembly = typeof(Voice).Assembly;
        var shipped = assembly.GetManifestResourceNames().Where(name => name.EndsWith(".wav", StringComparison.Ordinal));
        foreach (var resource in shipped)
        {
            using var bytes = new MemoryStream();
            assembly.GetManifestResourceStream(resource)!.CopyTo(bytes);
            Add(resource.Split('.')[^2], bytes.ToArray(), resource);
        }

        if (options.Prompts is { } folder)
        {
            if (!Directory.Exists(folder))
            {
                throw new InputException($"{folder} is not a folder.");
            }

            foreach (var path in Directory.GetFiles(folder, "*.wav"))
            {
                Add(Path.GetFileNameWithoutExtension(path), File.ReadAllBytes(path), path);
            }
        }

        Waiting = Sound.Concat(this["waiting"], Sound.Silence(TimeSpan.FromSeconds(3)));
        Holding = Sound.Concat(this["holding"], Sound.Silence(TimeSpan.FromSeconds(5)));
    }

    /// <summary>North American ringing tone.</summary>
    public static Sound Ringback { get; } =
        Sound.Concat(Sound.Tone(440, TimeSpan.FromSeconds(2), 0.1), Sound.Silence(TimeSpan.FromSeconds(4)));

    public Sound Waiting { get; }

    public Sound Holding { get; }

    public Sound this[string prompt] => _prompts[prompt];

    /// <summary>Such as "a fire on Amsterdam Avenue"; null for a type that callers are not asked about.</summary>
    public static string? Describe(IncidentType? type, Place? place) => type?.Spoken is null ? null
        : place?.Civic?["RD"] is null ? $"{type.Spoken} near you"
        : $"{type.Spoken} on {StreetOf(place.Civic)}";

    /// <summary>Tells of an incident; null if there is no way to name it. Call this on the loop.</summary>
    public async Task<Sound?> TellAsync(IncidentType type, string description)
    {
        if (_spoken.Count >= MostRemembered)
        {
            _spoken.Clear();
        }

        // Everyone who calls about one fire hears the same sentence, so it is made once.
        var speaking = _spoken.GetValueOrDefault(description)
            ?? (_spoken[description] = Task.Run(() => SynthesiseAsync($"We already know of {description}.")));
        if (await speaking is { } sentence)
        {
            return sentence;
        }

        return _prompts.GetValueOrDefault($"type-{type.Code}") is { } named
            ? Sound.Concat(this["calling-about"], named, this["near-you"])
            : null;
    }

    // The text goes in by standard input, so that nothing in a street's name can be taken for an option.
    private static async Task<Sound?> SynthesiseAsync(string text)
    {
        using var limit = new CancellationTokenSource(SynthesisLimit);
        using var espeak = new Process { StartInfo = new("espeak-ng", ["-v", "en-us", "-s", "150", "--stdin", "--stdout"]) };
        espeak.StartInfo.RedirectStandardInput = espeak.StartInfo.RedirectStandardOutput = true;
        try
        {
            espeak.Start();
            using var stop = limit.Token.Register(espeak.Kill);
            await espeak.StandardInput.WriteAsync(text.Length > 200 ? text[..200] : text);
            espeak.StandardInput.Close();
            using var wav = new MemoryStream();
            await espeak.StandardOutput.BaseStream.CopyToAsync(wav);
            await espeak.WaitForExitAsync();
            return espeak.ExitCode == 0 && Sound.TryReadWav(wav.ToArray(), out var sound, out _) ? sound : null;
        }
        catch (Exception error) when (error is Win32Exception or IOException)
        {
            return null;
        }
    }

    private static string StreetOf(CivicAddress civic) =>
        string.Join(' ', ((string[])["PRD", "STP", "RD", "STS", "POD"]).Select(part => civic[part]).OfType<string>());

    private void Add(string name, byte[] wav, string source) =>
        _prompts[name] = Sound.TryReadWav(wav, out var sound, out var fault)
            ? sound
            : throw new InputException($"{source}: {fault}");
}
