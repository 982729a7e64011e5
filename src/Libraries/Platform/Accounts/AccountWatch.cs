using Microsoft.Extensions.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Accounts;

/// <summary>
/// Notices accounts that another process has removed or given new passwords, so that their sign-ins end here too.
/// </summary>
public sealed class AccountWatch(AccountStore accounts, SignIns signIns, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    public event Action<string>? Removed;

    /// <summary>Raised each time that <see cref="AccountStore.LastKnown"/> has been brought up to date.</summary>
    public event Action? Refreshed;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Dictionary<string, string> before = [];
        while (true)
        {
            try
            {
                var known = accounts.Remembered;
                var now = (await accounts.ListAsync()).ToDictionary(account => account.Name, account => account.PasswordHash);
                foreach (var (name, _) in before.Concat(known).Where(old => now.GetValueOrDefault(old.Key) != old.Value))
                {
                    signIns.Forget(name);
                    if (await accounts.FindAsync(name) is null)
                    {
                        Removed?.Invoke(name);
                    }
                }

                before = now;
                Refreshed?.Invoke();
                await signIns.RefreshAsync();
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                // While the database is unavailable, the last known accounts and sign-ins stay valid.
            }

            await Task.Delay(Interval, time, stoppingToken);
        }
    }
}
