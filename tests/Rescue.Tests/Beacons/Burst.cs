namespace Ng911.Rescue.Tests.Beacons;

/// <summary>Writes long messages as a beacon does. It shares nothing with the decoder.</summary>
internal sealed class Burst
{
    private readonly char[] _bits = [.. new string('0', 145)];

    private Burst()
    {
    }

    /// <summary>Bits 25 to 144, with both error-correcting codes.</summary>
    public string Hex
    {
        get
        {
            Seal(25, 85, "1001101101100111100011");
            Seal(107, 132, "1010100111001");
            return Convert.ToHexString([.. _bits[25..].Chunk(8).Select(eight => Convert.ToByte(new string(eight), 2))]);
        }
    }

    public static Burst User(int code) => new Burst().Put(25, "11").Put(27, 10, 366).Put(37, 3, code);

    /// <summary>A location protocol's message with no fix.</summary>
    public static Burst Location(int code, int serial = 1234)
    {
        var burst = new Burst().Put(25, "10").Put(27, 10, 366).Put(37, 4, code).Put(45, 14, serial);
        return code switch
        {
            0b1001 or 0b1101 => burst.Put(67, "0 11111111 0 111111111").Put(113, "01 1 0000 1111 1 0000 1111"),
            0b1000 or 0b1010 or 0b1011 or 0b1111 =>
                burst.Put(59, "0 1111111 00000 0 11111111 00000").Put(107, "110 1 1 1 1 00 1111 1 00 1111"),
            _ => burst.Put(65, "0 111111111 0 1111111111").Put(107, "1101 1 1 1 00000 1111 1 00000 1111"),
        };
    }

    public static Burst Located(int code, double latitude, double longitude, int serial = 1234)
    {
        var burst = Location(code, serial);
        return code switch
        {
            0b1001 or 0b1101 => burst.Angle(latitude, 67, 8, 1800, 115, 4).Angle(longitude, 76, 9, 1800, 124, 4),
            0b1000 or 0b1010 or 0b1011 or 0b1111 =>
                burst.Angle(latitude, 59, 12, 120, 113, 2).Angle(longitude, 72, 13, 120, 120, 2),
            _ => burst.Angle(latitude, 65, 9, 900, 113, 5).Angle(longitude, 75, 10, 900, 123, 5),
        };
    }

    public static string Flip(string hex, params int[] bits)
    {
        var bytes = Convert.FromHexString(hex);
        foreach (var bit in bits)
        {
            bytes[(bit - 25) / 8] ^= (byte)(0x80 >> ((bit - 25) % 8));
        }

        return Convert.ToHexString(bytes);
    }

    public Burst Put(int first, int width, int value) => Put(first, Convert.ToString(value, 2).PadLeft(width, '0'));

    public Burst Put(int first, string bits)
    {
        bits.Replace(" ", "", StringComparison.Ordinal).CopyTo(_bits.AsSpan(first));
        return this;
    }

    private Burst Angle(double degrees, int flagBit, int width, int step, int signBit, int minuteBits)
    {
        var seconds = 4 * (int)Math.Round(Math.Abs(degrees) * 900);
        var steps = (int)Math.Round((double)seconds / step);
        var offset = seconds - (steps * step);

        // National location counts degrees and then pairs of minutes.
        return Put(flagBit, degrees < 0 ? "1" : "0")
            .Put(flagBit + 1, width, step == 120 ? (steps / 30 * 32) + (steps % 30) : steps)
            .Put(signBit, offset < 0 ? "0" : "1").Put(signBit + 1, minuteBits, Math.Abs(offset) / 60)
            .Put(signBit + 1 + minuteBits, 4, Math.Abs(offset) % 60 / 4);
    }

    private void Seal(int first, int last, string generator)
    {
        char[] dividend = [.. _bits[first..(last + 1)], .. new string('0', generator.Length - 1)];
        for (var at = 0; at <= last - first; at++)
        {
            var divides = dividend[at] == '1';
            for (var term = 0; divides && term < generator.Length; term++)
            {
                dividend[at + term] = dividend[at + term] == generator[term] ? '0' : '1';
            }
        }

        Put(last + 1, new string(dividend[(last - first + 1)..]));
    }
}
