using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ng911.Bench;

/// <summary>A PSAP with callers who talk, and phones that answer at once.</summary>
internal sealed class CallCentreRig(string? launcher = null) : IDisposable
{
    private readonly HttpClient _api = new(new SocketsHttpHandler { UseProxy = false });
    private int _people;

    public Site Site { get; } = new() { Program = launcher ?? Site.Launcher };

    public AudioLoad Audio { get; } = new();

    /// <summary>Whether the phones send audio in the calls that they answer from now on.</summary>
    public bool PhonesTalk { get; set; } = true;

    public int Process => Site.ProcessOf("psap");

    public async Task StartAsync()
    {
        await Site.Add("psap", "Psapd", new { MaxQueue = 10_000, WrapUp = "00:00:00" }).StartAsync();
        var login = await Site.AddUserAsync("root", "psap", "--role", "administrator");
        using var response = await _api.PostAsJsonAsync(Site.Url("psap", "/api/login"), new { login.Name, login.Password });
        _api.DefaultRequestHeaders.Authorization = new(
            "Bearer", $"{(await response.Content.ReadFromJsonAsync<JsonNode>())!["token"]}");
    }

    public Task<string> GetAsync(string path) => _api.GetStringAsync(Site.Url("psap", $"/api{path}"));

    public async Task SeatAsync()
    {
        var phone = Site.Peer($"taker{Interlocked.Increment(ref _people)}");
        phone.Intercept = message =>
        {
            if (message.Method == "INVITE" && PhonesTalk)
            {
                Audio.Add(message);
            }

            return message.Method is not (null or "ACK")
                && message.Reply(200, [phone.Contact, Bodies.SdpType], Audio.Sdp) is not null;
        };
        using var response = await _api.PostAsJsonAsync(
            Site.Url("psap", "/api/accounts"),
            new { name = phone.User, role = "call-taker", skills = Array.Empty<string>(), languages = Array.Empty<string>() });
        var login = (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<Login>(JsonSerializerOptions.Web))!;
        await phone.RegisterAsync(Site.Sip("psap"), login.SipPassword, seconds: 3600);
    }

    public async Task CallAsync()
    {
        var caller = Site.Peer($"+1202{2_000_000 + Interlocked.Increment(ref _people)}");
        var answer = await caller.AskAsync(Site.Sip("psap"), caller.Sos(Bodies.Rochester, Audio.Sdp));
        Xunit.Assert.Equal(200, answer.Status);
        new PeerDialog(caller, answer).Send("ACK");
        Audio.Add(answer);
    }

    /// <summary>One caller, who hangs up as soon as each call is answered.</summary>
    public async Task CallBrieflyAsync(int times)
    {
        var caller = Site.Peer($"+1202{2_000_000 + Interlocked.Increment(ref _people)}");
        for (var call = 0; call < times; call++)
        {
            var answer = await caller.AskAsync(Site.Sip("psap"), caller.Sos(Bodies.Rochester, Audio.Sdp));
            Xunit.Assert.Equal(200, answer.Status);
            var dialog = new PeerDialog(caller, answer);
            dialog.Send("ACK");
            await dialog.HangUpAsync();
        }
    }

    public static Task RepeatAsync(int times, Func<Task> step) =>
        Parallel.ForAsync(0, times, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (_, _) => await step());

    public void Dispose() => Array.ForEach<IDisposable>([Audio, _api, Site], part => part.Dispose());
}
