using System.Collections.Concurrent;
using System.Globalization;
using Ng911.Location;

namespace Ng911.Demo;

/// <summary>An SMS provider with made-up subscribers, who text 911 and answer each reply with their next line.</summary>
internal sealed class DemoTexters(string gateway) : IDisposable
{
    private static readonly TimeSpan TypingTime = TimeSpan.FromSeconds(2);
    private static readonly string[] Lines =
        ["I can't talk. Someone is in my house.", "I am upstairs in the back bedroom.", "OK. Please hurry."];

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly ConcurrentDictionary<string, int> _said = [];

    /// <summary>A text has reached a subscriber: their number, and its words.</summary>
    public event Action<string, string>? Received;

    /// <summary>The webhook's secret.</summary>
    public string Token { get; } = Sip.Tokens.New();

    /// <returns>The texter's number.</returns>
    public async Task<string> BeginAsync(Position at)
    {
        var number = DemoCaller.NextNumber();
        _said[number] = 1;
        await SendAsync(
            number, string.Create(CultureInfo.InvariantCulture, $"{Lines[0]} geo:{at.Latitude:F5},{at.Longitude:F5};u=25"));
        return number;
    }

    /// <summary>The PSAP has written to a subscriber. Its automatic notices are not answered.</summary>
    public async Task ReceiveAsync(string number, string text)
    {
        Received?.Invoke(number, text);
        if (!text.StartsWith("9-1-1 has", StringComparison.Ordinal) && !text.StartsWith("9-1-1:", StringComparison.Ordinal)
            && _said.TryGetValue(number, out var next) && next < Lines.Length && _said.TryUpdate(number, next + 1, next))
        {
            await Task.Delay(TypingTime);
            await SendAsync(number, Lines[next]);
        }
    }

    public void Dispose() => _http.Dispose();

    public async Task SendAsync(string from, string text, string to = "911")
    {
        using var form = new FormUrlEncodedContent([new("from", from), new("to", to), new("text", text)]);
        using var response = await _http.PostAsync($"{gateway}/sms?token={Token}", form);
        response.EnsureSuccessStatusCode();
    }
}
