namespace Ng911.Media;

/// <summary>
/// Writes all recordings from a thread of its own, which runs while there are any. A disk that hangs therefore holds up
/// neither the mixer nor the thread pool.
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
        while (NextRound() is { Length: > 0 } round)
        {
            foreach (var recording in round)
            {
                var last = recording.HasEnded;
                recording.Flush(last);
                if (last)
                {
                    Retire(recording);
                }
            }

            Thread.Sleep(Interval);
        }
    }

    private Recording[] NextRound()
    {
        lock (_gate)
        {
            _running = _open.Count > 0;
            return [.. _open];
        }
    }

    private void Retire(Recording recording)
    {
        lock (_gate)
        {
            _open.Remove(recording);

            // Syncing and hashing a long call takes a while, so it happens elsewhere, one recording at a time.
            _closing = _closing.ContinueWith(_ => recording.Close(), TaskScheduler.Default);
        }
    }
}
