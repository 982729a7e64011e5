namespace Ng911.Psapd;

/// <summary>Why something was not done, as a SIP status and in words for the person who asked.</summary>
internal sealed record Refusal(int Status, string Reason);

/// <summary>A value, or the refusal that stands in its place.</summary>
internal readonly record struct Result<T>(T? Value, Refusal? Refusal)
    where T : class
{
    public static implicit operator Result<T>(T value) => new(value, null);

    public static implicit operator Result<T>(Refusal refusal) => new(null, refusal);
}
