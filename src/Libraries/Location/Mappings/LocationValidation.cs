namespace Ng911.Location;

/// <summary>What a LoST server made of each element of an address, by name (RFC 5222 §8.4.2).</summary>
public sealed record LocationValidation(
    IReadOnlyList<string> Valid, IReadOnlyList<string> Invalid, IReadOnlyList<string> Unchecked)
{
    public IReadOnlyList<string> Valid { get; } = new ValueList<string>(Valid);

    public IReadOnlyList<string> Invalid { get; } = new ValueList<string>(Invalid);

    public IReadOnlyList<string> Unchecked { get; } = new ValueList<string>(Unchecked);
}
