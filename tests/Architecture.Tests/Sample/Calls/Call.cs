namespace Ng911.Architecture.Tests.Sample;

// The sample has one cycle, made of references that are easy to miss. This one is a generic argument in an async lambda.
internal static class Call
{
    public static Func<Task<object>> Queues => async () =>
    {
        await Task.Yield();
        return Array.Empty<IQueue>();
    };
}
