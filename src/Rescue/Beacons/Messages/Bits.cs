namespace Ng911.Rescue.Beacons.Messages;

/// <summary>Bits 25 to 144 of a message, by the numbers that C/S T.001 gives them.</summary>
internal readonly record struct Bits(UInt128 Value)
{
    private const int LastBit = 144;

    public bool this[int bit] => this[bit, bit] == 1;

    /// <summary>A field of up to 31 bits.</summary>
    public int this[int first, int last] => (int)Wide(first, last);

    public UInt128 Wide(int first, int last) => (Value >> (LastBit - last)) & Ones(first, last);

    public bool AreOnes(int first, int last) => Wide(first, last) == Ones(first, last);

    /// <summary>Whether the field is all zeros or all ones, which is how a missing part is padded.</summary>
    public bool AreFiller(int first, int last) => Wide(first, last) == 0 || AreOnes(first, last);

    public Bits With(int first, int last, UInt128 field) =>
        new((Value & ~(Ones(first, last) << (LastBit - last))) | (field << (LastBit - last)));

    public Bits Flip(int bit) => new(Value ^ (UInt128.One << (LastBit - bit)));

    public string Hex(int first, int last) => Wide(first, last).ToString($"X{(last - first + 4) / 4}", null);

    private static UInt128 Ones(int first, int last) => (UInt128.One << (last - first + 1)) - 1;
}
