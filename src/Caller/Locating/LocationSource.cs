using Ng911.Location;

namespace Ng911.Caller;

/// <summary>One way for a device to learn where it is.</summary>
public abstract class LocationSource
{
    public abstract string Name { get; }

    /// <summary>Reports each location as it comes, until there are no more or it is cancelled.</summary>
    /// <exception cref="IOException">The source cannot be used; the message says why.</exception>
    public abstract Task RunAsync(Action<Place> found, TimeProvider time, CancellationToken cancellation);
}
