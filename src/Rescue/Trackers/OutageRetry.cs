using Ng911.Platform.Storage;

namespace Ng911.Rescue.Trackers;

/// <summary>For protocols with no acknowledgements, whose senders never retransmit.</summary>
internal static class OutageRetry
{
    /// <summary>Retries a write until the database is available. Later messages wait in the connection's buffers.</summary>
    public static async Task RunAsync(Func<Task> write, TimeProvider time, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                await write();
                return;
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                await Task.Delay(TimeSpan.FromSeconds(1), time, stop);
            }
        }
    }
}
