using CsCheck;

namespace Ng911.Support;

/// <summary>Property tests that draw the same cases on every run.</summary>
public static class Seeded
{
    /// <summary>CsCheck's own seed fixes only the first case, so the cases are drawn here from one fixed stream.</summary>
    public static void ForAll<T>(Gen<T> cases, Action<T> property, int count = 500)
    {
        var random = new PCG(1, 911);
        for (var index = 0; index < count; index++)
        {
            var drawn = cases.Generate(random, null, out _);
            try
            {
                property(drawn);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Case {index} fails: {Check.Print(drawn)}", error);
            }
        }
    }

    public static List<T> Draw<T>(Gen<T> cases, int count)
    {
        List<T> drawn = [];
        ForAll(cases, drawn.Add, count);
        return drawn;
    }

    /// <summary>The samples with a few bytes changed, inserted or removed, a run repeated, or the end cut off.</summary>
    public static Gen<byte[]> Mutations(params byte[][] samples)
    {
        var value = Gen.OneOf(Gen.Byte, Gen.OneOfConst("\r\n\"<>;:,=-&%\\ 9"u8.ToArray()));
        var edit = Gen.Select(Gen.Int[0, 4], Gen.Int[0, int.MaxValue], value);
        return Gen.Select(Gen.OneOfConst(samples), edit.Array[1, 6], (sample, edits) => edits.Aggregate(sample, Apply));
    }

    private static byte[] Apply(byte[] bytes, (int Kind, int Place, byte Value) edit)
    {
        if (bytes.Length == 0)
        {
            return bytes;
        }

        var at = edit.Place % bytes.Length;
        var end = Math.Min(bytes.Length, at + 1 + (edit.Value % 24));
        return edit.Kind switch
        {
            0 => [.. bytes[..at], edit.Value, .. bytes[(at + 1)..]],
            1 => [.. bytes[..at], edit.Value, .. bytes[at..]],
            2 => [.. bytes[..at], .. bytes[end..]],
            3 => [.. bytes[..end], .. bytes[at..]],
            _ => bytes[..at],
        };
    }
}
