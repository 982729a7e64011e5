using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.Playwright;

namespace Ng911.EndToEnd.Tests;

/// <summary>The system's Chromium, whose microphone hears a 700 Hz tone.</summary>
public sealed class Chromium : IAsyncLifetime, IDisposable
{
    // Taps whatever the headset sends to the speaker.
    private const string Eavesdrop = """
        const connect = AudioWorkletNode.prototype.connect;
        AudioWorkletNode.prototype.connect = function (next) {
          const ear = new AnalyserNode(this.context, { fftSize: 1024 });
          connect.call(this, ear);
          window.decibelsAt = (hertz) => {
            const bins = new Float32Array(512);
            ear.getFloatFrequencyData(bins);
            return Math.max(-200, bins[Math.round((hertz * 1024) / this.context.sampleRate)]);
          };
          return connect.call(this, next);
        };
        const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        // A browser's voice filters would take the steady test tone for noise.
        navigator.mediaDevices.getUserMedia = () =>
            ask({ audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false } });
        """;

    private readonly Scratch _scratch = new();
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;

    /// <summary>Script errors and refusals by the content security policy, from every page.</summary>
    internal ConcurrentQueue<string> Faults { get; } = new();

    public async Task InitializeAsync()
    {
        var tone = _scratch.PathOf("tone.wav");
        await ChildProcess.OutputOfAsync(
            "sox", "-n", "-r", "48000", "-b", "16", tone, "synth", "10", "sine", "700", "vol", "0.2");
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Environment.GetEnvironmentVariable("PATH")!.Split(':')
                .Select(folder => $"{folder}/chromium")
                .First(File.Exists),
            Args =
            [
                "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
                "--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream",
                $"--use-file-for-fake-audio-capture={tone}",
            ],
        });
        Assertions.SetDefaultExpectTimeout((float)Eventually.Limit.TotalMilliseconds);
    }

    public async Task DisposeAsync() => await _browser.DisposeAsync();

    public void Dispose()
    {
        _playwright.Dispose();
        _scratch.Dispose();
    }

    /// <summary>Fails on any finding of axe-core that is serious or worse, in either theme.</summary>
    internal static async Task AssertAccessibleAsync(IPage page)
    {
        await page.EvaluateAsync(await File.ReadAllTextAsync(Repository.PathOf("src/Web/node_modules/axe-core/axe.min.js")));
        foreach (var theme in (string[])["light", "dark"])
        {
            var findings = await page.EvaluateAsync<JsonElement>(
                """
                async (theme) => {
                  document.documentElement.dataset.theme = theme;
                  const { violations, passes } = await axe.run();
                  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
                  const findings = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${theme} ${id}: ${html}`));
                  return passes.length ? findings : ["nothing ran"];
                }
                """,
                theme);
            Assert.Equal("", string.Join('\n', findings.EnumerateArray()));
        }

        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            "The page is wider than the window.");
    }

    /// <summary>A page in a browser profile of its own, at the smallest size that the console is meant for.</summary>
    internal async Task<IPage> OpenAsync(string url)
    {
        var profile = await _browser.NewContextAsync(new() { ViewportSize = new() { Width = 1280, Height = 720 } });
        await profile.AddInitScriptAsync(Eavesdrop);
        var page = await profile.NewPageAsync();
        page.PageError += (_, error) => Faults.Enqueue(error);
        page.Console += (_, line) =>
        {
            if (line.Text.Contains("Content Security Policy"))
            {
                Faults.Enqueue(line.Text);
            }
        };
        await page.GotoAsync(url);
        return page;
    }

    internal async Task ClosePagesAsync()
    {
        foreach (var profile in _browser.Contexts.ToList())
        {
            await profile.CloseAsync();
        }
    }
}
