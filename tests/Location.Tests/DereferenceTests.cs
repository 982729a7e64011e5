using Microsoft.Extensions.Time.Testing;
using static Ng911.Location.Tests.Samples;
using static Ng911.Support.ScriptedServer;

namespace Ng911.Location.Tests;

public sealed class DereferenceTests : IDisposable
{
    private const string Held = "xmlns='urn:ietf:params:xml:ns:geopriv:held'";
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(2);
    private static readonly string Bare = Http(Document(Point));

    private readonly FakeTimeProvider _time = new();
    private readonly ScriptedServer _server = new(_ => Silence);
    private readonly HeldClient _client;

    public DereferenceTests() => _client = new HeldClient(_time);

    public static TheoryData<string> Refusals =>
    [
        Http("", "405 Method Not Allowed"), Http("", "501 Not Implemented"), Http("", "404 Not Found"),
        Http("", "415 Unsupported Media Type"), Http("", "500 Oops"), Http(""), Http("<html>Use GET</html>"),
        Http($"<error {Held} code='unsupportedMessage'/>"), HangUp, "not HTTP\r\n\r\n",
    ];

    private string Methods => string.Join(' ', _server.Requests.Select(request => request.Method).Distinct());

    public void Dispose()
    {
        _client.Dispose();
        _server.Dispose();
    }

    [Theory]
    [MemberData(nameof(Refusals))]
    public async Task Post_RefusedOrNotUnderstood_IsFollowedByAGetForEitherKindOfDocument(string refusal)
    {
        var wrapped = Http($"<locationResponse {Held}>{Document(Point)}</locationResponse>");
        foreach (var (document, purpose) in new[] { (Bare, HeldPurpose.Routing), (wrapped, HeldPurpose.Dispatch) })
        {
            _server.Script = request => Task.FromResult(request.Method == "GET" ? document : refusal);

            var answer = await AskAsync(purpose);

            Assert.Equal((new PointShape(Rochester), null), (Assert.Single(answer.Places).Shape, answer.Fault));
        }

        Assert.Contains("application/pidf+xml", _server.Requests.Last().Headers["Accept"]);
    }

    [Fact]
    public async Task Post_AnsweredThatTheLocationIsUnknown_IsTheAnswer()
    {
        _server.ReplyWith(Http($"<error {Held} code='locationUnknown'/>"));

        Assert.Equal(("it answered locationUnknown", "POST"), ((await AskAsync(HeldPurpose.Routing)).Fault, Methods));
    }

    [Fact]
    public async Task Post_Unanswered_IsJoinedByAGetAtHalfTime()
    {
        _server.Script = request => request.Method == "GET" ? Task.FromResult(Bare) : Silence;
        var asking = AskAsync(HeldPurpose.Routing);
        await Eventually.True(() => Methods == "POST");

        _time.Advance(Limit / 2);

        Assert.Single((await asking).Places);
    }

    [Fact]
    public async Task Post_ForDispatchThatIsSlow_OutranksTheGet()
    {
        var measured = new TaskCompletionSource<string>();
        _server.Script = request => request.Method == "GET" ? Task.FromResult(Bare) : measured.Task;
        var asking = AskAsync(HeldPurpose.Dispatch);
        await Eventually.True(() => Methods == "POST");
        _time.Advance(Limit / 2);
        await Eventually.True(() => Methods == "POST GET");

        measured.SetResult(Bare.Replace("43.1566", "43.1599"));

        Assert.Equal(43.1599, Assert.Single((await asking).Places).Shape!.Center.Latitude);
    }

    [Fact]
    public async Task Get_Unanswered_EndsAtTheOneLimitAndNamesBothFaults()
    {
        _server.Script = request => request.Method == "GET" ? Silence : Task.FromResult(Http("", "405 No"));
        var asking = AskAsync(HeldPurpose.Routing);
        await Eventually.True(() => Methods == "POST GET");

        _time.Advance(Limit);

        Assert.Equal("HTTP 405; asked by GET, it did not answer in time", (await asking).Fault);
    }

    private Task<HeldAnswer> AskAsync(HeldPurpose purpose) =>
        _client.DereferenceAsync(_server.Url, purpose, Limit).WaitAsync(Eventually.Limit);
}
