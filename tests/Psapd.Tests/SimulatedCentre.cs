using System.Collections;
using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

/// <summary>A whole PSAP whose SIP runs in memory, on a clock that the test moves.</summary>
internal sealed class SimulatedCentre : IAsyncDisposable
{
    public static readonly IPEndPoint At = IPEndPoint.Parse("127.0.0.1:5080");

    private readonly Scratch _scratch = new();
    private readonly Dictionary<Peer, string> _passwords = [];
    private ServiceProvider _parts = null!;
    private int _callers;

    public SimulatedNetwork Network { get; } = new();

    public PsapParts Psap => field ??= ActivatorUtilities.CreateInstance<PsapParts>(_parts);

    public static async Task<SimulatedCentre> StartAsync(string settings = "", string? database = null)
    {
        var centre = new SimulatedCentre();
        var path = centre._scratch.Write("ng911.json", $$"""
            {
              {{(database is null ? "" : $"\"Database\": \"{database}\",")}}
              "Services": { "psap": { "Kind": "Psapd", "Http": "http://127.0.0.1:1", "Sip": "udp:{{At}}", {{settings}} } }
            }
            """);
        var kinds = new Dictionary<string, ServiceReader> { ["Psapd"] = (context, keys) => new PsapdService(context, keys) };
        var service = (PsapdService)Deployment.Load(path, kinds, new Hashtable()).Named("psap");
        centre._parts = service.AddCallCentre(new ServiceCollection())
            .AddLogging(logging => logging.AddProvider(centre.Network))
            .AddSingleton(service.Context).AddSingleton<TimeProvider>(centre.Network.Time).AddSingleton<Telemetry>()
            .AddSingleton(_ => new Store(service)).AddSingleton<WriteQueue>()
            .AddSingleton<AccountStore>().AddSingleton<RegistrationStore>().AddSingleton<SharedValues>()
            .AddSingleton<Leadership>()
            .AddSingleton(_ => centre.Network.Stack($"{At}"))
            .BuildServiceProvider();
        await centre._parts.GetServices<IHostedService>().First().StartAsync(CancellationToken.None);
        return centre;
    }

    public T Part<T>()
        where T : notnull => _parts.GetRequiredService<T>();

    /// <summary>Lets everything on its way arrive, and then looks at the PSAP from its own loop.</summary>
    public async Task<T> SeeAsync<T>(Func<PsapParts, T> look)
    {
        Network.Settle();
        await Psap.Loop.InvokeAsync(() => { });
        Network.Settle();
        return await Psap.Loop.InvokeAsync(() => look(Psap));
    }

    public Task<string> StatusAsync(Peer phone) => SeeAsync(psap => Words.Of(psap.Roster.Find(phone.User)!.Status));

    public Task<List<string>> CallbacksAsync() =>
        SeeAsync(psap => psap.Callbacks.Entries.Select(entry => $"{entry.Call.CallerKey} {entry.Reason}").ToList());

    /// <summary>A call-taker's phone, registered.</summary>
    public async Task<Peer> PhoneAsync(string name, string[]? languages = null, string[]? skills = null)
    {
        var phone = Network.Peer(name);
        var account = new Account(name, Roles.CallTaker) { Languages = languages ?? [], Skills = skills ?? [] };
        _passwords[phone] = (await Part<AccountStore>().AddAsync(account)).SipPassword;
        await RegisterAsync(phone);
        return phone;
    }

    public async Task RegisterAsync(Peer phone, int seconds = 3600) =>
        Assert.Equal(200, (await phone.RegisterAsync(At, _passwords[phone], seconds)).Status);

    public Task<Wire> AskAsync(Peer phone, Wire request) => phone.AskAsync(At, request, _passwords[phone]);

    /// <summary>A new caller's INVITE, sent. Their numbers run from +12025550101.</summary>
    public (Peer Caller, Wire Invite) Dial(string? sdp = null, string uri = "urn:service:sos", params string[] headers)
    {
        var caller = Network.Peer($"+1202555{100 + ++_callers:0000}");
        return (caller, caller.Send(caller.Sos(Rochester, sdp, uri, headers), At));
    }

    /// <summary>A caller whom the queue or a call-taker has answered.</summary>
    public static async Task<PeerDialog> ConnectAsync((Peer Caller, Wire Invite) call)
    {
        var answer = await call.Caller.FinalAsync(call.Invite);
        Assert.Equal(200, answer.Status);
        var dialog = new PeerDialog(call.Caller, answer);
        dialog.Send("ACK");
        return dialog;
    }

    public static async Task<(PeerDialog Dialog, Wire Invite)> PickUpAsync(Peer phone)
    {
        var invite = await phone.RequestAsync("INVITE");
        invite.Reply(200, [phone.Contact, SdpType], Sdp());
        await phone.RequestAsync("ACK", invite.CallId);
        return (new PeerDialog(phone, invite), invite);
    }

    public async ValueTask DisposeAsync()
    {
        await _parts.GetServices<IHostedService>().First().StopAsync(CancellationToken.None);
        await _parts.DisposeAsync();
        _scratch.Dispose();
        Network.Settle();
    }
}
