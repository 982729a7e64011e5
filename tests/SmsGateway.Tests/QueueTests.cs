using System.Collections;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Sms;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Tests;

public sealed class SqliteQueueTests() : QueueTests(database: null);

public sealed class PostgresQueueTests(Postgres server) : QueueTests(server.ConnectionString), IClassFixture<Postgres>;

/// <summary>Everything that the gateway keeps on disk, on either database.</summary>
public abstract class QueueTests : IDisposable
{
    private static readonly Texter Ana = Texter.OfNumber("smpp", "+12125550142", "911", NumberingPlan.UnitedStates);

    private readonly Scratch _scratch = new();
    private readonly FakeTimeProvider _time = new();
    private readonly TextOptions _options = new();
    private readonly SmsGatewayService _service;
    private readonly Store _store;
    private readonly TextDatabase _database;
    private readonly TextQueue _queue;
    private readonly Intake _intake;
    private readonly Receipts _receipts;
    private readonly Reassembly _reassembly;

    protected QueueTests(string? database)
    {
        var settings = new { Kind = "Sms", Http = "http://127.0.0.1:1", Sip = "udp:127.0.0.1", DefaultRoute = "sip:127.0.0.1" };
        var services = new Dictionary<string, object> { [$"sms{Peer.Token()}"] = settings };
        var file = _scratch.Write("ng911.json", JsonSerializer.Serialize(new { Database = database, Services = services }));
        Dictionary<string, ServiceReader> kinds = new() { ["Sms"] = (context, keys) => new SmsGatewayService(context, keys) };
        _service = (SmsGatewayService)Deployment.Load(file, kinds, new Hashtable()).Services.Single();

        var metrics = new TextMetrics(new Telemetry(_service.Context));
        _store = new Store(_service);
        _database = new TextDatabase(_store);
        _queue = new TextQueue(_database, _time);
        _intake = new Intake(_queue, new([], _service.Routing.Numbering), _options, metrics, _time);
        _receipts = new Receipts(_database, _queue, metrics, _time);
        _reassembly = new Reassembly(_database, _intake, _options, _time, NullLogger<Reassembly>.Instance);
    }

    public void Dispose()
    {
        _reassembly.Dispose();
        _database.Dispose();
        _store.Dispose();
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Texts_SentAgainBeforeAndAfterDelivery_ComeOutOnceAndInOrder()
    {
        foreach (var text in new[] { "one 🔥", "two", "one 🔥", "three" })
        {
            await _intake.AcceptAsync(new IncomingText(Ana, text) { Reference = text });
        }

        Assert.Equal([Ana.Id], await _queue.WaitingTextersAsync());
        Assert.Equal(["one 🔥", "two", "three"], (await DrainAsync()).Select(text => text.Body));
        await _intake.AcceptAsync(new IncomingText(Ana, "two") { Reference = "two" });
        Assert.Empty(await DrainAsync());
    }

    [Fact]
    public async Task MarkWarned_Twice_IsDueOnlyForNewWords()
    {
        await _intake.AcceptAsync(new IncomingText(Ana, "help"));
        Assert.Equal((true, false), (await _queue.MarkWarnedAsync(Ana), await _queue.MarkWarnedAsync(Ana)));
        await _intake.AcceptAsync(new IncomingText(Ana, "anyone?"));
        Assert.True(await _queue.MarkWarnedAsync(Ana));
    }

    [Fact]
    public async Task ForgetOld_AfterAMonth_KeepsWhatIsUndelivered()
    {
        await _intake.AcceptAsync(new IncomingText(Ana, "help"));
        _time.Advance(TimeSpan.FromDays(30));
        await _queue.ForgetOldAsync();
        Assert.Single(await DrainAsync());

        _time.Advance(TimeSpan.FromDays(30));
        await _queue.ForgetOldAsync();
        Assert.Null(await _queue.FindAsync(Ana.Id));
    }

    [Fact]
    public async Task Conversation_Saved_ReadsBackTheSame()
    {
        var conversations = new Conversations(_database, _time);
        var conversation = new Conversation(CallIdentifiers.New("sms.example.org"), _time.GetUtcNow())
        {
            Route = new RoutingDecision(_service.Routing.DefaultRoute, RouteBasis.Default, "no location"),
            Place = new Place { Shape = new CircleShape(new(40.8101, -73.9612), 12), Method = "GPS" },
            AskedAt = _time.GetUtcNow(),
        };
        await conversations.SaveAsync(Ana, conversation);
        await conversations.ProlongAsync(Ana);
        Assert.Equal(conversation, await conversations.FindAsync(Ana));
    }

    [Fact]
    public async Task Receipts_ForTwoFailedPartsOfAReply_TellThePsapOnce()
    {
        await _intake.AcceptAsync(new IncomingText(Ana, "help"));
        var receipt = await _receipts.ExpectAsync(Ana, "reply-1");
        await _receipts.AliasAsync(receipt, "1");
        await _receipts.AliasAsync(receipt, "2");
        await _receipts.FailAsync("~1");
        Assert.Single(await DrainAsync());

        Assert.True(await _receipts.FailByAliasAsync("1", "The phone is off") && await _receipts.FailByAliasAsync("2"));
        var report = Assert.Single(await DrainAsync());
        Assert.Equal(("reply-1", "The phone is off"), (report.Undelivered, report.Fault));
    }

    [Fact]
    public async Task Parts_EachUnderItsOwnNationalTable_AreReadByIt()
    {
        await _reassembly.AddAsync(Ana, UserData.WithHeader(0, Convert.FromHexString("080003070202250101" + "0767")));
        await _reassembly.AddAsync(Ana, UserData.WithHeader(0, Convert.FromHexString("080003070201240102" + "1b6107")));

        Assert.Equal("áìıg", Assert.Single(await DrainAsync()).Body);
    }

    [Fact]
    public async Task Reassembly_AnEmojiSplitBetweenParts_IsWhole()
    {
        await _reassembly.AddAsync(Ana, new UserData(DataCoding.Ucs2, [0xDD, 0x25], new PartOf(1, 2, 2)));
        await _reassembly.AddAsync(Ana, new UserData(DataCoding.Ucs2, [0xD8, 0x3D], new PartOf(1, 2, 1)));
        Assert.Equal("🔥", Assert.Single(await DrainAsync()).Body);
    }

    [Fact]
    public async Task Reassembly_AReferenceUsedAgainOrAPartLost_LosesNoWords()
    {
        foreach (var text in new[] { "first", "second" })
        {
            var part = new UserData(DataCoding.Default, Encoding.ASCII.GetBytes(text), new PartOf(1, 2, 1));
            await _reassembly.AddAsync(Ana, part);
        }

        await _reassembly.ReleaseOverdueAsync();
        Assert.Equal("first[part 2 of 2 is missing]", Assert.Single(await DrainAsync()).Body);

        _time.Advance(_options.ReassemblyTimeout);
        await _reassembly.ReleaseOverdueAsync();
        Assert.Equal("second[part 2 of 2 is missing]", Assert.Single(await DrainAsync()).Body);
    }

    private async Task<List<QueuedText>> DrainAsync()
    {
        List<QueuedText> texts = [];
        while (await _queue.NextAsync(Ana.Id) is { } text)
        {
            texts.Add(text);
            await _queue.RemoveAsync(text);
        }

        return texts;
    }
}
