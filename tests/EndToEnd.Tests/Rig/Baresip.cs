using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.EndToEnd.Tests;

/// <summary>A real softphone that answers by itself, sends a tone, and writes what it hears to a file.</summary>
internal sealed class Baresip : IDisposable
{
    private readonly Scratch _home = new();
    private readonly int _control = Ports.Free();
    private ChildProcess _process = null!;

    public string Log => _process.Output + _process.Errors;

    /// <param name="codec">g711, g722 or opus.</param>
    /// <param name="account">Further account parameters, such as <c>mediaenc=srtp</c>.</param>
    /// <param name="config">Further lines of configuration. They take effect before the account is read.</param>
    /// <param name="uriParameters">For the account's own URI, such as <c>;transport=tls</c>.</param>
    public static async Task<Baresip> RegisterAsync(
        IPEndPoint registrar,
        Login login,
        int hertz,
        string codec = "g711",
        string[]? account = null,
        string[]? config = null,
        string uriParameters = "")
    {
        var phone = new Baresip();
        var home = phone._home;
        var (rate, channels) = codec switch { "opus" => ("48000", "2"), "g722" => ("16000", "1"), _ => ("8000", "1") };
        await ChildProcess.OutputOfAsync(
            "sox", "-n", "-r", rate, "-c", channels, "-b", "16", home.PathOf("tone.wav"),
            "synth", "90", "sine", $"{hertz}", "vol", "0.2");
        string[] parameters = [$"auth_pass={login.SipPassword}", "answermode=auto", "regint=600", .. account ?? []];
        home.Write("accounts", $"<sip:{login.Name}@{registrar}{uriParameters}>;{string.Join(';', parameters)}\n");
        home.Write("config", $"""
            sip_listen 127.0.0.1:{Ports.Free()}
            net_interface 127.0.0.1
            dns_server 127.0.0.1:9
            ctrl_tcp_listen 127.0.0.1:{phone._control}
            module_path /usr/lib/baresip/modules
            audio_source aufile,{home.PathOf("tone.wav")}
            audio_player aubridge,nowhere
            audio_alert aubridge,alert
            snd_path {home.Folder}
            {string.Join('\n', config ?? [])}
            module {codec}.so
            module aufile.so
            module aubridge.so
            module sndfile.so
            module_tmp account.so
            module_app menu.so
            module_app ctrl_tcp.so

            """);
        phone._process = new ChildProcess("stdbuf", ["-oL", "baresip", "-f", home.Folder], home.Folder);
        await Eventually.True(() => phone.Log.Contains("200 OK"));
        return phone;
    }

    public Task HearsAsync(int hertz) => Eventually.True(
        async () => Directory.GetFiles(_home.Folder, "*-dec.wav").Order().LastOrDefault() is { } heard
            && await Sounds.SecondsOfAsync(heard, hertz) >= 0.5,
        $"baresip hears {hertz} Hz");

    public async Task CommandAsync(string command, string parameters = "")
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, _control);
        var json = $$"""{"command":"{{command}}","params":"{{parameters}}"}""";
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"{json.Length}:{json},"));
        await client.GetStream().ReadAtLeastAsync(new byte[4096], 1);
    }

    public void Dispose()
    {
        _process?.Dispose();
        _home.Dispose();
    }
}
