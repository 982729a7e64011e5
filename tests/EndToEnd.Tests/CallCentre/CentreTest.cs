namespace Ng911.EndToEnd.Tests;

/// <summary>What the tests of a PSAP share: a site, and people for it.</summary>
public abstract class CentreTest : IDisposable
{
    private int _callers;

    private protected Site Site { get; } = new();

    private protected Dictionary<string, Login> Logins { get; } = [];

    public void Dispose()
    {
        Site.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected async Task<(Party Phone, Api Api)> SeatAsync(
        string name, int hertz, string role = "call-taker", string psap = "psap")
    {
        var login = Logins[name] = await Site.AddUserAsync(name, psap, "--role", role);
        var phone = new Party(Site, Site.Peer(name), hertz);
        Assert.Equal(200, (await phone.Peer.RegisterAsync(Site.Sip(psap), login.SipPassword)).Status);
        return (phone, await Api.SignInAsync(Site, psap, login));
    }

    private protected Party Caller(int hertz) =>
        new(Site, Site.Peer($"+1202555{100 + Interlocked.Increment(ref _callers):0000}"), hertz);

    private protected string[] Recordings(string pattern) =>
        Directory.GetFiles(Site.Files.PathOf("data/psap-recordings"), pattern, SearchOption.AllDirectories);
}
