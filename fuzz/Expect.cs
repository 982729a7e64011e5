using System.Runtime.CompilerServices;
using Ng911.Platform;

namespace Ng911.Fuzz;

/// <summary>What must hold of a parser. Any exception that leaves a target is a finding.</summary>
internal static class Expect
{
    public static void That(bool holds, [CallerArgumentExpression(nameof(holds))] string property = "")
    {
        if (!holds)
        {
            throw new InvalidOperationException($"This does not hold: {property}");
        }
    }

    /// <summary>For a parser whose documented way to refuse is <see cref="InputException"/>.</summary>
    public static Action<byte[]> MayRefuse(Action<byte[]> target) => input =>
    {
        try
        {
            target(input);
        }
        catch (InputException refusal)
        {
            That(refusal.Message.Length > 0);
        }
    };
}
