namespace Ng911.Media;

/// <summary>
/// One conference's media time. It counts frames, so a change to the time of day does not affect it. Only the thread that ticks
/// the conference advances it, under the conference's lock.
/// </summary>
internal sealed class MediaClock(TimeProvider time, long startFrame = 0)
{
    public const int FramesPerSecond = 50;

    public static readonly TimeSpan Period = TimeSpan.FromSeconds(1) / FramesPerSecond;

    public long Frame { get; private set; } = startFrame;

    public TimeSpan Now => TimeSpan.FromTicks(Frame * Period.Ticks);

    public DateTimeOffset UtcNow => time.GetUtcNow();

    /// <summary>The duration of a number of samples or RTP clock units.</summary>
    public static TimeSpan TimeOf(long units, int rate) => TimeSpan.FromTicks(units * TimeSpan.TicksPerSecond / rate);

    public void AdvanceTo(long frame) => Frame = frame;
}
