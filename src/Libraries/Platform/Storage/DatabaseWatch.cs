using Microsoft.Extensions.Hosting;
using Ng911.Platform.Hosting;

namespace Ng911.Platform.Storage;

/// <summary>
/// For a service that cannot work without its database: reports it not ready while the database cannot be read.
/// </summary>
public sealed class DatabaseWatch(Store store, Readiness readiness, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan QueryTimeout = TimeSpan.FromSeconds(10);

    private volatile string? _fault;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        readiness.Add(() => _fault);
        while (true)
        {
            try
            {
                await store.QueryAsync<long>("SELECT count(*) FROM accounts").WaitAsync(QueryTimeout, time, stoppingToken);
                _fault = null;
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                _fault = "the database cannot be read";
            }

            await Task.Delay(Interval, time, stoppingToken);
        }
    }
}
