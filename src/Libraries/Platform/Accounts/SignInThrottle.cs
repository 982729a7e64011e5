using System.Net;

namespace Ng911.Platform.Accounts;

/// <summary>
/// Slows the guessing of passwords. Attempts count against the address that they come from, and never against the account alone,
/// or anyone could lock a call-taker out in the middle of a shift.
/// </summary>
public sealed class SignInThrottle(TimeProvider time)
{
    private const int MostForOneAccount = 5;
    private const int MostForOneAddress = 50;
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private readonly List<(IPAddress? Address, string Account, DateTimeOffset At)> _attempts = [];

    /// <summary>Counts an attempt before it is checked, so that many at once gain nothing.</summary>
    /// <returns>How long to wait if it is one too many; otherwise null.</returns>
    public TimeSpan? Attempt(IPAddress? address, string account)
    {
        lock (_attempts)
        {
            var now = time.GetUtcNow();
            _attempts.RemoveAll(attempt => now - attempt.At >= Window);
            var recent = _attempts.FindAll(attempt => Equals(attempt.Address, address));
            if (recent.Count >= MostForOneAddress || recent.Count(attempt => attempt.Account == account) >= MostForOneAccount)
            {
                return recent[0].At + Window - now;
            }

            _attempts.Add((address, account, now));
            return null;
        }
    }

    public void Succeeded(IPAddress? address, string account)
    {
        lock (_attempts)
        {
            _attempts.RemoveAll(attempt => Equals(attempt.Address, address) && attempt.Account == account);
        }
    }
}
