using Ng911.Sip;

namespace Ng911.Support;

/// <summary>Runs a synchronous test's code on a loop. Each call waits for its event, and rethrows its exception.</summary>
public static class EventLoopExtensions
{
    public static T Invoke<T>(this EventLoop loop, Func<T> function) => loop.InvokeAsync(function).GetAwaiter().GetResult();

    public static void Invoke(this EventLoop loop, Action action) => loop.InvokeAsync(action).GetAwaiter().GetResult();
}
