using System.Diagnostics;
using Microsoft.Extensions.Time.Testing;
using static Ng911.Location.Tests.Samples;
using static Ng911.Support.ScriptedServer;

namespace Ng911.Location.Tests;

public class LostClientTests
{
    private const string Psap = "sip:psap@example.org";

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(1);
    private static readonly Place Caller = new() { Shape = new PointShape(Rochester) };

    private readonly FakeTimeProvider _time = new();

    public static TheoryData<string, string> Misbehaviour => new()
    {
        { Http("", "503 Busy"), "HTTP 503" },
        { HangUp, "the connection broke" },
        { "SIP/2.0 400 Bad Request\r\n\r\n", "not HTTP" },
        { Found(Psap)[..^40] + HangUp, "the connection broke" },
        { Http(Found(Psap).Split("\r\n\r\n")[1][..^10]), "not well-formed" },
        { Http("<html><body>Log in</body></html>"), "not LoST" },
        { Http(""), "not well-formed" },
        { Http("<!DOCTYPE a [<!ENTITY b 'c'>]><findServiceResponse/>"), "not well-formed" },
        { Found(""), "no mapping with a usable URI" },
        { Found("sip:a@example.org&#13;&#10;Route: &lt;sip:b@example.org>"), "no mapping with a usable URI" },
        { Errors("<internalError message='at 43.1566'/>"), "internalError" },
        { Errors("<notFound/><serverTimeout/>"), "serverTimeout" },
        { Http("<redirect xmlns='urn:ietf:params:xml:ns:lost1' target='b.example' source='a.example'/>"), "redirect" },
        { "HTTP/1.1 200 OK\r\nContent-Length: 99999999\r\n\r\n" + HangUp, "too large" },
    };

    [Fact]
    public async Task FindService_Mapping_GivesEveryField()
    {
        using var server = new ScriptedServer(Found(Psap, "2031-02-03T04:05:06Z", warnings: "<serviceSubstitution/>"));

        var answer = await AskAsync(server.Url);

        var expected = new Mapping
        {
            Service = "urn:service:sos",
            Uris = [Psap],
            DisplayName = "Monroe County",
            ServiceNumber = "911",
            Expires = new DateTimeOffset(2031, 2, 3, 4, 5, 6, TimeSpan.Zero),
            LastUpdated = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero),
            Source = "a.example",
            SourceId = "7",
        };
        Assert.Equal(new LostAnswer { Mapping = expected, Warnings = LostWarnings.ServiceSubstitution }, answer);
    }

    [Fact]
    public async Task FindService_AnsweredInTimeWhileItsCallerIsStalled_TakesTheAnswer()
    {
        var reply = new TaskCompletionSource<string>();
        using var server = new ScriptedServer(_ => reply.Task);
        using var client = new LostClient([server.Url], _time);
        var loop = new StalledLoop();
        var asking = loop.Begin(() => client.FindServiceAsync(Caller, "urn:service:sos", Limit));

        _time.Advance(Limit / 2);
        await Eventually.True(() => loop.Waiting.Count == 1);
        reply.SetResult(Found(Psap));
        await Eventually.True(() => loop.Waiting.Count == 2);
        _time.Advance(Limit / 2);

        await Eventually.True(() => !loop.RunNext() && asking.IsCompleted);
        Assert.Equal([Psap], (await asking).Mapping?.Uris);
    }

    [Fact]
    public async Task FindService_SolidThenAddress_SendsTheRightProfileAndTheTrace()
    {
        using var server = new ScriptedServer(Found(Psap));
        using var client = new LostClient([server.Url], _time);
        using var span = new Activity("call").Start();
        var place = new Place { Shape = new SphereShape(Rochester with { Altitude = 9 }, 30), Civic = Address("A1=NY") };

        await client.FindServiceAsync(place, "urn:service:sos", Limit);
        await client.FindServiceAsync(place with { Shape = null }, "urn:service:sos", Limit);

        var requests = server.Requests.ToArray();
        Assert.Matches("profile=\"geodetic-2d\"><gs:Circle .*>43.1566 -77.6088<", requests[0].Body);
        Assert.Contains("profile=\"civic\"><ca:civicAddress", requests[1].Body);
        Assert.Equal(span.Id, requests[0].Headers["traceparent"]);
    }

    [Fact]
    public async Task FindService_NothingToAskAbout_SendsNothing()
    {
        using var server = new ScriptedServer(Found(Psap));
        using var client = new LostClient([server.Url], _time);

        var answer = await client.FindServiceAsync(new Place { Shape = new PointShape(new(91, 0)) }, "urn:service:sos", Limit);

        Assert.True(answer is { Mapping: null, Fault: not null, IsUnavailable: false });
        Assert.Empty(server.Requests);
    }

    [Theory]
    [MemberData(nameof(Misbehaviour), DisableDiscoveryEnumeration = true)]
    public async Task FindService_ServerMisbehaves_NamesTheCauseOrUsesTheNext(string reply, string cause)
    {
        using var bad = new ScriptedServer(reply);
        using var good = new ScriptedServer(Found(Psap));

        var alone = await AskAsync(bad.Url);

        Assert.True(alone is { IsUnavailable: true, Mapping: null });
        Assert.Contains(cause, alone.Fault);
        Assert.DoesNotContain("43.1566", alone.Fault);
        Assert.Equal([Psap], (await AskAsync(bad.Url, good.Url)).Mapping!.Uris);
    }

    [Fact]
    public async Task FindService_FirstServerDead_UsesTheSecondAtOnce()
    {
        using var good = new ScriptedServer(Found(Psap));

        Assert.NotNull((await AskAsync(new Uri($"http://127.0.0.1:{Ports.Free()}/lost"), good.Url)).Mapping);
    }

    [Fact]
    public async Task FindService_NotFound_IsDefiniteAndEndsTheSearch()
    {
        using var first = new ScriptedServer(Errors("<notFound/>"));
        using var second = new ScriptedServer(Found(Psap));

        Assert.Equal(new LostAnswer { Fault = "notFound" }, await AskAsync(first.Url, second.Url));
        Assert.Empty(second.Requests);
    }

    [Fact]
    public async Task FindService_HttpRedirect_IsNotFollowed()
    {
        using var unlisted = new ScriptedServer(Found(Psap));
        using var listed = new ScriptedServer(Http("", $"307 Moved\r\nLocation: {unlisted.Url}"));

        Assert.True((await AskAsync(listed.Url)).IsUnavailable);
        Assert.Empty(unlisted.Requests);
    }

    [Fact]
    public async Task FindService_FirstServerHangs_AsksTheSecondAtHalfTheLimit()
    {
        using var hung = new ScriptedServer(_ => Silence);
        using var good = new ScriptedServer(Found(Psap));

        var asking = AskAsync(hung.Url, good.Url);
        await Eventually.True(() => !hung.Requests.IsEmpty);
        Assert.Empty(good.Requests);
        _time.Advance(Limit / 2);

        Assert.NotNull((await asking).Mapping);
    }

    [Fact]
    public async Task FindService_FirstServerAnswersAfterItsTurn_StillCounts()
    {
        var late = new TaskCompletionSource<string>();
        using var slow = new ScriptedServer(_ => late.Task);
        using var broken = new ScriptedServer(Http("", "500 Oops"));

        var asking = AskAsync(slow.Url, broken.Url);
        _time.Advance(Limit * 0.9);
        await Eventually.True(() => !broken.Requests.IsEmpty);
        late.SetResult(Found(Psap));

        Assert.NotNull((await asking).Mapping);
    }

    [Fact]
    public async Task FindService_NoServerFinishes_EndsAtTheLimit()
    {
        using var hung = new ScriptedServer(_ => Silence);
        using var stalled = new ScriptedServer(Found(Psap)[..^40]);

        var asking = AskAsync(hung.Url, stalled.Url);
        _time.Advance(Limit / 2);
        await Eventually.True(() => !stalled.Requests.IsEmpty);
        _time.Advance(Limit / 2);

        Assert.Equal(
            LostAnswer.Unavailable($"{hung.Url.Authority}: no answer in time; {stalled.Url.Authority}: no answer in time"),
            await asking);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task FindService_PooledConnectionIsStale_AsksAgainOnANewOne(bool isSilent)
    {
        var stale = isSilent ? Silence : Task.FromResult(HangUp);
        using var server = new ScriptedServer(request => request.IsReused ? stale : Task.FromResult(Found(Psap)));
        using var client = new LostClient([server.Url], _time);
        await client.FindServiceAsync(Caller, "urn:service:sos", Limit);

        var asking = client.FindServiceAsync(Caller, "urn:service:sos", Limit);
        _time.Advance(isSilent ? Limit / 2 : TimeSpan.Zero);

        Assert.NotNull((await asking.WaitAsync(Eventually.Limit)).Mapping);
    }

    [Fact]
    public async Task FindService_BoundaryTooLarge_AsksAgainWithoutIt()
    {
        using var server = new ScriptedServer(request =>
            Task.FromResult(Found(Psap, boundary: request.Body.Contains("\"value\"") ? new string(' ', 3_000_000) : "")));

        Assert.NotNull((await AskAsync(server.Url)).Mapping);
    }

    [Fact]
    public async Task FindService_CallerCancels_Throws()
    {
        using var hung = new ScriptedServer(_ => Silence);
        using var client = new LostClient([hung.Url], _time);
        using var cancellation = new CancellationTokenSource();

        var asking = client.FindServiceAsync(Caller, "urn:service:sos", Limit, cancellation.Token);
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking);
    }

    [Fact]
    public async Task WarmUp_ServersDeadOrHung_Completes()
    {
        using var hung = new ScriptedServer(_ => Silence);
        using var client = new LostClient([hung.Url, new Uri($"http://127.0.0.1:{Ports.Free()}/lost")], _time);

        await client.WarmUpAsync(CancellationToken.None).WaitAsync(Eventually.Limit);
    }

    private async Task<LostAnswer> AskAsync(params Uri[] servers)
    {
        using var client = new LostClient(servers, _time);
        return await client.FindServiceAsync(Caller, "urn:service:sos.fire", Limit).WaitAsync(Eventually.Limit);
    }
}
