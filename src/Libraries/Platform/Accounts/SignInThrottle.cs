using System.Net;
using System.Threading.RateLimiting;

namespace Ng911.Platform.Accounts;

/// <summary>
/// Slows the guessing of passwords. Attempts count against the address that they come from, and never against the account alone,
/// or anyone could lock a call-taker out in the middle of a shift.
/// </summary>
/// <remarks>
/// Each attempt holds a permit for a minute, or until that account signs in from that address. These are concurrency limiters
/// because the framework's window limiters can neither give a permit back nor follow a <see cref="TimeProvider"/>.
/// </remarks>
public sealed class SignInThrottle(TimeProvider time) : IDisposable
{
    private const int MaxPerAccount = 5;
    private const int MaxPerAddress = 50;
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private readonly PartitionedRateLimiter<Source> _limiter = PartitionedRateLimiter.Create<Source, Source>(source =>
        RateLimitPartition.GetConcurrencyLimiter(
            source, key => new ConcurrencyLimiterOptions { PermitLimit = key.Account is null ? MaxPerAddress : MaxPerAccount }));

    // Oldest first.
    private readonly List<CountedAttempt> _attempts = [];

    /// <summary>Counts an attempt before its password is checked, so that parallel attempts cannot exceed the limit.</summary>
    /// <returns>How long to wait if it is over the limit; otherwise null.</returns>
    public TimeSpan? Attempt(IPAddress? address, string account)
    {
        lock (_attempts)
        {
            var now = time.GetUtcNow();
            Release(attempt => now - attempt.At >= Window);
            if (TryCount(new Source(address, account), now))
            {
                return null;
            }

            return _attempts.First(attempt => Equals(attempt.Source.Address, address)).At + Window - now;
        }
    }

    public void Succeeded(IPAddress? address, string account)
    {
        lock (_attempts)
        {
            Release(attempt => attempt.Source == new Source(address, account));
        }
    }

    public void Dispose() => _limiter.Dispose();

    private bool TryCount(Source source, DateTimeOffset now)
    {
        var addressPermit = _limiter.AttemptAcquire(source with { Account = null });
        if (!addressPermit.IsAcquired)
        {
            return false;
        }

        var accountPermit = _limiter.AttemptAcquire(source);
        if (!accountPermit.IsAcquired)
        {
            addressPermit.Dispose();
            return false;
        }

        _attempts.Add(new CountedAttempt(source, now, addressPermit, accountPermit));
        return true;
    }

    private void Release(Predicate<CountedAttempt> isOver)
    {
        foreach (var attempt in _attempts.FindAll(isOver))
        {
            attempt.AddressPermit.Dispose();
            attempt.AccountPermit.Dispose();
        }

        _attempts.RemoveAll(isOver);
    }

    /// <param name="Account">Null for the limit on all attempts from the address.</param>
    private readonly record struct Source(IPAddress? Address, string? Account);

    private sealed record CountedAttempt(
        Source Source, DateTimeOffset At, RateLimitLease AddressPermit, RateLimitLease AccountPermit);
}
