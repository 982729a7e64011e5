using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Ng911.EndToEnd.Tests;

public class DeadConsoleTests : CentreTest
{
    [Fact]
    public async Task Console_FrozenOrWithoutPower_LosesItsConversationAndAnOldOneThatRunsDoesNot()
    {
        await Site.Add("psap", "Psapd", new { TextTimeout = "01:00:00", MaxTexts = 1 }).StartAsync();
        var supervisor = await Api.SignInAsync(Site, "psap", await Site.AddUserAsync("sue", "psap", "--role", "supervisor"));
        var (old, bob) = await HoldAsync("bob", "+12025550101");
        var (frozen, ann) = await HoldAsync("ann", "+12025550102");
        var (dark, carl) = await HoldAsync("carl", "+12025550103");

        _ = (await FollowAsync(bob)).BaseStream.CopyToAsync(Stream.Null);
        var anns = await FollowAsync(ann);
        await ann.DoAsync($"POST {Regex.Match((await anns.ReadLineAsync())!, "\"confirm\":\"([^\"]+)").Groups[1].Value}");
        _ = anns.BaseStream.CopyToAsync(Stream.Null);
        await FollowAndLosePowerAsync(carl);

        // The PSAP allows a minute, which is longer than one wait. Its heartbeats pace these looks.
        var events = await FollowAsync(supervisor);
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(100));
        foreach (var call in new[] { frozen, dark })
        {
            while (!(await supervisor.DoAsync($"GET {call}")).ToJsonString().Contains("console has stopped"))
            {
                await events.ReadLineAsync(limit.Token);
            }

            Assert.NotEqual("active", (string?)(await supervisor.DoAsync($"GET {call}"))["call"]!["state"]);
        }

        Assert.DoesNotContain("returned", (await supervisor.DoAsync($"GET {old}")).ToJsonString());
    }

    /// <returns>The path of a conversation that a call-taker has answered, whose phone accepts everything.</returns>
    private async Task<(string Call, Api Api)> HoldAsync(string name, string number)
    {
        var ((phone, api), texter) = (await SeatAsync(name, 700), Site.Peer(number));
        phone.Peer.Intercept = wire => wire.Method is "MESSAGE" or "OPTIONS" && wire.Reply(200) is not null;
        await texter.AskAsync(Site.Sip("psap"), texter.Build("MESSAGE", "urn:service:sos", ["Content-Type: text/plain"], "hi"));
        var call = (await api.DoAsync("GET /calls")).AsArray().Single(one => (string?)one!["caller"] == number);
        await api.DoAsync($"POST /calls/{call!["id"]}/answer");
        return ($"/calls/{call["id"]}", api);
    }

    private async Task<StreamReader> FollowAsync(Api api) =>
        Site.Own(new StreamReader(await (await api.SendAsync("GET /events")).Content.ReadAsStreamAsync()));

    // A filter on our own socket drops every packet, so the PSAP gets neither an acknowledgement nor a reset.
    private async Task FollowAndLosePowerAsync(Api api)
    {
        const int SocketLevel = 1;
        const int AttachFilter = 26;
        const long ReturnNothing = 0x06;
        var socket = Site.Own(new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
        await socket.ConnectAsync(IPAddress.Loopback, new Uri(Site.Url("psap")).Port);
        await socket.SendAsync(Encoding.ASCII.GetBytes(
            $"GET /api/events HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {api.Token}\r\n\r\n"));
        var start = new byte[4096];
        Assert.StartsWith("HTTP/1.1 200", Encoding.ASCII.GetString(start, 0, await socket.ReceiveAsync(start)));

        var instructions = GC.AllocateArray<long>(1, pinned: true);
        instructions[0] = ReturnNothing;
        long[] program = [instructions.Length, Marshal.UnsafeAddrOfPinnedArrayElement(instructions, 0)];
        socket.SetRawSocketOption(SocketLevel, AttachFilter, MemoryMarshal.AsBytes(program.AsSpan()));
        GC.KeepAlive(instructions);
    }
}
