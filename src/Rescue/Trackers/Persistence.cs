using Ng911.Platform.Storage;

namespace Ng911.Rescue.Trackers;

/// <summary>For protocols with no acknowledgement, whose sender will not say a thing twice.</summary>
internal static class Persistence
{
    /// <summary>Waits out a database outage. What follows waits in the connection.</summary>
    public static async Task RetryAsync(Func<Task> keep, TimeProvider time, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                await keep();
                return;
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                await Task.Delay(TimeSpan.FromSeconds(1), time, stop);
            }
        }
    }
}
