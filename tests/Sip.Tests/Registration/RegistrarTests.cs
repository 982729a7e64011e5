namespace Ng911.Sip.Tests;

public sealed class RegistrarTests : IDisposable
{
    // H("ann:test:secret") by md5sum and sha256sum.
    private static readonly DigestSecrets Ann =
        new("0a1835640e49f8730c334a8dcb6d9daf", "d30be9c157870c1a87fdfa30c6e556b0eeefd2b4e735a379f5d54d7a9c59bc3b");

    private readonly SimulatedNetwork _network = new();
    private readonly Peer _phone;
    private readonly Registrar _registrar;
    private readonly Recorder _us;

    public RegistrarTests()
    {
        var stack = _network.Stack("127.0.0.1:5060");
        var digest = new DigestAuthenticator(
            stack.Loop,
            "test",
            [DigestAlgorithm.Sha256, DigestAlgorithm.Md5],
            user => Task.FromResult(user == "ann" ? Ann : null));
        _registrar = new Registrar(stack.Loop, digest);
        (_phone, _us) = (_network.Peer("ann"), new Recorder(stack, _registrar.HandleAsync));
    }

    private List<Binding> Bindings => _us.Stack.Loop.Invoke(() => _registrar.Bindings.ToList());

    public void Dispose() => _network.Dispose();

    [Theory]
    [InlineData("MD5", "secret", 200)]
    [InlineData("SHA-256", "secret", 200)]
    [InlineData("MD5", "wrong", 403)]
    [InlineData("SHA-256", "wrong", 403)]
    public async Task Register_EachAlgorithm_NeedsTheRightPassword(string algorithm, string password, int status)
    {
        var challenge = await _phone.AskAsync(_us.At, Register());

        var response = await _phone.AskAsync(_us.At, _phone.Authorise(Register(), challenge, password, algorithm));

        Assert.Contains($"algorithm={algorithm}", challenge["WWW-Authenticate"]);
        var bindings = _us.Stack.Loop.Invoke(() => _registrar.BindingsOf("ann"));
        Assert.Equal((status, status == 200 ? 1 : 0), (response.Status, bindings.Count));
    }

    [Fact]
    public async Task Register_AnswerReplayedOrNonceOld_IsChallengedAgainButAHigherCountIsNot()
    {
        var challenge = await _phone.AskAsync(_us.At, Register());
        async Task<Wire> AnswerAsync(int count, params string[] headers) =>
            await _phone.AskAsync(_us.At, _phone.Authorise(Register(headers), challenge, "secret", count: count));
        Assert.Equal(200, (await AnswerAsync(1)).Status);

        Assert.Contains("stale=true", (await AnswerAsync(1, "Contact: <sip:thief@127.0.0.9>"))["WWW-Authenticate"]);
        Assert.Equal(200, (await AnswerAsync(2)).Status);
        _network.Advance(300);
        Assert.Equal(401, (await AnswerAsync(3)).Status);

        Assert.Equal(_phone.Uri, Assert.Single(Bindings).Contact.ToString());
    }

    [Fact]
    public async Task Register_SomeoneElsesAddress_IsForbidden() =>
        Assert.Equal(403, (await _phone.AskAsync(_us.At, Register("To: <sip:bob@example.com>"), "secret")).Status);

    [Fact]
    public async Task Bindings_SeveralContacts_ExpireOneByOneAndStarRemovesAll()
    {
        var register = Register("Contact: <sip:a@10.0.0.1>;expires=10, <sip:b@10.0.0.2>", "Expires: 99999");
        var response = await _phone.AskAsync(_us.At, register, "secret");
        Assert.Equal("<sip:b@10.0.0.2>;expires=3600, <sip:a@10.0.0.1>;expires=10", response["Contact"]);

        _network.Advance(10);
        Assert.Equal(
            ("b", _phone.EndPoint),
            (Assert.Single(Bindings).Contact.User, Bindings.Single().Peer!.EndPoint));

        Assert.Equal(400, (await _phone.AskAsync(_us.At, Register("Contact: *"), "secret")).Status);
        Assert.Equal(200, (await _phone.AskAsync(_us.At, Register("Contact: *", "Expires: 0"), "secret")).Status);
        Assert.Empty(Bindings);
    }

    [Fact]
    public async Task Bindings_Refreshed_OutliveTheirFirstExpiry()
    {
        await _phone.RegisterAsync(_us.At, "secret", seconds: 60);
        _network.Advance(50);
        await _phone.RegisterAsync(_us.At, "secret", seconds: 60);

        _network.Advance(50);

        Assert.Null(Assert.Single(Bindings).Peer);
    }

    private Wire Register(params string[] headers) =>
        _phone.Build(
            "REGISTER",
            "sip:127.0.0.1",
            headers.Any(header => header.StartsWith("To:", StringComparison.Ordinal))
                ? headers
                : [$"To: <{_phone.Uri}>", .. headers]);
}
