namespace Ng911.Lost.Boundaries;

/// <summary>When a feature is in force: NENA's <c>Effective</c> and <c>Expire</c>.</summary>
internal sealed record Period(DateTimeOffset Effective, DateTimeOffset Expire)
{
    public static Period Always { get; } = new(DateTimeOffset.MinValue, DateTimeOffset.MaxValue);

    /// <summary>To the millisecond, as it is stored.</summary>
    public static Period Of(long? effective, long? expire) => (effective ?? expire) is null
        ? Always
        : new Period(
            effective is { } start ? DateTimeOffset.FromUnixTimeMilliseconds(start) : Always.Effective,
            expire is { } end ? DateTimeOffset.FromUnixTimeMilliseconds(end) : Always.Expire);

    public long? EffectiveMilliseconds => Effective == Always.Effective ? null : Effective.ToUnixTimeMilliseconds();

    public long? ExpireMilliseconds => Expire == Always.Expire ? null : Expire.ToUnixTimeMilliseconds();

    public bool Includes(DateTimeOffset time) => Effective <= time && time < Expire;

    public bool Overlaps(Period other) => Effective < other.Expire && other.Effective < Expire;
}
