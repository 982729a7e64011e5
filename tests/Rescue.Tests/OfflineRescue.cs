using System.Collections;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Ng911.Platform.Configuration;
using Ng911.Platform.Storage;
using Ng911.Rescue.Api;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.People;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Tests;

/// <summary>The service without its network, on simulated time, with one open operation and two people called out.</summary>
internal sealed class OfflineRescue : IDisposable
{
    public static readonly Person Ann = new("ann", "Ann", "+15855550101", []);
    public static readonly Person Bob = new("bob", "Bob", "+15855550102", []);

    private readonly Scratch _scratch = new();
    private readonly RescueService _service;
    private ServiceProvider _parts;

    private OfflineRescue(string? database)
    {
        var sms = new { Gateway = "sip:127.0.0.1", Number = "+15855550100" };
        var settings = new { Kind = "Rescue", Http = "http://127.0.0.1:1", Sip = "udp:127.0.0.1", Sms = sms };
        var services = new Dictionary<string, object> { [$"r{Peer.Token()}"] = settings };
        var file = _scratch.Write("ng911.json", JsonSerializer.Serialize(new { Database = database, Services = services }));
        Dictionary<string, ServiceReader> kinds = new() { ["Rescue"] = (context, keys) => new RescueService(context, keys) };
        _service = (RescueService)Deployment.Load(file, kinds, new Hashtable()).Services.Single();
        _parts = Build();
    }

    public FakeTimeProvider Time { get; } = new(Terrain.Noon);

    public DateTimeOffset Now => Time.GetUtcNow();

    public string Id { get; private set; } = "";

    public static async Task<OfflineRescue> OpenAsync(string? database = null)
    {
        var rescue = new OfflineRescue(database);
        var opening = new Opened("Walker overdue", "", new Subject(rescue.Now.AddHours(-2), Terrain.Origin));
        rescue.Id = (await rescue.Get<OperationStore>().OpenAsync(opening)).Id;
        await rescue.DoAsync(now => rescue.Get<CallOuts>().Call(now, [Ann, Bob], ""));
        return rescue;
    }

    public T Get<T>()
        where T : notnull => _parts.GetRequiredService<T>();

    public void Restart()
    {
        _parts.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _parts = Build();
    }

    public Task<Operation> OperationAsync() => Get<OperationStore>().GetAsync(Id);

    public async Task<OperationView> ViewAsync(DateTimeOffset? at = null) =>
        await Get<Views>().OfAsync(await OperationAsync(), at);

    public Task<Operation> DoAsync(Func<Operation, IEnumerable<Entry>> decide) =>
        Get<OperationStore>().AddAsync(Id, "lead", decide);

    public Task<Operation> DoAsync(params Entry[] entries) => DoAsync(_ => entries);

    public async Task<Searcher> SearcherAsync(Person person) =>
        (await Get<FieldLinks>().HolderOfAsync(Get<FieldLinks>().TokenOf(Id, person.Id)))!;

    public async Task AcceptAsync(Person person) =>
        await Get<SearcherCommands>().AttendAsync(await SearcherAsync(person), Attendance.Accepted, Peer.Token(), default);

    public Task<bool> TextAsync(Person person, string text, Location.Shape? shape = null, string? id = null) =>
        Get<TextInterpreter>().TakeAsync(new IncomingText(id ?? Peer.Token(), person.Phone, Now, text, shape));

    public async Task<Intake> TrackAsync(params TrailPoint[] points) =>
        await Get<TrailStore>().AddAsync(await OperationAsync(), points);

    public void Dispose()
    {
        _parts.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _scratch.Dispose();
    }

    private ServiceProvider Build() => _service.AddOfflineParts(new ServiceCollection())
        .AddLogging().AddSingleton<TimeProvider>(Time).AddSingleton(_service.Context).AddSingleton(_ => new Store(_service))
        .BuildServiceProvider();
}
