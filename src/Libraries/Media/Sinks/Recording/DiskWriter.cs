namespace Ng911.Media;

/// <summary>
/// Writes all recordings on its own thread, which runs only while there are any. A disk that hangs therefore blocks neither a
/// media thread nor the thread pool. Any thread may add a recording.
/// </summary>
internal sealed class DiskWriter
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(400);

    private readonly Lock _gate = new();
    private readonly List<Recording> _open = [];
    private Task _closing = Task.CompletedTask;
    private bool _running;

    public void Add(Recording recording)
    {
        lock (_gate)
        {
            _open.Add(recording);
            if (!_running)
            {
                _running = true;
                new Thread(Run) { Name = "Media disk", IsBackground = true }.UnsafeStart();
            }
        }
    }

    private void Run()
    {
        while (OpenRecordings() is { Length: > 0 } recordings)
        {
            foreach (var recording in recordings)
            {
                var isLast = recording.HasEnded;
                recording.Flush(isLast);
                if (isLast)
                {
                    QueueClose(recording);
                }
            }

            Thread.Sleep(Interval);
        }
    }

    private Recording[] OpenRecordings()
    {
        lock (_gate)
        {
            _running = _open.Count > 0;
            return [.. _open];
        }
    }

    private void QueueClose(Recording recording)
    {
        lock (_gate)
        {
            _open.Remove(recording);

            // Syncing and hashing a long call takes a while, so it runs on the thread pool, one recording at a time.
            _closing = _closing.ContinueWith(_ => recording.Close(), TaskScheduler.Default);
        }
    }
}
