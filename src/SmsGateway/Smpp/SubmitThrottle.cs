namespace Ng911.SmsGateway.Smpp;

/// <summary>Spaces submissions evenly, first come first served, to stay within a carrier's rate.</summary>
internal sealed class SubmitThrottle(TimeSpan gap, TimeProvider time)
{
    private readonly long _started = time.GetTimestamp();
    private readonly Lock _gate = new();
    private TimeSpan _free;

    public Task WaitAsync(CancellationToken cancellation) => Task.Delay(Reserve(gap), time, cancellation);

    /// <summary>Delays every submission that has not been scheduled yet.</summary>
    public void Hold(TimeSpan pause)
    {
        lock (_gate)
        {
            var until = time.GetElapsedTime(_started) + pause;
            _free = until > _free ? until : _free;
        }
    }

    private TimeSpan Reserve(TimeSpan length)
    {
        lock (_gate)
        {
            var now = time.GetElapsedTime(_started);
            var turn = now > _free ? now : _free;
            _free = turn + length;
            return turn - now;
        }
    }
}
