namespace Ng911.Rescue.Beacons.Messages;

/// <summary>One of the two shortened BCH codes of C/S T.001 Annex B.</summary>
internal sealed class BchCode
{
    private readonly int _firstBit;
    private readonly int _lastBit;

    // The remainder that each bit leaves by itself, from the last bit backwards. The code is linear, so remainders add.
    private readonly int[] _remainders;

    private BchCode(int firstBit, int lastBit, int generator, int capacity)
    {
        (_firstBit, _lastBit, Capacity) = (firstBit, lastBit, capacity);
        _remainders = new int[lastBit - firstBit + 1];
        for (int index = 0, remainder = 1; index < _remainders.Length; index++)
        {
            _remainders[index] = remainder;
            remainder = Math.Min(remainder << 1, (remainder << 1) ^ generator);
        }
    }

    /// <summary>BCH (82,61), over the identity and the coarse position.</summary>
    public static BchCode First { get; } = new(25, 106, 0b1001101101100111100011, capacity: 3);

    /// <summary>BCH (38,26), over the rest of a long message.</summary>
    public static BchCode Second { get; } = new(107, 144, 0b1010100111001, capacity: 2);

    public int Capacity { get; }

    public bool Holds(Bits bits) => Syndrome(bits) == 0;

    /// <summary>The numbers of the bits that are wrong; null when more are wrong than the code can place.</summary>
    public int[]? ErrorsIn(Bits bits)
    {
        var syndrome = Syndrome(bits);
        return Enumerable.Range(0, Capacity + 1).Select(count => Search(syndrome, count, 0)).FirstOrDefault(set => set != null);
    }

    private int Syndrome(Bits bits) => Enumerable.Range(_firstBit, _remainders.Length)
        .Where(bit => bits[bit])
        .Aggregate(0, (sum, bit) => sum ^ _remainders[_lastBit - bit]);

    // At most 88,560 sets of three, so trying them all takes less than a millisecond and needs no Galois field.
    private int[]? Search(int syndrome, int count, int from)
    {
        if (count == 0)
        {
            return syndrome == 0 ? [] : null;
        }

        for (var index = from; index < _remainders.Length; index++)
        {
            if (Search(syndrome ^ _remainders[index], count - 1, index + 1) is { } others)
            {
                return [.. others, _lastBit - index];
            }
        }

        return null;
    }
}
