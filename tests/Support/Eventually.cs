using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Ng911.Support;

/// <summary>Waits on a condition. The limit is generous because it only bounds a failure.</summary>
public static class Eventually
{
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(30);

    public static Task True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        True(() => Task.FromResult(condition()), what);

    public static async Task True(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(clock.Elapsed < Limit, $"Never became true: {what}");
            await Task.Delay(20);
        }
    }
}
