using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Ng911.Media;

namespace Ng911.Psapd.Ivr;

/// <summary>Hears a spoken "yes" or "no" with pocketsphinx. A wrong answer can end a call, so any doubt is no answer.</summary>
internal sealed partial class Recogniser(ILogger<Recogniser> logger) : IDisposable
{
    // Unlike pocketsphinx_continuous it takes the cepstral mean from the clip itself, so one word is enough to adapt to the line.
    private const string Program = "pocketsphinx_batch";

    // A decode takes a fraction of a second. This only keeps one that hangs from holding its turn.
    private static readonly TimeSpan LongestDecode = TimeSpan.FromSeconds(10);

    private readonly SemaphoreSlim _turns = new(Math.Clamp(Environment.ProcessorCount / 2, 1, 4));
    private readonly CancellationTokenSource _disposal = new();

    /// <summary>The decoder's path, or null where it is not installed.</summary>
    internal string? Decoder { get; init; } = (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, Program)))
        .FirstOrDefault(File.Exists);

    public bool IsAvailable => Decoder is not null && File.Exists(Path.Combine(YesNoModel.Folder, "mdef"));

    /// <summary>Listens until the caller has said something and paused, or until cancelled. It never throws.</summary>
    /// <returns>True for a lone "yes", false for a lone "no", else null: on failure and cancellation too.</returns>
    public Task<bool?> HearAsync(Participant caller, CancellationToken cancellation) => HearAsync(caller.Listen, cancellation);

    /// <summary>Cancels every recognition in progress, which then returns null.</summary>
    public void Dispose() => _disposal.Cancel();

    internal async Task<bool?> HearAsync(Func<Action<ReadOnlySpan<short>>, IDisposable> listen, CancellationToken cancellation)
    {
        if (!IsAvailable)
        {
            return null;
        }

        using var hearing = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _disposal.Token);
        try
        {
            var utterance = new Utterance();
            short[]? word;
            using (listen(utterance.Add))
            {
                // Yields, so that no decoder is ever started on the thread of whoever asked.
                word = await utterance.Word.WaitAsync(hearing.Token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            }

            if (word is null)
            {
                return null;
            }

            await _turns.WaitAsync(hearing.Token);
            try
            {
                hearing.CancelAfter(LongestDecode);
                return await DecodeAsync(word, hearing.Token) switch { "yes" => true, "no" => false, _ => null };
            }
            finally
            {
                _turns.Release();
            }
        }
        catch (OperationCanceledException)
        {
            return null;
        }
        catch (Exception error)
        {
            Failed(logger, error.Message);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Speech could not be decoded, so the caller's answer was not heard: {Cause}")]
    private static partial void Failed(ILogger logger, string cause);

    private async Task<string?> DecodeAsync(short[] word, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("ng911-speech-");
        try
        {
            // The audio goes down a pipe and never to disk. The decoder reads a pipe as one clip only if given a last frame,
            // here one beyond any word.
            var clips = Path.Combine(folder.FullName, "clips");
            await File.WriteAllTextAsync(clips, "stdin 0 300\n", cancellation);
            string[] pipes = ["-ctl", clips, "-cepdir", "/dev", "-cepext", "", "-adcin", "yes", "-hyp", "/dev/stdout"];
            var audio = MemoryMarshal.AsBytes(YesNoModel.Condition(word).AsSpan()).ToArray();

            // It prints the words, then the clip's name and score in brackets.
            var hypothesis = await RunAsync([.. YesNoModel.WriteTo(folder.FullName), .. pipes], audio, cancellation);
            return hypothesis?.Split('(')[0].Trim();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private async Task<string?> RunAsync(string[] arguments, byte[] audio, CancellationToken cancellation)
    {
        using var decoder = Process.Start(new ProcessStartInfo(Decoder!, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        try
        {
            // Lower priority than the mixer, but not idle priority: callers are asked when the machine is busiest.
            decoder.PriorityClass = ProcessPriorityClass.BelowNormal;
            var output = decoder.StandardOutput.ReadToEndAsync(cancellation);
            var log = decoder.StandardError.ReadToEndAsync(cancellation);
            await decoder.StandardInput.BaseStream.WriteAsync(audio, cancellation);
            decoder.StandardInput.Close();
            await decoder.WaitForExitAsync(cancellation);
            if (decoder.ExitCode != 0)
            {
                Failed(logger, $"{Program} exited with {decoder.ExitCode}: {(await log).TrimEnd().Split('\n')[^1]}");
                return null;
            }

            return await output;
        }
        finally
        {
            decoder.Kill();
        }
    }
}
