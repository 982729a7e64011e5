using System.Net;
using Microsoft.Extensions.Time.Testing;
using Ng911.Platform.Accounts;

namespace Ng911.Platform.Tests;

public sealed class SignInThrottleTests : IDisposable
{
    private readonly FakeTimeProvider _time = new();
    private readonly SignInThrottle _throttle;

    public SignInThrottleTests() => _throttle = new SignInThrottle(_time);

    public void Dispose() => _throttle.Dispose();

    [Fact]
    public void Address_AfterFiftyAttempts_WaitsUntilTheOldestExpires()
    {
        Assert.Null(Attempt("first"));
        _time.Advance(TimeSpan.FromSeconds(20));
        Assert.All(Enumerable.Range(0, 49), number => Assert.Null(Attempt($"user{number}")));

        Assert.Equal(TimeSpan.FromSeconds(40), Attempt("ann"));
        _time.Advance(TimeSpan.FromSeconds(40));
        Assert.Null(Attempt("ann"));
        Assert.Equal(TimeSpan.FromSeconds(20), Attempt("bob"));
    }

    [Fact]
    public void Attempts_ThatAreRefused_DoNotCountAgainstTheAddress()
    {
        Assert.Equal(5, Enumerable.Range(0, 100).Count(_ => Attempt("ann") is null));

        Assert.Null(Attempt("bob"));
    }

    [Fact]
    public void Success_ClearsTheAttemptsAtThatAccountOnly()
    {
        Assert.All(Enumerable.Range(0, 5), _ => Assert.Null(Attempt("ann") ?? Attempt("bob")));

        _throttle.Succeeded(IPAddress.Loopback, "ann");

        Assert.Null(Attempt("ann"));
        Assert.NotNull(Attempt("bob"));
    }

    private TimeSpan? Attempt(string account) => _throttle.Attempt(IPAddress.Loopback, account);
}
