namespace Ng911.Media;

/// <summary>Media time: a count of frames, which no change to the time of day disturbs.</summary>
internal sealed class MediaClock(TimeProvider time)
{
    public const int FramesPerSecond = 50;

    public static readonly TimeSpan Period = TimeSpan.FromSeconds(1) / FramesPerSecond;

    public long Frame { get; private set; }

    public TimeSpan Now => TimeSpan.FromTicks(Frame * Period.Ticks);

    public DateTimeOffset UtcNow => time.GetUtcNow();

    /// <summary>The time that a number of samples or RTP clock units takes.</summary>
    public static TimeSpan TimeOf(long units, int rate) => TimeSpan.FromTicks(units * TimeSpan.TicksPerSecond / rate);

    public void Advance(long frames) => Frame += frames;
}
